/* A slave card made from callbacks. */
#include <s100/slave.h>

#include "cards/plain_slave.h"

#include <s100/shortcut.h>

#include <stdio.h>
#include <string.h>

enum { MAX_NAME = 31 };

typedef struct slave {
    s100_slave_config config;
    s100_card_type type; /* its own, to bear its name */
    char name[MAX_NAME + 1];
    s100_card *card;
    uint32_t address_mask;

    bool reading, writing; /* the callback has been made for the present strobe */
    s100_pins interrupts;  /* the lines that it pulls */
} slave;

/* Only so that a snapshot knows where the card was. */
static const s100_key keys[] = {{.name = "first", .kind = S100_KEY_HEX},
                                {.name = "last", .kind = S100_KEY_HEX},
                                {.name = "ports", .kind = S100_KEY_SWITCH},
                                {.name = "extended", .kind = S100_KEY_SWITCH},
                                {0}};

static s100_pins interrupt_lines(void)
{
    return S100_PINS(S100_INT, S100_NMI, S100_ERROR, S100_VI0, S100_VI1, S100_VI2, S100_VI3, S100_VI4,
                     S100_VI5, S100_VI6, S100_VI7);
}

static bool has_waits(const slave *device)
{
    return device->config.waits || device->config.waits_for;
}

static s100_status create(void *state, s100_card *card, const s100_settings *settings)
{
    slave *device = state;
    const s100_slave_config *config = &device->config;
    (void)settings;
    device->card = card;
    wake_on_transfers(card, has_waits(device));
    if (config->acknowledge)
        s100_card_wake_on(card, S100_WHEN_ALWAYS, S100_PINS(S100_PDBIN));
    if (config->reset)
        s100_card_wake_on(card, S100_WHEN_ALWAYS, S100_PINS(S100_SLAVE_CLR, S100_POC));

    const bool extended = !config->ports && (config->extended || config->last > 0xFFFF);
    device->address_mask = extended ? S100_ADDRESS_BITS : 0xFFFF;
    if (extended)
        s100_card_rely_on(card, S100_A16);
    if (!config->ports)
        return s100_card_decode_memory(card, config->first, config->last, extended);
    if (config->first > 0xFF || config->last > 0xFF)
        return s100_card_fail(card, "ports go up to FFH");
    return s100_card_decode_ports(card, (uint8_t)config->first, (uint8_t)config->last);
}

static bool decodes(const slave *device, uint32_t address)
{
    address &= device->config.ports ? 0xFF : device->address_mask;
    return address >= device->config.first && address <= device->config.last;
}

/* S100_CYCLE_IDLE if the cycle is not the card's. */
static s100_cycle_kind own_cycle(const slave *device, s100_pins lines)
{
    if (!decodes(device, s100_address(lines)))
        return S100_CYCLE_IDLE;
    if (device->config.ports && s100_asserted(lines, S100_SINP))
        return S100_CYCLE_INPUT;
    if (device->config.ports)
        return s100_asserted(lines, S100_SOUT) ? S100_CYCLE_OUTPUT : S100_CYCLE_IDLE;
    if (!status_is_memory(lines) || s100_asserted(lines, S100_PHANTOM))
        return S100_CYCLE_IDLE;
    if (!s100_asserted(lines, S100_SMEMR))
        return S100_CYCLE_WRITE;
    return s100_asserted(lines, S100_SM1) ? S100_CYCLE_FETCH : S100_CYCLE_READ;
}

static bool is_write(s100_cycle_kind kind)
{
    return kind == S100_CYCLE_WRITE || kind == S100_CYCLE_OUTPUT;
}

static bool being_cleared(s100_pins lines)
{
    return s100_asserted(lines, S100_SLAVE_CLR) || s100_asserted(lines, S100_POC);
}

/* Whether to answer is settled as the strobe begins, since the callback may well let INT* go. */
static void answer_acknowledge(const slave *device, const s100_moment *at, s100_outputs *out)
{
    const s100_slave_config *config = &device->config;
    if (!config->acknowledge || !s100_changed(at, S100_PDBIN))
        return;
    if (!s100_asserted(at->now, S100_PDBIN))
        s100_drive_di(out, 0, false);
    else if (s100_asserted(at->now, S100_SINTA) && s100_has(device->interrupts, S100_INT))
        s100_drive_di(out, config->acknowledge(config->user), true);
}

static void react(void *state, const s100_moment *at, s100_outputs *out)
{
    slave *device = state;
    const s100_slave_config *config = &device->config;
    if (config->reset && being_cleared(at->now) && !being_cleared(at->before))
        config->reset(config->user);

    s100_access access = {own_cycle(device, at->now), s100_address(at->now) & device->address_mask,
                          s100_clock_of(at->edge)};
    const bool selected = access.kind != S100_CYCLE_IDLE;
    if (has_waits(device) && waits_are_due(device->card, at, out) && selected)
        insert_waits(device->card, at, out,
                     config->waits_for ? config->waits_for(config->user, &access) : config->waits);

    /* A deposit interrupts the read that it comes in, which then starts again. */
    const bool writing = config->ports ? access.kind == S100_CYCLE_OUTPUT && s100_asserted(at->now, S100_PWR)
                                       : selected && memory_write_strobe(at->now);
    const bool reading = selected && !is_write(access.kind) && !writing && s100_asserted(at->now, S100_PDBIN);
    if (reading != device->reading && config->read)
        s100_drive_di(out, reading ? config->read(config->user, &access) : 0, reading);
    access.kind = config->ports ? S100_CYCLE_OUTPUT : S100_CYCLE_WRITE;
    if (writing && !device->writing && config->write)
        config->write(config->user, &access, s100_do(at->now));
    device->reading = reading;
    device->writing = writing;

    answer_acknowledge(device, at, out);
    out->low.utility = device->interrupts.utility;
    s100_pull_low(out, S100_ERROR, s100_has(device->interrupts, S100_ERROR));
}

static void route(void *state, bool port, uint32_t address, s100_page *page)
{
    const s100_slave_config *config = &((const slave *)state)->config;
    const uint32_t first = address & ((const slave *)state)->address_mask;
    const uint32_t last = port ? first : first + S100_PAGE_SIZE - 1;
    if (port != config->ports || last < config->first || first > config->last)
        page->route = S100_ROUTE_IGNORES;
    else if (config->whole_cycles && !config->waits_for && config->waits <= S100_MAX_WHOLE_WAITS)
        page->route = S100_ROUTE_ANSWERS;
}

static bool answer(void *state, s100_cycle *cycle)
{
    const slave *device = state;
    const s100_slave_config *config = &device->config;
    const bool selected = decodes(device, cycle->address);
    const s100_access access = {cycle->kind, cycle->address & device->address_mask,
                                s100_clock_of(cycle->sync + cycle->strobe_begins)};
    cycle->waits = selected ? (uint8_t)config->waits : 0;
    cycle->answered = selected && !is_write(cycle->kind) && config->read;
    if (cycle->answered)
        cycle->data = config->read(config->user, &access);
    else if (selected && is_write(cycle->kind) && config->write)
        config->write(config->user, &access, cycle->data);
    return true;
}

static s100_claim peek(void *state, uint32_t address, uint8_t *value)
{
    const slave *device = state;
    if (!device->config.peek || !decodes(device, address))
        return S100_CLAIM_NONE;
    *value = device->config.peek(device->config.user, address & device->address_mask);
    return S100_CLAIM_MEMORY;
}

static void poke(void *state, uint32_t address, uint8_t value)
{
    const slave *device = state;
    device->config.poke(device->config.user, address & device->address_mask, value);
}

static void describe(void *state, s100_fields *fields)
{
    slave *device = state;
    S100_FIELD(fields, "reading", device->reading, 1);
    S100_FIELD(fields, "writing", device->writing, 1);
    S100_FIELD(fields, "error", device->interrupts.transfer, S100_BIT(S100_ERROR));
    S100_FIELD(fields, "interrupts", device->interrupts.utility, interrupt_lines().utility);
    if (device->config.describe) {
        s100_fields_enter(fields, "user");
        device->config.describe(device->config.user, fields);
        s100_fields_leave(fields);
    }
}

static const s100_slave_shortcut shortcut = {.route = route, .answer = answer};

static const char *fault_in(const s100_slave_config *config)
{
    if (!config || !config->name || !*config->name || strlen(config->name) > MAX_NAME)
        return "it needs a name of 1 to 31 bytes";
    if (!config->peek != !config->poke || (config->peek && config->ports))
        return "peek and poke come together, and only for memory";
    return NULL;
}

s100_card *s100_slave_plug(s100_bus *bus, const s100_slave_config *config)
{
    const char *fault = fault_in(config);
    if (fault) {
        s100_fail(bus, S100_ERROR_INPUT, "s100_slave_plug: %s", fault);
        return NULL;
    }
    slave *device = s100_allocate(bus, sizeof *device);
    if (!device)
        return NULL;
    device->config = *config;
    device->config.name = memcpy(device->name, config->name, strlen(config->name) + 1);
    device->type = (s100_card_type){.name = device->name,
                                    .summary = "slave made from callbacks",
                                    .keys = keys,
                                    .create = create,
                                    .react = react,
                                    .describe = describe,
                                    .peek = peek,
                                    .poke = poke,
                                    .shortcut = &shortcut};
    char place[80];
    snprintf(place, sizeof place, "first=%lu,last=%lu,ports=%d,extended=%d", (unsigned long)config->first,
             (unsigned long)config->last, config->ports, config->extended);
    s100_card *card = s100_plug_type(bus, &device->type, device, place);
    if (!card)
        s100_free(bus, device);
    return card;
}

s100_status s100_slave_interrupt(s100_card *card, s100_line line, bool asserted)
{
    if (!card || s100_card_type_of(card)->react != react)
        return s100_fail(s100_card_bus(card), S100_ERROR_INPUT, "%s was not made by s100_slave_plug",
                         s100_card_label(card));
    if (!s100_line_describe(line) || !s100_has(interrupt_lines(), line))
        return s100_fail(s100_card_bus(card), S100_ERROR_INPUT,
                         "%s: a slave can pull INT*, NMI*, ERROR* or VI0*-VI7*", s100_card_label(card));
    slave *device = s100_card_user(card);
    s100_lines(s100_card_bus(card)); /* powers the bus on first, as a reset callback may let the line go */
    device->interrupts = asserted ? s100_or(device->interrupts, s100_pin(line))
                                  : s100_without(device->interrupts, s100_pin(line));
    return s100_card_touch(card);
}

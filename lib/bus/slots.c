/* Plugging cards in, and what they declare about themselves. */
#include "bus/backplane.h"
#include "bus/settings.h"
#include "bus/text.h"

/* The lines that move in a run of ordinary cycles. */
static s100_pins cycle_lines(void)
{
    const s100_pins still =
        S100_PINS(S100_SINTA, S100_ERROR, S100_XRDY, S100_SIXTN, S100_PHANTOM, S100_PHLDA);
    return (s100_pins){~still.transfer, S100_BIT(S100_PINTE)};
}

static void index_wake_sets(s100_bus *bus, s100_card *card)
{
    const slot_set slot = slot_bit(card->slot);
    const s100_pins always = card->wake[S100_WHEN_ALWAYS];
    card->wake[S100_WHEN_STROBED] = s100_or(card->wake[S100_WHEN_STROBED], card->wake[S100_WHEN_ADDRESSED]);
    bus->watched_always = s100_or(bus->watched_always, always);
    for (unsigned strobed = 0; strobed < 2; strobed++) {
        const s100_pins lines = s100_or(always, card->wake[S100_WHEN_ADDRESSED + strobed]);
        bus->watched[strobed] = s100_or(bus->watched[strobed], lines);
        for (unsigned page = 0; page < 256; page++)
            bus->watched_at[strobed][page] |=
                S100_STROBE_BITS | (bus->by_page[page] & slot ? lines : always).transfer;
    }
    card->wakes_on_strobes = card->wake[S100_WHEN_STROBED].transfer & S100_STROBE_BITS;
    bus->wakes_widely =
        bus->watched_always.transfer | BUS_PORT_BITS | (S100_ADDRESS_BITS & ~UINT64_C(0xFFFF));
    bus->needs_a_round = bus->watched[true].transfer | BUS_CLOCK_BITS | S100_ADDRESS_BITS;
    FOR_EACH_BIT (rest, always.transfer)
        bus->watchers[lowest_bit(rest)] |= slot;
    FOR_EACH_BIT (rest, always.utility)
        bus->watchers[64 + lowest_bit(rest)] |= slot;

    /* Lines that move outside a cycle can wake a card at an address that no cycle uses, such as a refresh
     * address, or as the next cycle begins. */
    const uint64_t within_cycles = S100_STROBE_BITS | S100_BIT(S100_PSYNC);
    const bool watches_address =
        card->wake[S100_WHEN_ADDRESSED].transfer & cycle_lines().transfer & ~within_cycles;
    const bool watches_stack = s100_has(always, S100_SSTACK) && s100_card_relies_on(card, S100_SSTACK);
    const s100_slave_shortcut *shortcut = card->type->shortcut;
    if (card != bus->lead &&
        (s100_any(s100_and(always, cycle_lines())) || watches_stack || (watches_address && !shortcut)))
        bus->snooping |= slot;
    if (!shortcut)
        bus->needing_edges |= bus->snooping & slot;
    if (card->overhear)
        bus->overhearing |= slot;
    s100_forget_routes(bus);
}

static void withdraw_declarations(s100_bus *bus, const s100_card *card)
{
    const slot_set others = ~slot_bit(card->slot);
    for (unsigned i = 0; i < 256; i++) {
        bus->by_page[i] &= others;
        bus->by_bank[i] &= others;
        bus->by_port[i] &= others;
    }
    bus->clocked &= others;
    bus->timed &= others;
    bus->touched &= others;
    if (bus->lead == card) {
        bus->lead = &bus->backplane;
        bus->era = S100_ERA_IEEE;
        bus->master_clock_hz = 0;
        bus->card_limit = S100_MAX_SLOTS;
    }
}

static s100_status check_room(s100_bus *bus, const s100_card_type *type)
{
    if (!type || !type->name || !*type->name || strlen(type->name) > BUS_MAX_NAME || !type->react)
        return s100_fail(bus, S100_ERROR_INPUT, "a card type needs react, and a name of 1 to %d bytes",
                         BUS_MAX_NAME);
    if (type->shortcut && !type->shortcut->route)
        return s100_fail(bus, S100_ERROR_INPUT, "%s: a shortcut needs route", type->name);
    if (bus->card_count < bus->card_limit)
        return S100_OK;
    const unsigned slots = bus->card_limit - (bus->card_limit < S100_MAX_SLOTS);
    return s100_fail(bus, S100_ERROR_INPUT, "%s: all %u slots are full", type->name, slots);
}

static s100_card *make_card(s100_bus *bus, const s100_card_type *type, void *user,
                            const s100_settings *settings)
{
    char spec[S100_MAX_SPEC + 1] = "";
    text_append(spec, sizeof spec, "", type->name);
    s100_settings_spell(settings, spec, sizeof spec);
    const size_t spec_size = strlen(spec) + 1;

    s100_card *card = s100_allocate(bus, sizeof *card + spec_size);
    void *state = card && type->state_size ? s100_allocate(bus, type->state_size) : user;
    if (!card || (type->state_size && !state))
        return NULL;
    *card = (s100_card){.out.next_fetch = S100_NO_FETCH,
                        .react = type->react,
                        .state = state,
                        .overhear = type->shortcut ? type->shortcut->overhear : NULL,
                        .timer = S100_NEVER,
                        .seen = bus->moment.now,
                        .bus = bus,
                        .type = type,
                        .user = user,
                        .spec = memcpy(card + 1, spec, spec_size),
                        .slot = (uint8_t)(bus->card_count + 1)};
    snprintf(card->label, sizeof card->label, "%s (slot %u)", type->name, (unsigned)card->slot);
    return card;
}

static bool create_card(s100_bus *bus, s100_card *card, const s100_settings *settings)
{
    if (!card->type->create)
        return true;
    bus->creating = card;
    bus->busy = true;
    bus->creation_failed = false;
    s100_status status = card->type->create(card->state, card, settings);
    const s100_pins narrowed = s100_or(card->wake[S100_WHEN_ADDRESSED], card->wake[S100_WHEN_STROBED]);
    if (status == S100_OK && !bus->creation_failed && s100_any(narrowed) && !card->decodes)
        s100_card_fail(card, "it wakes when addressed, but decodes no memory and no port");
    if (status == S100_OK && bus->creation_failed) {
        status = S100_ERROR_INPUT;
        if (card->type->destroy)
            card->type->destroy(card->state);
    }
    bus->busy = false;
    bus->creating = NULL;
    if (status != S100_OK)
        withdraw_declarations(bus, card);
    return status == S100_OK;
}

s100_card *s100_plug_type(s100_bus *bus, const s100_card_type *type, void *user, const char *keys)
{
    s100_settings settings;
    if (s100_require_idle(bus, "s100_plug") != S100_OK || check_room(bus, type) != S100_OK ||
        s100_settings_read(&settings, bus, type->name, type->keys, keys) != S100_OK)
        return NULL;
    s100_shortcut_close(bus);

    const uint64_t blocks_before = bus->blocks_made;
    s100_card *card = make_card(bus, type, user, &settings);
    if (!card || !create_card(bus, card, &settings)) {
        s100_free_since(bus, blocks_before);
        return NULL;
    }
    bus->slots[++bus->card_count] = card;
    index_wake_sets(bus, card);
    if (bus->powered) {
        s100_enter(bus, "s100_plug");
        s100_start_card(card);
        s100_settle(bus);
        s100_leave(bus);
    }
    return card;
}

s100_card *s100_slot(const s100_bus *bus, unsigned slot)
{
    return bus && slot >= 1 && slot <= bus->card_count ? bus->slots[slot] : NULL;
}

s100_card *s100_find_card(const s100_bus *bus, const char *name)
{
    for (unsigned slot = 1; name && s100_slot(bus, slot); slot++)
        if (text_same(bus->slots[slot]->type->name, name))
            return bus->slots[slot];
    return NULL;
}

s100_card *s100_permanent_master(const s100_bus *bus)
{
    return bus && bus->lead != &bus->backplane ? bus->lead : NULL;
}

s100_era s100_bus_era(const s100_bus *bus)
{
    return bus ? bus->era : S100_ERA_IEEE;
}

s100_bus *s100_card_bus(const s100_card *card)
{
    return card ? card->bus : NULL;
}

unsigned s100_card_slot(const s100_card *card)
{
    return card ? card->slot : 0;
}

const char *s100_card_label(const s100_card *card)
{
    return card ? card->label : "no card";
}

const s100_card_type *s100_card_type_of(const s100_card *card)
{
    return card ? card->type : NULL;
}

void *s100_card_user(const s100_card *card)
{
    return card ? card->user : NULL;
}

void *s100_card_state(s100_card *card, const s100_card_type *type)
{
    if (!card || !type)
        return NULL;
    if (card->type == type)
        return card->state;
    s100_fail(card->bus, S100_ERROR_INPUT, "%s is not a %s card", card->label, type->name);
    return NULL;
}

void *s100_card_connector(s100_card *card, const char *name)
{
    return card && name && card->type->connector ? card->type->connector(card->state, name) : NULL;
}

static bool may_declare(s100_card *card, const char *caller)
{
    if (card && card->bus->creating != card)
        s100_fail(card->bus, S100_ERROR_INPUT, "%s: %s works only inside create", card->label, caller);
    return card && card->bus->creating == card;
}

s100_status s100_card_wake_on(s100_card *card, s100_wake when, s100_pins lines)
{
    if (!may_declare(card, "s100_card_wake_on"))
        return S100_ERROR_INPUT;
    if ((unsigned)when >= BUS_WAKE_KINDS || (lines.utility & ~BUS_UTILITY_BITS))
        return s100_card_fail(card, "s100_card_wake_on was given no such condition, or no such line");
    if (s100_has(lines, S100_PHI2))
        return s100_card_fail(card, "to wake on phi2, call s100_card_follow_clock");
    card->wake[when] = s100_or(card->wake[when], lines);
    return S100_OK;
}

/* Marks the entries from first to last, which wrap round the table. */
static void mark(slot_set table[256], uint32_t first, uint32_t last, s100_card *card)
{
    card->decodes = true;
    for (uint32_t i = first; i <= last && i - first < 256; i++)
        table[i & 0xFF] |= slot_bit(card->slot);
}

s100_status s100_card_decode_memory(s100_card *card, uint32_t first, uint32_t last, bool extended)
{
    if (!may_declare(card, "s100_card_decode_memory"))
        return S100_ERROR_INPUT;
    const uint32_t top = extended ? S100_ADDRESS_BITS : 0xFFFF;
    if (first > last || last > top)
        return s100_card_fail(card, "%04lXH-%04lXH is not a range within 0-%lXH", (unsigned long)first,
                              (unsigned long)last, (unsigned long)top);
    mark(card->bus->by_page, first >> 8, last >> 8, card);
    mark(card->bus->by_bank, first >> 16, extended ? last >> 16 : 0xFF, card);
    return S100_OK;
}

s100_status s100_card_decode_ports(s100_card *card, uint8_t first, uint8_t last)
{
    if (!may_declare(card, "s100_card_decode_ports"))
        return S100_ERROR_INPUT;
    if (first > last)
        return s100_card_fail(card, "ports %02XH-%02XH are not a range", first, last);
    mark(card->bus->by_port, first, last, card);
    return S100_OK;
}

static bool is_older_name(s100_line line)
{
    return ((unsigned)line & S100_OLDER_NAME) != 0;
}

s100_status s100_card_rely_on(s100_card *card, s100_line line)
{
    if (!may_declare(card, "s100_card_rely_on"))
        return S100_ERROR_INPUT;
    if (!s100_line_describe(line))
        return s100_card_fail(card, "there is no line %d", (int)line);
    s100_pins *set = &card->relies_on[is_older_name(line)];
    *set = s100_or(*set, s100_pin(line));
    return S100_OK;
}

bool s100_card_relies_on(const s100_card *card, s100_line line)
{
    return card && s100_has(card->relies_on[is_older_name(line)], line);
}

s100_status s100_card_be_master(s100_card *card, s100_era era, uint32_t clock_hz, unsigned slots)
{
    if (!may_declare(card, "s100_card_be_master"))
        return S100_ERROR_INPUT;
    s100_bus *bus = card->bus;
    if ((unsigned)era > S100_ERA_EXIDY)
        return s100_card_fail(card, "there is no era %d", (int)era);
    if (s100_permanent_master(bus))
        return s100_card_fail(card, "the bus already has a permanent master, %s", bus->lead->label);
    if (bus->powered)
        return s100_card_fail(card, "plug the permanent master before anything powers the bus on");
    if (bus->card_count > slots)
        return s100_card_fail(card, "it has %u slots, and %u cards are plugged", slots, bus->card_count);
    bus->lead = card;
    bus->era = era;
    bus->master_clock_hz = clock_hz;
    bus->card_limit = slots < S100_MAX_SLOTS ? slots + 1 : S100_MAX_SLOTS;
    return S100_OK;
}

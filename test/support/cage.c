#include "cage.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PARTS = 24, QUARTER = 0x4000, FIRST_PORT = 0x20, ROM_PORT = 0x2F };

void digest_add(uint64_t *digest, uint64_t value)
{
    *digest = (*digest ^ value) * UINT64_C(0x9E3779B97F4A7C15) + 1;
    *digest ^= *digest >> 29;
}

void digest_edge(void *user, s100_bus *bus, const s100_moment *at)
{
    const uint64_t seen[] = {at->edge,
                             at->before.transfer,
                             at->now.transfer,
                             at->now.utility,
                             at->floating.transfer,
                             at->contended.transfer,
                             at->before.utility,
                             at->sampled.transfer,
                             at->sampled.utility,
                             at->floating.utility,
                             at->contended.utility,
                             at->state,
                             s100_state(bus)};
    for (size_t i = 0; i < COUNT(seen); i++)
        digest_add(user, seen[i]);
}

static uint32_t draw(cage *c, uint32_t bound)
{
    return test_random(&c->random, bound);
}

static bool one_in(cage *c, uint32_t odds)
{
    return draw(c, odds) == 0;
}

/* The callback slaves */

static uint8_t *note_call(cage_device *device, const s100_access *access, unsigned detail)
{
    digest_add(&device->digest, access->clock);
    digest_add(&device->digest, (uint64_t)detail << 32 | (uint64_t)access->kind << 24 | access->address);
    device->calls++;
    return &device->bytes[access->address & 0xFF];
}

static uint8_t device_read(void *user, const s100_access *access)
{
    return (*note_call(user, access, 0x100))++;
}

static void device_write(void *user, const s100_access *access, uint8_t value)
{
    static const s100_line lines[] = {S100_INT, S100_NMI, S100_ERROR, S100_VI2};
    cage_device *device = user;
    *note_call(device, access, value) = value;
    if (device->calls_library && device->calls % 4 == 0)
        s100_slave_interrupt(device->card, lines[value % COUNT(lines)], value >= 0xA0);
    if (device->calls_library && device->calls % 16 == 1)
        s100_stop(s100_card_bus(device->card));
}

static uint32_t device_waits(void *user, const s100_access *access)
{
    return *note_call(user, access, 0x200) % 4U;
}

static uint8_t device_acknowledge(void *user)
{
    cage_device *device = user;
    const s100_access access = {S100_CYCLE_INTA, 0, s100_edges(s100_card_bus(device->card))};
    if (device->calls % 2)
        s100_slave_interrupt(device->card, S100_INT, false);
    return (*note_call(device, &access, 0x300))++;
}

static void device_describe(void *user, s100_fields *fields)
{
    cage_device *device = user;
    s100_field_array(fields, "bytes", device->bytes, 1, sizeof device->bytes, UINT8_MAX);
    S100_FIELD(fields, "digest", device->digest, UINT64_MAX);
    S100_FIELD(fields, "calls", device->calls, UINT64_MAX);
}

/* Drawing the cards */

typedef struct part {
    char spec[96];
    s100_slave_config slave; /* if it has a name */
} part;

typedef struct plan {
    part parts[MAX_PARTS];
    unsigned count, devices;
} plan;

S100_PRINTF(2, 3) static void add(plan *p, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(p->parts[p->count++].spec, sizeof p->parts[0].spec, format, arguments);
    va_end(arguments);
}

static unsigned draw_waits(cage *c)
{
    static const unsigned waits[] = {0, 0, 0, 0, 1, 1, 2, 3, S100_MAX_WHOLE_WAITS, S100_MAX_WHOLE_WAITS + 1};
    return waits[draw(c, COUNT(waits))];
}

static void add_device(cage *c, plan *p, bool ports, uint32_t first, uint32_t last)
{
    cage_device *device = &c->devices[p->devices++];
    for (size_t i = 0; i < sizeof device->bytes; i++)
        device->bytes[i] = (uint8_t)draw(c, 256);
    s100_slave_config *config = &p->parts[p->count].slave;
    *config = (s100_slave_config){.name = "device", .first = first, .last = last, .ports = ports};
    config->whole_cycles = !one_in(c, 3);
    config->waits = draw_waits(c);
    config->read = one_in(c, 8) ? NULL : device_read;
    config->write = device_write;
    config->waits_for = one_in(c, 6) ? device_waits : NULL;
    config->acknowledge = config->whole_cycles ? NULL : device_acknowledge;
    config->describe = device_describe;
    config->user = device;
    device->calls_library = !config->whole_cycles;
    add(p, "(%s %X-%X waits=%u whole=%d)", ports ? "ports" : "memory", first, last, config->waits,
        config->whole_cycles);
}

static void add_quarter(cage *c, plan *p, unsigned base, bool plain)
{
    const unsigned waits = draw_waits(c);
    switch (draw(c, plain ? 4 : 9)) {
    case 0:
        add(p, "ram,base=%u,size=16K,waits=%u", base, waits % (S100_MAX_WHOLE_WAITS + 1));
        break;
    case 1:
        add(p, "superram,base=%u%s", base, one_in(c, 2) ? ",protect=b" : "");
        break;
    case 2:
        add(p, "rom,base=%u,size=16K,waits=%u", base, plain ? 0 : waits);
        break;
    case 3:
        add(p, "ram,base=%u,size=12K,phantom=off", base);
        break;
    case 4:
        add(p, "ram,base=%u,size=%u,waits=%u", base + 0x31, QUARTER - 0x77, waits);
        break;
    case 5:
        add(p, "16kz,base=%u,banks=0x7F", base);
        c->slow_to_reset = true;
        break;
    case 6:
        add(p, "ram,base=%u,size=16K,extended=on", base);
        break;
    default:
        add_device(c, p, false, base + 5, base + QUARTER - 9);
    }
}

static void add_memory(cage *c, plan *p)
{
    const unsigned style = draw(c, 8);
    if (style == 0)
        add(p, "ram,size=64K");
    else if (style == 1)
        add(p, "z205,base=0,size=64K,waits=%u", draw(c, 4));
    for (unsigned base = 0; base < 4 * QUARTER && style > 1; base += QUARTER)
        add_quarter(c, p, base, style < 5);
    if (one_in(c, 4))
        add(p, "rom,base=%u,size=2K,phantom=on,port=%u,waits=%u", style % 4 * QUARTER, ROM_PORT, draw(c, 2));
    if (one_in(c, 8))
        add(p, "ram,base=%u,size=1K", draw(c, 63) * 0x400);
}

static void add_the_rest(cage *c, plan *p, bool scripted)
{
    for (unsigned i = 0; i < 3; i++)
        add_device(c, p, true, FIRST_PORT + 4 * i, FIRST_PORT + 4 * i + 3 + one_in(c, 6));
    if (one_in(c, 2))
        add(p, "vi");
    if (one_in(c, 4))
        add(p, "serial,type=2sio");
    if (!scripted && one_in(c, 6))
        add(p, "panel,sense=0x5A");
    if (!one_in(c, 4))
        add(p, "dma,priority=3,mode=%s", one_in(c, 2) ? "single" : "burst");
    if (one_in(c, 3))
        add(p, "dma,priority=9,from=0x100,to=0x8100,length=20,start=%u", draw(c, 3000));
}

static void plug(cage *c, const part *next, const cage_config *config)
{
    rig *r = &c->rig;
    const char *keys = strchr(next->spec, ',');
    const bool host = strncmp(next->spec, "z80", 3) == 0 || strncmp(next->spec, "master", 6) == 0;
    if (next->slave.name) {
        r->card = ((cage_device *)next->slave.user)->card = s100_slave_plug(r->bus, &next->slave);
    } else if (host && config->plug_host) {
        config->plug_host(r, keys + 1);
    } else if (host && config->scripted) {
        r->master = s100_master_plug(r->bus, keys + 1);
        r->card = s100_master_card(r->master);
    } else {
        r->card = s100_plug(r->bus, "%s", next->spec);
    }
    if (!r->card) {
        fprintf(stderr, "cage: %s\n", s100_error(r->bus));
        abort();
    }
    if (strncmp(next->spec, "dma", 3) == 0)
        c->dma[strstr(next->spec, "from") != NULL] = r->card;
    const size_t used = strlen(c->description);
    snprintf(c->description + used, sizeof c->description - used, " %s", next->spec);
}

/* The program */

static uint8_t draw_port(cage *c)
{
    static const uint8_t others[] = {0x40, 0x98, 0x10, 0x11, 0xFF, ROM_PORT, 0x77};
    return one_in(c, 4) ? others[draw(c, COUNT(others))] : (uint8_t)(FIRST_PORT + draw(c, 12));
}

/* Random bytes, with more input, output, EI, IM and prefixes than chance would give, and fewer halts. */
static void load_program(cage *c)
{
    static const uint8_t after_ed[] = {0x46, 0x56, 0x5E, 0x45, 0x4D, 0x57,
                                       0x5F, 0xA0, 0xA2, 0xA3, 0xB1, 0xB2};
    static const uint8_t favourites[] = {0xFB, 0xFB, 0xDD, 0xFD, 0xCB};
    for (uint32_t address = 0; address < 0x10000; address += 2) {
        uint8_t pair[2] = {(uint8_t)draw(c, 256)};
        pair[1] = (uint8_t)draw(c, 256);
        const unsigned choice = draw(c, 16);
        if (choice < 2) {
            pair[0] = choice ? 0xD3 : 0xDB;
            pair[1] = draw_port(c);
        } else if (choice == 2) {
            pair[0] = 0xED;
            pair[1] = after_ed[pair[1] % COUNT(after_ed)];
        } else if (choice == 3 || pair[0] == 0x76) {
            pair[0] = favourites[pair[1] % COUNT(favourites)];
        }
        s100_poke(c->rig.bus, address, pair[0]);
        s100_poke(c->rig.bus, address + 1, pair[1]);
    }
}

void cage_open(cage *c, cage_config config)
{
    static const uint32_t rates[] = {400000, 1000000, 2106333, 0, 6000000};
    *c = (cage){.random = config.seed * 0x9E3779B9U + 1};
    plan p = {.count = 0};
    const bool cromemco = one_in(c, 3);
    if (config.scripted)
        add(&p, "master,timeout=100000");
    else
        add(&p, "z80,pins=%s,error=%s", cromemco ? "cromemco" : "ieee", one_in(c, 3) ? "nmi" : "off");
    add_memory(c, &p);
    add_the_rest(c, &p, config.scripted);

    const uint32_t rate = rates[draw(c, c->slow_to_reset ? 2 : COUNT(rates))];
    snprintf(c->description, sizeof c->description, "seed %llu: clock=%u", (unsigned long long)config.seed,
             rate);
    c->rig.bus = s100_bus_create(&(s100_bus_config){.clock_hz = rate});
    for (unsigned i = 0; i < p.count; i++) {
        const unsigned chosen = i + (config.shuffle ? test_random(&config.shuffle, p.count - i) : 0);
        plug(c, &p.parts[chosen], &config);
        p.parts[chosen] = p.parts[i];
    }
    s100_power_on(c->rig.bus);
    load_program(c);
    if (c->slow_to_reset)
        s100_run(c->rig.bus, rate / 20);
}

/* What is done to it */

static void note(cage *c, int64_t result)
{
    digest_add(&c->result_digest, (uint64_t)result);
}

static void note_result(cage *c, s100_result result)
{
    note(c, result.status);
    note(c, (int64_t)result.waits << 20 | result.data << 4 | result.answered << 1 | result.word);
}

static void run_cpu(cage *c)
{
    s100_bus *bus = c->rig.bus;
    const uint32_t clocks = draw(c, one_in(c, 3) ? 30 : 900);
    if (one_in(c, 3)) {
        note(c, s100_run_to(bus, S100_NEXT_INSTRUCTION, 200));
        note(c, s100_cpu_set(bus, S100_REG_PC, (uint16_t)draw(c, 0x10000)));
    }
    if (one_in(c, 4))
        note(c,
             s100_run_to(bus, (int32_t)((rig_register(&c->rig, S100_REG_PC) + draw(c, 8)) & 0xFFFF), clocks));
    else if (one_in(c, 8))
        note(c, s100_run_to(bus, one_in(c, 2) ? 0x38 : 0x66, clocks));
    else
        note(c, s100_run(bus, clocks));
    for (s100_register which = S100_REG_PC; which <= S100_REG_AFTER_LD_A_IR; which++)
        note(c, rig_register(&c->rig, which));
}

static s100_result make_cycle(cage *c)
{
    s100_master *master = c->rig.master;
    const uint32_t address = draw(c, one_in(c, 16) ? 0x30000 : 0x10000);
    const uint8_t value = (uint8_t)draw(c, 256);
    switch (draw(c, 12)) {
    case 0:
        return s100_in(master, (uint16_t)(value << 8 | draw_port(c)));
    case 1:
        return s100_out(master, (uint16_t)(value << 8 | draw_port(c)), value);
    case 2:
        if (one_in(c, 3))
            return s100_acknowledge(master);
        return value & 1 ? s100_read16(master, address) : s100_write16(master, address, value * 3);
    case 3:
    case 4:
    case 5:
        return s100_write(master, address, value);
    default:
        return value & 1 ? s100_fetch(master, address) : s100_read(master, address);
    }
}

static void run_script(cage *c)
{
    s100_master *master = c->rig.master;
    for (unsigned cycles = draw(c, 80); cycles; cycles--) {
        s100_result result = make_cycle(c);
        while (result.status == S100_STOPPED)
            result = s100_finish(master);
        note_result(c, result);
        if (one_in(c, 2)) {
            uint64_t clock = s100_clocks(c->rig.bus) + draw(c, one_in(c, 20) ? 300 : 6);
            clock -= clock > 2 ? 2 : 0;
            note(c, s100_catch_up(master, &clock));
            note(c, (int64_t)clock);
            note(c, s100_interrupts(master));
        }
    }
    if (one_in(c, 4))
        note(c, s100_run(c->rig.bus, draw(c, 100)));
}

static void toggle_fault(cage *c)
{
    static const char *const faults[] = {"A14=0", "DI3=1", "A9:DO7", "DO0=0,chance=20,seed=5", "A3=open"};
    s100_bus *bus = c->rig.bus;
    if (c->fault) {
        note(c, s100_fault_remove(c->fault));
        c->fault = NULL;
        return;
    }
    const char *fault = faults[draw(c, COUNT(faults))];
    const unsigned from = (unsigned)s100_clocks(bus) + (one_in(c, 2) ? draw(c, 300) : 0);
    char slot[16] = "";
    if (strstr(fault, "open"))
        snprintf(slot, sizeof slot, ",slot=%u", s100_card_slot(c->devices[0].card));
    c->fault = s100_fault_add(bus, "%s%s,from=%u,clocks=%u", fault, slot, from, 1 + draw(c, 400));
    if (!c->fault)
        abort();
}

static void disturb(cage *c)
{
    static const s100_line pulsed[] = {S100_NMI,  S100_NMI,  S100_INT,     S100_ERROR,    S100_RDY,
                                       S100_XRDY, S100_HOLD, S100_PHANTOM, S100_SLAVE_CLR};
    s100_bus *bus = c->rig.bus;
    const uint32_t address = draw(c, 0xFF00);
    const s100_line line = pulsed[draw(c, COUNT(pulsed))];
    const bool low = one_in(c, 3);
    switch (draw(c, 12)) {
    case 0:
        note(c, s100_set_line(bus, S100_INT, low ? S100_LOW : S100_FLOATING));
        break;
    case 1:
        note(c, s100_slave_interrupt(c->devices[1].card, address & 1 ? S100_VI1 : S100_VI5, low));
        break;
    case 2:
    case 3:
        note(c, s100_pulse(bus, line, draw(c, 12)));
        break;
    case 4:
        note(c, s100_dma_copy(c->dma[low], address, address ^ 0x5400, 1 + draw(c, 8)));
        break;
    case 5:
        note(c, s100_step(bus));
        break;
    case 6:
        note(c, s100_poke(bus, address, (uint8_t)draw(c, 256)));
        break;
    case 7:
        if (low && !c->slow_to_reset)
            note(c, s100_pulse(bus, S100_RESET, 1 + draw(c, 8)));
        break;
    case 8:
        if (low)
            toggle_fault(c);
        break;
    case 9:
        if (low && !c->probe)
            c->probe = s100_probe_attach(bus, &(s100_probe_config){digest_edge, .user = &c->probe_digest});
        break;
    default:
        break;
    }
}

void cage_act(cage *c)
{
    if (c->probe && one_in(c, 2)) {
        s100_probe_detach(c->probe);
        c->probe = NULL;
    }
    disturb(c);
    if (c->rig.master)
        run_script(c);
    else
        run_cpu(c);
}

static bool agree(const cage *c, const char *what, uint64_t a, uint64_t b)
{
    if (a != b)
        fprintf(stderr, "%s differ (%llu and %llu) by edge %llu; %s\n", what, (unsigned long long)a,
                (unsigned long long)b, (unsigned long long)s100_edges(c->rig.bus), c->description);
    return a == b;
}

bool cage_same_history(const cage *a, const cage *b)
{
    bool same = agree(a, "edges", s100_edges(a->rig.bus), s100_edges(b->rig.bus)) &&
                agree(a, "results", a->result_digest, b->result_digest) &&
                agree(a, "probes", a->probe_digest, b->probe_digest);
    for (size_t i = 0; i < CAGE_DEVICES; i++)
        same = same && agree(a, "counts of callbacks", a->devices[i].calls, b->devices[i].calls) &&
               agree(a, "callbacks", a->devices[i].digest, b->devices[i].digest);
    return same;
}

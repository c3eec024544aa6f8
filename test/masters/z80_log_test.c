/* Under a Z80 host, cards overhear whole cycles late and many at a time. They must still learn of each once and in
 * order, also when a card declines a cycle or switches banks in the middle of an instruction. */
#include "support/cage.h"

#include <s100/kit_cmocka.h>

#include <string.h>

enum { MAPPED = 0xC000, CONTROL_PAGE = 0xDF00, MAPPED_END = 0xE000, SEEDS = 40 };

/* Keeps a digest of every cycle's time and address, and of the data of each write. */
typedef struct listener {
    uint64_t digest, cycles, overheard, calls;
} listener;

static s100_status create_listener(void *state, s100_card *card, const s100_settings *settings)
{
    (void)state, (void)settings;
    return s100_card_wake_on(card, S100_WHEN_ALWAYS, S100_PINS(S100_PSYNC, S100_PWR));
}

static void note_cycle(listener *self, uint64_t sync, uint32_t address)
{
    digest_add(&self->digest, sync << 16 | (address & 0xFFFF));
    self->cycles++;
}

static void hear_edges(void *state, const s100_moment *at, s100_outputs *out)
{
    listener *self = state;
    (void)out;
    if (s100_began(at, S100_PSYNC))
        note_cycle(self, at->edge, s100_address(at->now));
    if (s100_ended(at, S100_PWR))
        digest_add(&self->digest, s100_do(at->before));
}

static void overhear(void *state, const s100_cycle *cycles, size_t count)
{
    listener *self = state;
    for (size_t i = 0; i < count; i++) {
        note_cycle(self, cycles[i].sync, cycles[i].address);
        if (cycles[i].kind == S100_CYCLE_WRITE || cycles[i].kind == S100_CYCLE_OUTPUT)
            digest_add(&self->digest, cycles[i].data);
    }
    self->overheard += count;
    self->calls++;
}

static void ignore(void *state, bool port, uint32_t address, s100_page *page)
{
    (void)state, (void)port, (void)address;
    page->route = S100_ROUTE_IGNORES;
}

/* Two banks of memory. A write to the last page picks one, and that page declines every third address. */
typedef struct mapper {
    s100_card *card;
    unsigned bank, declined, switches;
    uint8_t bytes[2][MAPPED_END - MAPPED];
} mapper;

static s100_status create_mapper(void *state, s100_card *card, const s100_settings *settings)
{
    (void)settings;
    ((mapper *)state)->card = card;
    s100_card_wake_on(card, S100_WHEN_STROBED, s100_group(S100_STROBE_BITS));
    return s100_card_decode_memory(card, MAPPED, MAPPED_END - 1, false);
}

static uint8_t *mapped_byte(mapper *self, uint32_t address)
{
    return &self->bytes[self->bank][address % (MAPPED_END - MAPPED)];
}

static void write_mapped(mapper *self, uint32_t address, uint8_t data)
{
    *mapped_byte(self, address) = data;
    if ((address & 0xFF00) == CONTROL_PAGE) {
        self->bank ^= 1;
        self->switches++;
        s100_card_reroute(self->card);
    }
}

static void serve(void *state, const s100_moment *at, s100_outputs *out)
{
    const uint32_t address = s100_address(at->now) & 0xFFFF;
    const bool selected = address >= MAPPED && address < MAPPED_END;
    if (selected && s100_began(at, S100_MWRT))
        write_mapped(state, address, s100_do(at->now));
    s100_drive_di(out, *mapped_byte(state, address),
                  selected && s100_asserted(at->now, S100_PDBIN) && s100_asserted(at->now, S100_SMEMR));
}

static void route_mapped(void *state, bool port, uint32_t address, s100_page *page)
{
    (void)port;
    page->route = (address & 0xFF00) == CONTROL_PAGE ? S100_ROUTE_ANSWERS : S100_ROUTE_DIRECT;
    page->read = page->write = mapped_byte(state, address);
}

static bool answer_mapped(void *state, s100_cycle *cycle)
{
    mapper *self = state;
    if (cycle->address % 3 == 0) {
        self->declined++;
        return false;
    }
    if (cycle->kind == S100_CYCLE_WRITE)
        write_mapped(self, cycle->address, cycle->data);
    else
        cycle->data = *mapped_byte(self, cycle->address);
    return true;
}

typedef struct machine {
    rig rig;
    listener listener;
    mapper mapper;
} machine;

static uint8_t no_halt(uint32_t byte)
{
    return byte == 0x76 ? 0 : (uint8_t)byte;
}

static void build(machine *m, uint64_t seed, bool edges)
{
    static const char *const cages[] = {
        "z80 ram,size=16K 16kz,base=0x4000 16kz,base=0x8000",
        "z80,pins=cromemco 16kz 16kz,base=0x4000 ram,base=0x8000,size=8K,waits=1 rom,base=0xE000,size=4K",
        "z80 ram,size=32K 16kz,base=0x8000 z205,base=0x10000",
        "sorcerer,ram=16K 16kz,base=0x4000 16kz,base=0x8000",
        "sorcerer,ram=32K 16kz,base=0x4000 superram,base=0x8000"};
    static const s100_slave_shortcut listens = {.route = ignore, .overhear = overhear};
    static const s100_slave_shortcut maps = {.route = route_mapped, .answer = answer_mapped};
    static const s100_card_type listener_type = {
        .name = "listener", .create = create_listener, .react = hear_edges, .shortcut = &listens};
    static const s100_card_type mapper_type = {
        .name = "mapper", .create = create_mapper, .react = serve, .shortcut = &maps};

    memset(m, 0, sizeof *m);
    m->rig = rig_open("%s", cages[seed % COUNT(cages)]);
    assert_non_null(s100_plug_type(m->rig.bus, &listener_type, &m->listener, NULL));
    assert_non_null(s100_plug_type(m->rig.bus, &mapper_type, &m->mapper, NULL));
    s100_force_edges(m->rig.bus, edges);
    for (uint32_t address = 0; address < MAPPED; address++)
        s100_poke(m->rig.bus, address, no_halt(test_random(&seed, 256)));
    for (size_t i = 0; i < sizeof m->mapper.bytes; i++)
        m->mapper.bytes[i % 2][i / 2] = no_halt(test_random(&seed, 256));
}

/* Random bytes soon settle in a loop, so the CPU is sent elsewhere, with its stack and HL near the control page. */
static void run_somewhere(const machine *m, uint64_t random)
{
    s100_bus *bus = m->rig.bus;
    s100_run_to(bus, S100_NEXT_INSTRUCTION, 100);
    s100_cpu_set(bus, S100_REG_PC, (uint16_t)test_random(&random, MAPPED_END));
    s100_cpu_set(bus, S100_REG_SP, (uint16_t)(CONTROL_PAGE + test_random(&random, 8)));
    s100_cpu_set(bus, S100_REG_HL, (uint16_t)(CONTROL_PAGE - 128 + test_random(&random, 256)));
    assert_int_equal(s100_run(bus, 100 + test_random(&random, 1500)), S100_OK);
}

static void late_news_and_declined_cycles_end_as_the_edges_do(void **state)
{
    (void)state;
    static machine whole;
    static machine edges;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        build(&whole, seed, false);
        build(&edges, seed, true);
        for (uint64_t run = 0; run < 60; run++) {
            run_somewhere(&whole, seed << 8 | run);
            run_somewhere(&edges, seed << 8 | run);
            assert_int_equal(whole.listener.digest, edges.listener.digest);
        }
        assert_true(rig_same_state(&whole.rig, &edges.rig));
        assert_memory_equal(whole.mapper.bytes, edges.mapper.bytes, sizeof whole.mapper.bytes);
        assert_true(whole.listener.overheard > whole.listener.cycles / 2);
        assert_true(whole.listener.calls < whole.listener.overheard);
        assert_true(whole.mapper.declined > 0 && whole.mapper.switches > 0);
        rig_close(&whole.rig);
        rig_close(&edges.rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(late_news_and_declined_cycles_end_as_the_edges_do)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

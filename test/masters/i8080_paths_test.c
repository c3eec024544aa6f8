/* Random programs in random cages: whole cycles and instructions must leave what the edges leave. */
#include "support/rig.h"
#include "support/terminal.h"

#include <s100/kit_cmocka.h>
#include <s100/panel.h>

#include <stdlib.h>

enum { SEEDS = 80, MOVES = 16, CODE_SIZE = 0x400 };

/* Saving takes most of the time, so the memories are small. */
static const char *const cages[] = {
    "ram,size=2K",
    "ram,size=1K,waits=1 ram,base=0x400,size=1K ram,base=0xFC00,size=1K,waits=15",
    "ram,size=2K panel,sense=0x5A",
    "ram,size=1K,waits=2 panel",
    "ram,size=2K superram,base=0xC000,protect=b",
    "ram,size=2K 16kz,base=0xC000",
};
static const char *const consoles[] = {"serial,baud=76800", "serial,type=2sio,port=0,baud=100000"};

typedef struct twin {
    rig r;
    terminal t;
    s100_status status;
} twin;

/* Small bytes keep jumps near the code and ports on the console. */
static uint8_t random_byte(uint64_t *seed)
{
    static const uint8_t favoured[] = {0x00, 0x00, 0x01, 0x01, 0x02, 0x03,
                                       0xDB, 0xD3, 0xFB, 0xFF, 0xCD, 0x77};
    return test_random(seed, 5) < 2 ? favoured[test_random(seed, COUNT(favoured))]
                                    : (uint8_t)test_random(seed, 0x100);
}

static void build(twin *m, const char *cpu, uint64_t seed)
{
    m->r = rig_open("%s %s dma,mode=%s %s", cpu, cages[seed % 20 < 18 ? seed % 4 : seed % 2 + 4],
                    seed & 4 ? "single" : "burst", consoles[seed / 8 % 2]);
    terminal_connect(&m->t, m->r.card, 0, seed & 16, "Some text that is typed while the program runs.");
    for (uint32_t at = 0; at < CODE_SIZE; at++)
        s100_poke(m->r.bus, at, random_byte(&seed));
    /* Polls the console for a while, before the random bytes take over. */
    if (test_random(&seed, 2))
        rig_poke(&m->r, 0, "31 00 08 06 40 DB 00 05 C2 05 00");
}

/* Lets the instruction finish, and moves the program on, for random code soon ends in a halt or a loop. */
static void jump_somewhere(s100_bus *bus, uint64_t *seed)
{
    s100_run_to(bus, S100_NEXT_INSTRUCTION, 30);
    s100_cpu_set(bus, S100_REG_PC, (uint16_t)test_random(seed, CODE_SIZE));
    s100_cpu_set(bus, S100_REG_SP, (uint16_t)test_random(seed, 0x800));
}

static void make_move(twin *m, uint64_t seed, int32_t stop_at)
{
    s100_bus *bus = m->r.bus;
    const uint32_t choice = test_random(&seed, 16);
    if (choice < 2)
        s100_set_line(bus, S100_INT, choice ? S100_LOW : S100_FLOATING);
    else if (choice < 4)
        s100_dma_copy(s100_find_card(bus, "dma"), test_random(&seed, 0x800), test_random(&seed, 0x800), 3);
    else if (choice < 6)
        s100_step(bus);
    else if (choice < 12)
        jump_somewhere(bus, &seed);
    else if (choice == 12 && !s100_find_card(bus, "16kz"))
        s100_pulse(bus, S100_RESET, 4);
    m->status = stop_at < 0 ? s100_run(bus, 1 + test_random(&seed, 2500)) : s100_run_to(bus, stop_at, 2500);
}

/* Where a third machine gets to in the same move makes a stopping point that the program does reach. */
static int32_t scout(twin *spare, const twin *from, uint64_t seed)
{
    size_t size = 0;
    uint8_t *snapshot = rig_snapshot(&from->r, &size);
    assert_int_equal(s100_restore(spare->r.bus, snapshot, size), S100_OK);
    free(snapshot);
    spare->t.typing = from->t.typing;
    make_move(spare, seed, -1);
    return rig_register(&spare->r, S100_REG_PC);
}

static void compare_paths(const char *cpu, uint64_t seed)
{
    static twin fast;
    static twin slow;
    static twin spare;
    build(&fast, cpu, seed);
    build(&slow, cpu, seed);
    build(&spare, cpu, seed);
    s100_force_edges(slow.r.bus, true);

    for (unsigned move = 0; move < MOVES; move++) {
        const uint64_t move_seed = seed * 1000 + move;
        const int32_t reached = scout(&spare, &slow, move_seed);
        make_move(&fast, move_seed, move % 2 ? reached : -1);
        make_move(&slow, move_seed, move % 2 ? reached : -1);
        if (!rig_same_state(&fast.r, &slow.r) || (move % 2 == 0 && !rig_same_state(&spare.r, &slow.r)))
            fail_msg("%s, seed %u, move %u", cpu, (unsigned)seed, move);
        assert_int_equal(fast.status, slow.status);
        assert_int_equal(fast.t.asked, slow.t.asked);
        assert_int_equal(fast.t.last_edge, slow.t.last_edge);
        assert_string_equal(fast.t.printed, slow.t.printed);
    }
    rig_close(&fast.r);
    rig_close(&slow.r);
    rig_close(&spare.r);
}

static void an_8080_ends_alike_on_both_paths_and_after_a_restore(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; seed++)
        compare_paths("i8080", seed);
}

static void so_do_the_console_and_the_panel_under_a_z80(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS / 3; seed++)
        compare_paths(seed % 3 ? "z80,pins=cromemco" : "z80", seed);
}

static void count_whole_cycle(void *user, const s100_cycle *cycles, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *(unsigned *)user += cycles[i].kind == S100_CYCLE_INPUT;
}

static void ignore_all(void *user, bool port, uint32_t address, s100_page *page)
{
    (void)user, (void)port, (void)address;
    page->route = S100_ROUTE_IGNORES;
}

static void do_nothing(void *user, const s100_moment *at, s100_outputs *out)
{
    (void)user, (void)at, (void)out;
}

static void a_polling_loop_goes_in_whole_cycles_beside_a_running_panel(void **state)
{
    (void)state;
    static const s100_slave_shortcut overhears = {.route = ignore_all, .overhear = count_whole_cycle};
    static const s100_card_type counter = {.name = "counter", .react = do_nothing, .shortcut = &overhears};
    rig r = rig_open("i8080 ram,size=4K panel serial,type=2sio");
    static terminal t;
    terminal_connect(&t, r.card, 0, true, "");
    unsigned whole_inputs = 0;
    s100_plug_type(r.bus, &counter, &whole_inputs, NULL);
    rig_poke(&r, 0, "DB 10 C3 00 00");
    s100_run(r.bus, 1000 * (11 + 10));
    assert_in_range(whole_inputs, 950, 1000);
    rig_close(&r);
}

static s100_status wake_on_phi1(void *user, s100_card *card, const s100_settings *settings)
{
    (void)user, (void)settings;
    return s100_card_wake_on(card, S100_WHEN_ALWAYS, S100_PINS(S100_PHI1));
}

static void count_phi1(void *user, const s100_moment *at, s100_outputs *out)
{
    (void)out;
    *(unsigned *)user += s100_began(at, S100_PHI1);
}

static void a_card_that_counts_phi1_misses_none_in_dad_or_a_halt(void **state)
{
    (void)state;
    static const s100_card_type counter = {.name = "counter", .create = wake_on_phi1, .react = count_phi1};
    rig r = rig_open("i8080 ram,size=1K");
    rig_poke(&r, 0, "09 09 76");
    s100_power_on(r.bus);
    unsigned pulses = 0;
    s100_plug_type(r.bus, &counter, &pulses, NULL);
    s100_run(r.bus, 1000);
    assert_int_equal(pulses, 1000);
    rig_close(&r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_8080_ends_alike_on_both_paths_and_after_a_restore),
        cmocka_unit_test(so_do_the_console_and_the_panel_under_a_z80),
        cmocka_unit_test(a_polling_loop_goes_in_whole_cycles_beside_a_running_panel),
        cmocka_unit_test(a_card_that_counts_phi1_misses_none_in_dad_or_a_halt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

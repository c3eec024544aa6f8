/* Neither whole cycles nor strides can be told from a react on every edge, under the z80 card or the scripted master.
 *
 *     z80_paths_test [FIRST_SEED SEEDS]        a longer search; it compares snapshots after every action
 */
#include "support/cage.h"
#include "support/scratch.h"

#include <stdlib.h>

enum { ACTIONS = 40 };

static uint64_t first_seed = 1;
static uint64_t seeds = 40;
static bool thorough;

/* The permanent master under test is a copy of the built-in type that counts the edges it takes. */
static const s100_card_type *genuine;
static s100_card_type counting, unhurried;
static s100_host counting_host, unhurried_host;
static uint64_t edges_shown, edges_in_strides;

static void count_and_react(void *state, const s100_moment *at, s100_outputs *out)
{
    edges_shown += s100_changed(at, S100_PHI2);
    genuine->react(state, at, out);
}

static void count_and_stride(void *state, s100_stride *stride, s100_outputs *out)
{
    const uint64_t start = stride->shown->edge;
    genuine->host->stride(state, stride, out);
    edges_shown += stride->shown->edge - start;
    edges_in_strides += stride->shown->edge - start;
}

static void plug_host(rig *r, const s100_card_type *type, const char *keys)
{
    r->card = s100_plug_type(r->bus, type, NULL, keys);
    if (strcmp(type->name, "master") == 0)
        r->master = s100_card_state(r->card, type);
}

static void plug_counting_host(rig *r, const char *keys)
{
    plug_host(r, &counting, keys);
}

/* The reference has react alone. As it decodes a port, the bus does not take it for the usual machine either. */
static s100_status create_unhurried(void *state, s100_card *card, const s100_settings *settings)
{
    s100_card_decode_ports(card, 0, 0);
    return genuine->create(state, card, settings);
}

static void plug_unhurried_host(rig *r, const char *keys)
{
    plug_host(r, &unhurried, keys);
}

static void count_edges_of(const char *host)
{
    rig r = rig_open("%s", host);
    genuine = s100_card_type_of(r.card);
    counting = unhurried = *genuine;
    counting_host = unhurried_host = *genuine->host;
    counting.react = count_and_react;
    counting.host = &counting_host;
    counting_host.stride = genuine->host->stride ? count_and_stride : NULL;
    unhurried.create = create_unhurried;
    unhurried.host = &unhurried_host;
    unhurried_host.stride = NULL;
    rig_close(&r);
}

/* A card with a random wake set, which keeps a digest of every moment that it is shown. */
typedef struct recorder {
    s100_wake when;
    bool whole_cycles;
    uint64_t random, digest;
} recorder;

static s100_status create_recorder(void *state, s100_card *card, const s100_settings *settings)
{
    (void)settings;
    recorder *self = state;
    const uint32_t first = test_random(&self->random, 0xC000);
    s100_card_decode_memory(card, first, first + test_random(&self->random, 0x4000), first & 1);
    s100_card_decode_ports(card, 0x22, 0x27);
    for (unsigned lines = 1 + test_random(&self->random, 4); lines; lines--) {
        const uint32_t lowest = lines % 2 ? S100_SINTA : S100_A0;
        const s100_line line = (s100_line)(lowest + test_random(&self->random, S100_CLOCK - lowest));
        s100_card_wake_on(card, self->when, s100_pin(line == S100_PHI2 ? S100_CLOCK : line));
    }
    return S100_OK;
}

static void record(void *state, const s100_moment *at, s100_outputs *out)
{
    (void)out;
    /* A fetch's last edge also wakes whichever card has the refresh address, which is not that card's cycle. */
    if (((recorder *)state)->whole_cycles && s100_ended(at, S100_PDBIN) && s100_ended(at, S100_SM1))
        return;
    const uint64_t shown[] = {at->edge, at->before.transfer, at->before.utility, at->now.transfer,
                              at->now.utility};
    for (size_t i = 0; i < COUNT(shown); i++)
        digest_add(&((recorder *)state)->digest, shown[i]);
}

typedef struct trial {
    cage cage;
    recorder recorders[3]; /* one for each kind of wake */
} trial;

static void plug_recorders(trial *t, uint64_t seed, bool whole_cycles)
{
    static const s100_card_type type = {.name = "recorder", .create = create_recorder, .react = record};
    for (s100_wake when = S100_WHEN_ALWAYS; when <= S100_WHEN_STROBED; when++) {
        t->recorders[when] =
            (recorder){.when = when, .whole_cycles = whole_cycles, .random = seed * 977 + when};
        if ((seed % 7 + 1) >> when & 1)
            assert_non_null(s100_plug_type(t->cage.rig.bus, &type, &t->recorders[when], NULL));
    }
}

static void compare_trials(trial *fast, trial *slow)
{
    for (unsigned action = 1; action <= ACTIONS; action++) {
        cage_act(&fast->cage);
        cage_act(&slow->cage);
        const bool save = thorough || action % (ACTIONS / 2) == 0;
        if (!cage_same_history(&fast->cage, &slow->cage) ||
            (save && !rig_same_state(&fast->cage.rig, &slow->cage.rig)))
            fail_msg("the paths part at action %u; %s", action, fast->cage.description);
        for (size_t i = 0; i < COUNT(fast->recorders); i++)
            if (fast->recorders[i].digest != slow->recorders[i].digest)
                fail_msg("recorder %zu can tell at action %u; %s", i, action, fast->cage.description);
    }
}

/* Returns the percentage of edges that went the fast way. With strides, whole cycles are off. */
static uint64_t compare_paths(bool scripted, bool strides)
{
    uint64_t edges = 0;
    uint64_t shown = 0;
    uint64_t callbacks = 0;
    count_edges_of(scripted ? "master" : "z80");
    for (uint64_t seed = first_seed; seed < first_seed + seeds; seed++) {
        trial fast = {.cage.random = 0};
        trial slow = fast;
        cage_open(&fast.cage,
                  (cage_config){.seed = seed, .scripted = scripted, .plug_host = plug_counting_host});
        cage_open(&slow.cage,
                  (cage_config){.seed = seed, .scripted = scripted, .plug_host = plug_unhurried_host});
        s100_force_edges(slow.cage.rig.bus, true);
        s100_force_edges(fast.cage.rig.bus, strides);
        if (strides || seed % 3 == 0) {
            plug_recorders(&fast, seed, !strides);
            plug_recorders(&slow, seed, !strides);
        }
        const uint64_t start = s100_edges(fast.cage.rig.bus);
        edges_shown = edges_in_strides = 0;
        compare_trials(&fast, &slow);
        edges += s100_edges(fast.cage.rig.bus) - start;
        shown += strides ? edges_shown - edges_in_strides : edges_shown;
        for (size_t i = 0; i < CAGE_DEVICES; i++)
            callbacks += fast.cage.devices[i].calls;
        rig_close(&fast.cage.rig);
        rig_close(&slow.cage.rig);
    }
    assert_true(callbacks > 50 * seeds);
    return edges ? 100 - 100 * shown / edges : 0;
}

static void a_z80_ends_the_same_on_both_paths(void **state)
{
    (void)state;
    assert_in_range(compare_paths(false, false), 20, 99);
}

static void the_scripted_master_ends_the_same_on_both_paths(void **state)
{
    (void)state;
    assert_in_range(compare_paths(true, false), 20, 99);
}

static void strides_show_every_card_exactly_what_react_would(void **state)
{
    (void)state;
    assert_in_range(compare_paths(false, true), 50, 99);
}

static rig counted_z80(const char *card)
{
    count_edges_of("z80");
    rig r = rig_open("%s", card);
    plug_counting_host(&r, NULL);
    s100_run(r.bus, 8);
    return r;
}

static uint64_t edges_shown_in(const rig *r, uint64_t clocks)
{
    edges_shown = 0;
    assert_int_equal(s100_run(r->bus, clocks), S100_OK);
    return edges_shown;
}

static void each_kind_of_memory_is_served_without_edges(void **state)
{
    (void)state;
    static const char *const cards[] = {"ram",      "ram,waits=2", "ram,size=0xFFF0", "rom,size=64K,waits=1",
                                        "superram", "z205,base=0"};
    for (size_t i = 0; i < COUNT(cards); i++) {
        rig r = counted_z80(cards[i]);
        assert_in_range(edges_shown_in(&r, 10000), 0, 200);
        rig_close(&r);
    }
}

/* ADD HL,BC is a fetch from a card that needs edges, and then two internal cycles that are taken whole. */
static void internal_cycles_leave_the_refresh_address_on_the_bus(void **state)
{
    (void)state;
    rig r = rig_open("z80 ram,waits=%d", S100_MAX_WHOLE_WAITS + 1);
    rig_poke(&r, 0, "09");
    s100_cpu_set(r.bus, S100_REG_I, 0x12);
    assert_int_equal(s100_run_to(r.bus, 1, 1000), S100_OK);
    assert_int_equal(s100_address(s100_lines(r.bus)), 0x1200);
    rig_close(&r);
}

static void edges_return_while_something_could_tell_and_no_longer(void **state)
{
    (void)state;
    rig r = counted_z80("ram");
    s100_force_edges(r.bus, true);
    assert_int_equal(edges_shown_in(&r, 1000), 2000);
    s100_force_edges(r.bus, false);
    assert_in_range(edges_shown_in(&r, 1000), 0, 100);

    uint64_t digest = 0;
    s100_probe *probe = s100_probe_attach(r.bus, &(s100_probe_config){.edge = digest_edge, .user = &digest});
    assert_int_equal(edges_shown_in(&r, 1000), 2000);
    s100_probe_detach(probe);
    assert_in_range(edges_shown_in(&r, 1000), 0, 100);

    s100_fault *fault = s100_fault_add(r.bus, "A15=0");
    assert_int_equal(edges_shown_in(&r, 1000), 2000);
    s100_fault_remove(fault);
    assert_in_range(edges_shown_in(&r, 1000), 0, 100);

    s100_fault_add(r.bus, "A15=0,from=%u,clocks=500", (unsigned)s100_clocks(r.bus) + 2000);
    assert_in_range(edges_shown_in(&r, 5000), 1000, 1200);
    rig_close(&r);
}

int main(int argc, char **argv)
{
    if (argc == 3) {
        first_seed = strtoull(argv[1], NULL, 10);
        seeds = strtoull(argv[2], NULL, 10);
        thorough = true;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_z80_ends_the_same_on_both_paths),
        cmocka_unit_test(the_scripted_master_ends_the_same_on_both_paths),
        cmocka_unit_test(strides_show_every_card_exactly_what_react_would),
        cmocka_unit_test(internal_cycles_leave_the_refresh_address_on_the_bus),
        cmocka_unit_test(each_kind_of_memory_is_served_without_edges),
        cmocka_unit_test(edges_return_while_something_could_tell_and_no_longer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The whole-cycle path cannot be told from the edge path, under the z80 card or the scripted master.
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

/* The permanent master under test is a copy of the built-in type that counts the edges it is shown. */
static const s100_card_type *genuine;
static s100_card_type counting;
static uint64_t edges_shown;

static void count_and_react(void *state, const s100_moment *at, s100_outputs *out)
{
    edges_shown += s100_changed(at, S100_PHI2);
    genuine->react(state, at, out);
}

static void plug_counting_host(rig *r, const char *keys)
{
    r->card = s100_plug_type(r->bus, &counting, NULL, keys);
    if (strcmp(counting.name, "master") == 0)
        r->master = s100_card_state(r->card, &counting);
}

static void count_edges_of(const char *host)
{
    rig r = rig_open("%s", host);
    genuine = s100_card_type_of(r.card);
    counting = *genuine;
    counting.react = count_and_react;
    rig_close(&r);
}

static void compare_paths(bool scripted)
{
    uint64_t edges = 0;
    uint64_t edges_skipped = 0;
    uint64_t callbacks = 0;
    count_edges_of(scripted ? "master" : "z80");
    for (uint64_t seed = first_seed; seed < first_seed + seeds; seed++) {
        cage fast;
        cage slow;
        cage_open(&fast, (cage_config){.seed = seed, .scripted = scripted, .plug_host = plug_counting_host});
        cage_open(&slow, (cage_config){.seed = seed, .scripted = scripted});
        s100_force_edges(slow.rig.bus, true);
        const uint64_t start = s100_edges(fast.rig.bus);
        edges_shown = 0;
        for (unsigned action = 1; action <= ACTIONS; action++) {
            cage_act(&fast);
            cage_act(&slow);
            const bool save = thorough || action % (ACTIONS / 2) == 0;
            if (!cage_same_history(&fast, &slow) || (save && !rig_same_state(&fast.rig, &slow.rig)))
                fail_msg("the paths part at action %u; %s", action, fast.description);
        }
        edges += s100_edges(fast.rig.bus) - start;
        edges_skipped += s100_edges(fast.rig.bus) - start - edges_shown;
        for (size_t i = 0; i < CAGE_DEVICES; i++)
            callbacks += fast.devices[i].calls;
        rig_close(&fast.rig);
        rig_close(&slow.rig);
    }
    assert_in_range(100 * edges_skipped / edges, 25, 99);
    assert_true(callbacks > 50 * seeds);
}

static void a_z80_ends_the_same_on_both_paths(void **state)
{
    (void)state;
    compare_paths(false);
}

static void the_scripted_master_ends_the_same_on_both_paths(void **state)
{
    (void)state;
    compare_paths(true);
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
        cmocka_unit_test(each_kind_of_memory_is_served_without_edges),
        cmocka_unit_test(edges_return_while_something_could_tell_and_no_longer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

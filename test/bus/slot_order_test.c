/* No order of the cards in their slots changes anything that can be seen on the bus. */
#include "support/cage.h"
#include "support/scratch.h"

enum { SEEDS = 16, ACTIONS = 25 };

static void compare_orders(bool scripted, bool traced)
{
    unsigned masters_moved = 0;
    for (uint64_t seed = 1000; seed < 1000 + SEEDS; seed++) {
        cage cages[2];
        uint64_t traces[2] = {0, 0};
        for (unsigned i = 0; i < 2; i++) {
            cage_open(&cages[i], (cage_config){.seed = seed, .scripted = scripted, .shuffle = i * seed});
            if (traced)
                s100_probe_attach(cages[i].rig.bus, &(s100_probe_config){digest_edge, .user = &traces[i]});
        }
        masters_moved += s100_card_slot(s100_permanent_master(cages[1].rig.bus)) != 1;
        for (unsigned action = 0; action < ACTIONS; action++) {
            cage_act(&cages[0]);
            cage_act(&cages[1]);
            if (!cage_same_history(&cages[0], &cages[1]) || traces[0] != traces[1])
                fail_msg("the orders part at action %u; %s", action, cages[1].description);
        }
        assert_true(traces[0] || !traced);
        rig_close(&cages[0].rig);
        rig_close(&cages[1].rig);
    }
    assert_true(masters_moved > SEEDS / 2);
}

static void every_edge_is_the_same_under_a_z80(void **state)
{
    (void)state;
    compare_orders(false, true);
}

static void every_edge_is_the_same_under_the_scripted_master(void **state)
{
    (void)state;
    compare_orders(true, true);
}

static void whole_cycles_give_the_same_results_and_callbacks(void **state)
{
    (void)state;
    compare_orders(false, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_edge_is_the_same_under_a_z80),
                                       cmocka_unit_test(every_edge_is_the_same_under_the_scripted_master),
                                       cmocka_unit_test(whole_cycles_give_the_same_results_and_callbacks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

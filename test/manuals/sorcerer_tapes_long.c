/* 16K to tape and back at both rates: over twenty minutes of the Sorcerer's time. */
#include "tape_round_trip.h"

START_TEST(sixteen_k_does_not_drift_and_a_bad_byte_is_reported)
{
    check_tape_round_trip(_i ? 300 : 1200, 0x4000);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("tapes");
    tcase_add_loop_test(tests, sixteen_k_does_not_drift_and_a_bad_byte_is_reported, 0, 2);
    return run_scenarios("Sorcerer 2", tests);
}

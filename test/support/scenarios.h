/* The main function of a test program that has one Check case. */
#ifndef TEST_SCENARIOS_H
#define TEST_SCENARIOS_H

#include <check.h>

/* Returns the exit status. No scenario has a time limit, as sanitizers and busy machines are slow. */
static inline int run_scenarios(const char *name, TCase *scenarios)
{
    Suite *suite = suite_create(name);
    tcase_set_timeout(scenarios, 0);
    suite_add_tcase(suite, scenarios);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? 1 : 0;
}

#endif

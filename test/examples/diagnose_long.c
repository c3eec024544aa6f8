/* s100diagnose names every stuck line among its best answers, from what the whole machine prints with that
 * line stuck: Monitor, screen and all. */
#define _POSIX_C_SOURCE 200809L

#include "support/station.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const uint8_t bus_test[] = {
#include "../../examples/programs/bus-test.inc"
};

/* The fault is there from power-on, so a machine that it stops prints nothing. */
static void print_a_pass(unsigned pin, int level, FILE *file)
{
    station *d = station_open("sorcerer,ram=16K ram,base=0x8000,size=4K");
    ck_assert_ptr_nonnull(s100_fault_add(d->bus, "%u=%d", pin, level));
    for (uint32_t i = 0; i < sizeof bus_test; i++)
        s100_poke(d->bus, i, bus_test[i]);
    s100_sorcerer_type_text(d->sorcerer, "GO 0\r");
    if (s100_run_to(d->bus, 0x0003, SECOND) == S100_OK) {
        station_run(d, 0);
        s100_run_to(d->bus, 0x0000, 10 * SECOND);
        fputs(d->printed.text, file);
    }
    station_close(d);
}

START_TEST(a_stuck_line_is_among_the_best_answers)
{
    const unsigned pin = s100_line_describe(_i / 2)->pin;
    char path[] = "/tmp/s100diagnose-XXXXXX";
    FILE *text = fdopen(mkstemp(path), "w");
    ck_assert_ptr_nonnull(text);
    print_a_pass(pin, _i % 2, text);
    fclose(text);

    static char answer[32768];
    char line[100];
    snprintf(line, sizeof line, "s100diagnose --base 8000H --size 4K %s", path);
    FILE *program = popen(line, "r"); /* NOLINT(cert-env33-c): the program is what is under test */
    ck_assert_ptr_nonnull(program);
    answer[fread(answer, 1, sizeof answer - 1, program)] = '\0';
    const int status = pclose(program);
    unlink(path);
    ck_assert_msg(status == 0, "%u=%d: %.400s", pin, _i % 2, answer);

    char *best = strstr(answer, "\nBest");
    ck_assert_ptr_nonnull(best);
    char *end = strstr(best, "\n\n");
    if (end)
        *end = '\0';
    snprintf(line, sizeof line, "(pin %u) stuck %s", pin, _i % 2 ? "high" : "low");
    assert_contains(best, line);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("stuck lines");
    tcase_add_loop_test(tests, a_stuck_line_is_among_the_best_answers, 0, 2 * S100_LINE_COUNT);
    return run_scenarios("s100diagnose", tests);
}

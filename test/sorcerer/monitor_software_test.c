/* The built-in Monitor beside Exidy's, and under Exidy's BASIC. Needs S100_SOFTWARE. */
#include "monitor_dialogue.h"

#include <stdio.h>
#include <string.h>

static char genuine[S100_MAX_SPEC];
static char with_basic[S100_MAX_SPEC];

static s100_tape *insert_blank(station *d)
{
    s100_tape *tape = s100_tape_blank(d->bus, 30);
    ck_assert_int_eq(s100_sorcerer_insert_tape(d->sorcerer, 1, tape, S100_SORCERER_RECORD), S100_OK);
    return tape;
}

static void rewind_tape(station *d, s100_tape *tape)
{
    ck_assert_int_eq(s100_sorcerer_insert_tape(d->sorcerer, 1, tape, S100_SORCERER_PLAY), S100_OK);
}

START_TEST(both_monitors_print_the_same)
{
    static const char *const lines[] = {"EN 1FE\r1 2 345\r\r4/\r",
                                        "MO 1FE 201 210\r",
                                        "MO 1FE 220 S2\r",
                                        "DU 1F5 324\r",
                                        "DU 200\r",
                                        "XX\r",
                                        "SE Q=1\r",
                                        "PR=#\r",
                                        "SE F=41\r",
                                        "SE X=1FE\r",
                                        "SA LONGNAME 1FE 300\r"};
    station *ours = booted("sorcerer,ram=8K");
    station *theirs = booted(genuine);
    s100_tape *our_tape = insert_blank(ours);
    s100_tape *their_tape = insert_blank(theirs);
    for (size_t i = 0; i < COUNT(lines); i++)
        ck_assert_str_eq(converse(ours, lines[i]), converse(theirs, lines[i]));

    uint8_t *bytes[2];
    size_t sizes[2];
    ck_assert_int_eq(s100_tape_to_bytes(our_tape, &bytes[0], &sizes[0]), S100_OK);
    ck_assert_int_eq(s100_tape_to_bytes(their_tape, &bytes[1], &sizes[1]), S100_OK);
    ck_assert_uint_eq(sizes[0], sizes[1]);
    ck_assert_mem_eq(bytes[0], bytes[1], sizes[0]);

    rewind_tape(ours, s100_tape_from_bytes(ours->bus, bytes[1], sizes[1], 1200));
    rewind_tape(theirs, s100_tape_from_bytes(theirs->bus, bytes[0], sizes[0], 1200));
    ck_assert_str_eq(converse(ours, "LO LONGN\r"), converse(theirs, "LO LONGN\r"));
    station_close(ours);
    station_close(theirs);
}
END_TEST

START_TEST(basic_saves_and_loads_through_the_built_in_monitor)
{
    station *d = booted(with_basic);
    assert_contains(d->printed.text, "31976 BYTES FREE");
    s100_tape *tape = insert_blank(d);
    converse(d, "10 PRINT 6*7\rCSAVE ABC\rNEW\r");
    rewind_tape(d, tape);
    assert_contains(converse(d, "CLOAD ABC\r"), "FOUND - ABC");
    assert_contains(converse(d, "BYE\rPP\rRUN\r"), " 42 ");
    station_close(d);
}
END_TEST

START_TEST(the_word_processor_finds_the_key_tables)
{
    const char *path = test_software("sorcerer/wp.pac");
    if (!path)
        return;
    station *d = station_open("sorcerer,ram=32K,pac=%s", path);
    s100_sorcerer_type_text(d->sorcerer, "Hello, 42!");
    station_run(d, 15 * (uint64_t)S100_SORCERER_HZ);
    assert_contains(station_screen(d), "Hello, 42!");
    station_close(d);
}
END_TEST

int main(void)
{
    const char *path = test_software("sorcerer/monitor.rom");
    if (!path)
        return 77;
    snprintf(genuine, sizeof genuine, "sorcerer,ram=8K,rom=%s", path);
    path = test_software("sorcerer/basic.pac");
    if (!path)
        return 77;
    snprintf(with_basic, sizeof with_basic, "sorcerer,ram=32K,pac=%s", path);
    TCase *tests = tcase_create("monitor");
    tcase_add_test(tests, both_monitors_print_the_same);
    tcase_add_test(tests, basic_saves_and_loads_through_the_built_in_monitor);
    tcase_add_test(tests, the_word_processor_finds_the_key_tables);
    return run_scenarios("Monitor and Exidy's software", tests);
}

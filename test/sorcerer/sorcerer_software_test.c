/* Period software, from S100_SOFTWARE: each test runs on the built-in Monitor and on the genuine one. */
#include <s100/image.h>

#include <stdio.h>

#include "support/station.h"

/* Adds ",key=path" to a spec; false if the file is not at hand. */
static bool add_file(char *spec, const char *key, const char *name)
{
    const char *path = test_software(name);
    if (path)
        snprintf(spec + strlen(spec), S100_MAX_SPEC - strlen(spec), ",%s=%s", key, path);
    return path != NULL;
}

static bool add_monitor(char *spec, bool genuine)
{
    return !genuine || (add_file(spec, "rom", "sorcerer/monitor.rom") &&
                        add_file(spec, "chargen", "sorcerer/chargen.rom"));
}

START_TEST(the_genuine_monitor_boots)
{
    char spec[S100_MAX_SPEC] = "sorcerer,ram=32K";
    if (!add_monitor(spec, true))
        return;
    station *s = station_open("%s", spec);
    station_boot(s);
    assert_contains(station_screen(s), "EXIDY STANDARD MONITOR");
    assert_contains(station_screen(s), "THE TOP OF RAM IS 7FFF HEX.\nSTACK BEGINS FROM 7F90 HEX.");
    station_close(s);
}
END_TEST

START_TEST(basic_finds_a_16kz_above_internal_ram)
{
    char spec[S100_MAX_SPEC] = "sorcerer,ram=16K";
    if (!add_monitor(spec, _i) || !add_file(spec, "pac", "sorcerer/basic.pac"))
        return;
    station *s = station_open("%s 16kz,base=0x4000", spec);
    assert_contains(station_await(s, "READY"), "31976 BYTES FREE");
    station_type(s, "10 FOR I=1 TO 3:PRINT I*I;\"s\";:NEXT\rRUN\r");
    assert_contains(station_await(s, "READY"), " 1 s 4 s 9 s");
    station_close(s);
}
END_TEST

/* The file's data begins after two leaders and a header, and has a check byte after each 256. */
START_TEST(a_tape_file_loads)
{
    enum { DATA = 2 * 101 + 17, ADDRESS = 0x0100, LENGTH = 0x1139 };
    char spec[S100_MAX_SPEC] = "sorcerer";
    if (!add_monitor(spec, _i) || !add_file(spec, "tape", "sorcerer/dstar.tape"))
        return;
    station *s = station_open("%s", spec);
    assert_contains(station_command(s, "LO"), "DSTAR");
    ck_assert_ptr_null(strstr(s->printed.text, "ERROR"));

    uint8_t *file = NULL;
    size_t size = 0;
    ck_assert_int_eq(s100_read_file(s->bus, test_software("sorcerer/dstar.tape"), 65536, &file, &size),
                     S100_OK);
    for (unsigned offset = 0; offset < LENGTH; offset++)
        ck_assert_uint_eq(rig_peek(&s->rig, ADDRESS + offset), file[DATA + offset + offset / 256]);
    station_close(s);
}
END_TEST

/* This recording has a plain header, and one channel of 8-bit samples at 2400 Hz. */
static s100_tape *read_chess(s100_bus *bus, const char *path)
{
    enum { HEADER = 44, RATE = 2400 };
    uint8_t *file = NULL;
    size_t size = 0;
    ck_assert_int_eq(s100_read_file(bus, path, 1000000, &file, &size), S100_OK);
    float *samples = s100_allocate(bus, size * sizeof *samples);
    for (size_t at = HEADER; at < size; at++)
        samples[at - HEADER] = (float)file[at] / 128 - 1;
    return s100_tape_from_samples(bus, samples, size - HEADER, 1, RATE);
}

START_TEST(a_recording_loads)
{
    char spec[S100_MAX_SPEC] = "sorcerer,ram=32K";
    const char *path = add_monitor(spec, _i) ? test_software("sorcerer/chess.wav") : NULL;
    if (!path)
        return;
    station *s = station_open("%s", spec);
    s100_sorcerer_insert_tape(s->sorcerer, 1, read_chess(s->bus, path), S100_SORCERER_PLAY);
    assert_contains(station_command(s, "LO"), "CHESS");
    assert_contains(s->printed.text, "1A01 4000");
    ck_assert_ptr_null(strstr(s->printed.text, "ERROR"));
    station_close(s);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("software");
    tcase_add_test(tests, the_genuine_monitor_boots);
    tcase_add_loop_test(tests, basic_finds_a_16kz_above_internal_ram, 0, 2);
    tcase_add_loop_test(tests, a_tape_file_loads, 0, 2);
    tcase_add_loop_test(tests, a_recording_loads, 0, 2);
    return run_scenarios("Sorcerer", tests);
}

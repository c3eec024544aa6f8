/* The examples and performance tests of the Sorcerer 2's manual. */
#include <s100/image.h>

#include <stdio.h>
#include <string.h>

#include "support/station.h"
#include "tape_round_trip.h"

enum { BY_HAND = S100_SORCERER_NO_REMOTE };

static const char *const tops[][2] = {{"sorcerer", "3FFF"},
                                      {"sorcerer ram,base=0x4000,size=4K", "4FFF"},
                                      {"sorcerer ram,base=0x5000,size=4K", "3FFF"},
                                      {"sorcerer 16kz,base=0x4000", "7FFF"},
                                      {"sorcerer superram,base=0x4000", "7FFF"},
                                      {"sorcerer,ram=8K", "1FFF"},
                                      {"sorcerer,ram=32K", "7FFF"},
                                      {"sorcerer,ram=48K", "BFFF"},
                                      {"sorcerer ram,size=64K", "DFFF"}};

START_TEST(the_top_of_ram_is_where_memory_first_ends)
{
    char expected[32];
    snprintf(expected, sizeof expected, "THE TOP OF RAM IS %s HEX.", tops[_i][1]);
    station *s = station_open("%s", tops[_i][0]);
    station_boot(s);
    assert_contains(station_screen(s), expected);
    station_close(s);
}
END_TEST

START_TEST(the_stack_moves_to_0750)
{
    station *s = station_open("sorcerer");
    station_type(s, "EN 0000\r");
    assert_contains(station_await(s, ": "), "0000: ");
    station_command(s, "21 50 07 C3 06 E0/");
    assert_contains(station_command(s, "GO 0000"),
                    "THE TOP OF RAM IS 0750 HEX.\nSTACK BEGINS FROM 06E1 HEX.");
    assert_contains(station_command(s, "TE 3F50 3FFF"), "PASS COMPLETED");
    ck_assert_ptr_null(strstr(s->printed.text, "BAD"));
    station_close(s);
}
END_TEST

/* Sends each byte with the Monitor's PAROUT, and stores what PARIN gives from 1000H on. */
START_TEST(the_parallel_output_is_read_back_through_a_loopback_plug)
{
    station *s = station_open("sorcerer,parallel=loopback");
    station_boot(s);
    station_execute(s, "21 00 10 7D CD 21 E0 AF CD 1E E0 77 2C 20 F4");
    for (unsigned byte = 0; byte < 256; byte++)
        ck_assert_uint_eq(rig_peek(&s->rig, 0x1000 + byte), byte);
    station_close(s);
}
END_TEST

START_TEST(screen_and_character_ram_pass_the_bit_test_and_the_character_rom_does_not)
{
    station *s = station_open("sorcerer");
    station_boot(s);
    assert_contains(station_command(s, "TE F7C0 F7FF"), "PASS COMPLETED");
    assert_contains(station_command(s, "TE FDF0 FE0F"), "PASS COMPLETED");
    ck_assert_ptr_null(strstr(station_screen(s), "BAD"));
    station_type(s, "TE FBFF FC00\r");
    assert_contains(station_await(s, "BAD"), "FBFF:");
    station_close(s);
}
END_TEST

START_TEST(fi_closes_a_motor_relay_and_reset_opens_it)
{
    station *s = station_open("sorcerer");
    station_type(s, _i ? "FI 2\r" : "FI 1\r");
    station_run(s, SECOND / 10);
    ck_assert(station_look(s).motor[_i] && !station_look(s).motor[1 - _i]);
    s100_sorcerer_restart(s->sorcerer);
    ck_assert(!station_look(s).motor[_i]);
    station_close(s);
}
END_TEST

static unsigned carrier_hz(station *s)
{
    s100_tape *tape = s100_tape_blank(s->bus, 2);
    s100_sorcerer_insert_tape(s->sorcerer, 1, tape, S100_SORCERER_RECORD | BY_HAND);
    station_run(s, SECOND);
    size_t changes = 0;
    s100_tape_intervals(tape, &changes);
    return (unsigned)(changes + 100) / 200 * 100;
}

START_TEST(the_carrier_is_that_of_300_baud_until_a_tape_command)
{
    station *s = station_open("sorcerer");
    station_command(s, "SE T=0");
    ck_assert_uint_eq(carrier_hz(s), 2400);
    station_type(s, "FI\r");
    ck_assert_uint_eq(carrier_hz(s), 1200);
    station_close(s);
}
END_TEST

START_TEST(reset_restores_1200_baud_but_sends_the_300_baud_carrier)
{
    station *s = station_open("sorcerer");
    station_command(s, "SE T=1");
    station_type(s, "FI\r");
    ck_assert_uint_eq(carrier_hz(s), 2400);
    s100_sorcerer_restart(s->sorcerer);
    station_boot(s);
    station_type(s, "FI\r");
    ck_assert_uint_eq(carrier_hz(s), 1200);
    s100_sorcerer_restart(s->sorcerer);
    ck_assert_uint_eq(carrier_hz(s), 2400);
    station_close(s);
}
END_TEST

START_TEST(the_sync_led_goes_out_with_aux_jumpered_to_ear)
{
    station *s = station_open("sorcerer,ear=%s", _i ? "aux" : "recorder");
    station_boot(s);
    ck_assert_int_eq(station_look(s).tape_sync, _i);
    station_type(s, "FI\r");
    station_run(s, SECOND / 5);
    ck_assert_int_eq(station_look(s).tape_sync, _i);
    station_close(s);
}
END_TEST

/* The copy plays at so many per cent of the right speed. */
static s100_tape *through_audio(station *s, const s100_tape *tape, uint32_t speed)
{
    float *samples = NULL;
    size_t frames = 0;
    ck_assert_int_eq(s100_tape_to_samples(tape, 22000, &samples, &frames), S100_OK);
    s100_tape *copy = s100_tape_from_samples(s->bus, samples, frames, 1, 220 * speed);
    ck_assert_msg(copy, "%s", s100_error(s->bus));
    return copy;
}

static size_t count_of(const char *text, char character)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == character;
    return count;
}

START_TEST(the_tape_test_program_reads_what_it_wrote)
{
    const char *program = test_data("programs/sorcerer-tape-test.hex");
    if (!program)
        return;
    const unsigned baud = _i ? 300 : 1200;
    station *s = station_open("sorcerer");
    ck_assert_int_eq(s100_load_file(s->bus, program, S100_NO_ADDRESS), S100_OK);
    station_command(s, _i ? "SE T=1" : "SE T=0");

    s100_tape *tape = s100_tape_blank(s->bus, 10);
    s100_sorcerer_insert_tape(s->sorcerer, 1, tape, S100_SORCERER_RECORD | BY_HAND);
    station_type(s, "GO 0000\r");
    station_run(s, 5 * SECOND);
    s100_sorcerer_insert_tape(s->sorcerer, 1, NULL, 0);
    s100_sorcerer_type_text(s->sorcerer, "\033");
    station_boot(s);

    station_type(s, "GO 0002\r");
    ck_assert_str_eq(station_run(s, SECOND), "\n");
    ck_assert(!station_look(s).tape_sync);
    s100_sorcerer_insert_tape(s->sorcerer, 1, through_audio(s, tape, 100), BY_HAND);
    station_run(s, SECOND); /* past the change of carrier */
    const char *printed = station_run(s, 3 * SECOND);
    ck_assert(station_look(s).tape_sync);
    ck_assert_uint_eq(count_of(printed, 'E'), 0);
    ck_assert_double_eq_tol((double)count_of(printed, '*'), 3.0 * baud / 11, 2);

    const uint8_t two_errors[] = {0xE2, 0xE2, 0xE3, 0xE2, 0xE2, 0x62, 0xE2, 0xE2};
    s100_sorcerer_insert_tape(s->sorcerer, 1, s100_tape_from_bytes(s->bus, two_errors, 8, baud), BY_HAND);
    station_run(s, SECOND);
    ck_assert_uint_eq(count_of(station_run(s, 5 * SECOND), 'E'), 2);
    station_close(s);
}
END_TEST

START_TEST(a_saved_file_loads_at_either_rate_even_ten_per_cent_off_speed)
{
    station *s = station_open("sorcerer");
    s100_tape *tape = s100_tape_blank(s->bus, 30);
    s100_sorcerer_insert_tape(s->sorcerer, 2, tape, S100_SORCERER_RECORD);
    station_command(s, _i % 2 ? "SE T=1" : "SE T=0");
    station_command(s, "SAVE TEST E000 E080 2");
    s100_sorcerer_insert_tape(s->sorcerer, 2, through_audio(s, tape, 90 + 10 * (uint32_t)(_i / 2)),
                              S100_SORCERER_PLAY);
    assert_contains(station_command(s, "LO TEST 2 1000"), "TEST");
    ck_assert_ptr_null(strstr(s->printed.text, "ERROR"));
    for (unsigned offset = 0; offset <= 0x80; offset++)
        ck_assert_uint_eq(rig_peek(&s->rig, 0x1000 + offset), rig_peek(&s->rig, 0xE000 + offset));
    station_close(s);
}
END_TEST

START_TEST(long_tapes_do_not_drift_and_a_bad_byte_is_reported)
{
    check_tape_round_trip(_i ? 300 : 1200, _i ? 0x400 : 0x2000);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("manual");
    tcase_add_loop_test(tests, the_top_of_ram_is_where_memory_first_ends, 0, COUNT(tops));
    tcase_add_test(tests, the_stack_moves_to_0750);
    tcase_add_test(tests, the_parallel_output_is_read_back_through_a_loopback_plug);
    tcase_add_test(tests, screen_and_character_ram_pass_the_bit_test_and_the_character_rom_does_not);
    tcase_add_loop_test(tests, fi_closes_a_motor_relay_and_reset_opens_it, 0, 2);
    tcase_add_test(tests, the_carrier_is_that_of_300_baud_until_a_tape_command);
    tcase_add_test(tests, reset_restores_1200_baud_but_sends_the_300_baud_carrier);
    tcase_add_loop_test(tests, the_sync_led_goes_out_with_aux_jumpered_to_ear, 0, 2);
    tcase_add_loop_test(tests, the_tape_test_program_reads_what_it_wrote, 0, 2);
    tcase_add_loop_test(tests, a_saved_file_loads_at_either_rate_even_ten_per_cent_off_speed, 0, 6);
    tcase_add_loop_test(tests, long_tapes_do_not_drift_and_a_bad_byte_is_reported, 0, 2);
    return run_scenarios("Sorcerer 2", tests);
}

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "chips/ay31015.h"
#include "support/rig.h"

enum { FORMAT_8N2 = 0x1F, FORMAT_7E1 = 0x0A, FORMAT_7O1 = 0x02, FORMAT_5N2 = 0x14, FORMAT_6N1 = 0x11 };

/* The serial output in half bits, while the transmitter is at work. */
static const char *transmit(uint8_t control, uint8_t byte)
{
    static char halves[32];
    ay31015 uart = {0};
    s100_ay31015_set_control(&uart, control);
    s100_ay31015_write(&uart, byte);
    size_t length = 0;
    for (unsigned clock = 0; s100_ay31015_clock_transmitter(&uart), ay31015_transmitting(&uart); clock++)
        if (clock % 8 == 0)
            halves[length++] = ay31015_mark(&uart) ? '1' : '0';
    halves[length] = '\0';
    return halves;
}

static void receive(ay31015 *uart, const char *bits)
{
    for (; *bits; bits++)
        for (unsigned clock = 0; *bits != ' ' && clock < 16; clock++)
            s100_ay31015_clock_receiver(uart, *bits == '1');
}

static void frames_have_the_format_of_the_control_word(void **state)
{
    (void)state;
    assert_string_equal(transmit(FORMAT_8N2, 0xE2), "0000110000001111111111");
    assert_string_equal(transmit(FORMAT_7E1, 0xC1), "00110000000000110011");
    assert_string_equal(transmit(FORMAT_7O1, 0x41), "00110000000000111111");
    assert_string_equal(transmit(FORMAT_6N1, 0x00), "0000000000000011");
    assert_string_equal(transmit(FORMAT_5N2, 0x01), "001100000000111");
}

static void the_buffer_empties_at_the_start_bit(void **state)
{
    (void)state;
    ay31015 uart = {.control = FORMAT_8N2};
    s100_ay31015_write(&uart, 0xFF);
    assert_int_equal(ay31015_status(&uart), 0);
    s100_ay31015_clock_transmitter(&uart);
    assert_int_equal(ay31015_status(&uart), AY31015_TBMT);
    assert_false(ay31015_mark(&uart));

    s100_ay31015_write(&uart, 0xFF);
    unsigned clocks = 0;
    for (; !ay31015_status(&uart); clocks++)
        s100_ay31015_clock_transmitter(&uart);
    assert_int_equal(clocks, 11 * 16);
}

static void data_is_available_in_the_middle_of_the_first_stop_bit(void **state)
{
    (void)state;
    ay31015 uart = {.control = FORMAT_8N2};
    receive(&uart, "1 0 01000111");
    unsigned clocks = 0;
    for (; !(ay31015_status(&uart) & AY31015_DAV); clocks++)
        s100_ay31015_clock_receiver(&uart, true);
    assert_int_equal(clocks, 8);
    assert_int_equal(s100_ay31015_read(&uart), 0xE2);
    assert_int_equal(ay31015_status(&uart), AY31015_TBMT);
}

static void each_character_sets_the_error_flags_afresh(void **state)
{
    (void)state;
    static const struct {
        const char *bits;
        uint8_t flags, byte;
    } cases[] = {{"0 1000001 1 1", AY31015_PARITY_ERROR, 0x41},
                 {"0 1000001 0 0 1", AY31015_FRAMING_ERROR, 0x41},
                 {"0 1000001 0 1  0 0100001 0 1", AY31015_OVERRUN, 0x42},
                 {"0 1100001 1 1", 0, 0x43}};
    ay31015 uart = {.control = FORMAT_7E1};
    for (size_t i = 0; i < COUNT(cases); i++) {
        receive(&uart, cases[i].bits);
        assert_int_equal(ay31015_status(&uart), AY31015_TBMT | AY31015_DAV | cases[i].flags);
        assert_int_equal(s100_ay31015_read(&uart), cases[i].byte);
    }
}

static void a_glitch_is_no_start_bit(void **state)
{
    (void)state;
    ay31015 uart = {.control = FORMAT_8N2};
    for (unsigned clock = 0; clock < 4; clock++)
        s100_ay31015_clock_receiver(&uart, false);
    receive(&uart, "111111111111");
    assert_int_equal(ay31015_status(&uart), AY31015_TBMT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_have_the_format_of_the_control_word),
        cmocka_unit_test(the_buffer_empties_at_the_start_bit),
        cmocka_unit_test(data_is_available_in_the_middle_of_the_first_stop_bit),
        cmocka_unit_test(each_character_sets_the_error_flags_afresh),
        cmocka_unit_test(a_glitch_is_no_start_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

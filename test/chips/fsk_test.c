/* The tape interface's clock recovery and sync indicator. Its tones are tested with whole tapes. */
#include "chips/fsk.h"
#include "support/rig.h"
#include "support/scratch.h"

static unsigned ones_from(s100_fsk_demodulator *demodulator, bool fast, uint32_t microseconds,
                          unsigned changes)
{
    unsigned ones = 0;
    for (unsigned i = 0; i < changes; i++)
        ones += s100_fsk_demodulate(demodulator, fast, microseconds) == S100_FSK_ONE;
    return ones;
}

static void a_carrier_gives_sync_and_a_clock_at_its_own_speed(void **state)
{
    (void)state;
    for (uint32_t percent = 88; percent <= 115; percent++) {
        s100_fsk_demodulator fast = {0};
        s100_fsk_demodulator slow = {0};
        assert_false(s100_fsk_in_sync(&fast, 0));
        assert_int_equal(ones_from(&fast, true, 417 * percent / 100, 160), 80);
        assert_int_equal(ones_from(&slow, false, 208 * percent / 100, 160), 10);
        assert_true(s100_fsk_in_sync(&fast, 400) && s100_fsk_in_sync(&slow, 400));
    }
}

static void sync_survives_a_click_but_not_silence_or_the_wrong_tone(void **state)
{
    (void)state;
    s100_fsk_demodulator demodulator = {0};
    ones_from(&demodulator, true, 417, 200);
    ones_from(&demodulator, true, 30, 2);
    assert_true(s100_fsk_in_sync(&demodulator, 0));
    assert_false(s100_fsk_in_sync(&demodulator, 10000));
    ones_from(&demodulator, true, UINT32_MAX, 1);
    assert_false(s100_fsk_in_sync(&demodulator, 0));

    for (uint32_t interval = 187; interval <= 232; interval++) {
        ones_from(&demodulator, true, 417, 200);
        assert_true(s100_fsk_in_sync(&demodulator, 0));
        ones_from(&demodulator, true, interval, 200);
        assert_false(s100_fsk_in_sync(&demodulator, 0));
    }
}

static void data_is_taken_only_as_a_bit_begins(void **state)
{
    (void)state;
    s100_fsk_modulator modulator = {0};
    static const bool data[] = {0, 1, 1, 1, 1, 0, 0, 0};
    static const bool level[] = {1, 1, 1, 1, 0, 0, 1, 1};
    for (size_t tick = 0; tick < COUNT(data); tick++) {
        s100_fsk_modulate(&modulator, true, data[tick]);
        assert_int_equal(modulator.level, level[tick]);
    }
}

static void any_bits_come_back_whichever_half_cycle_came_first(void **state)
{
    (void)state;
    enum { CARRIER = 20, BITS = 2000 };
    for (unsigned form = 0; form < 4; form++) {
        const bool fast = form & 1;
        s100_fsk_modulator modulator = {0};
        s100_fsk_demodulator demodulator = {0};
        ones_from(&demodulator, fast, fast ? 417 : 208, form / 2);
        char sent[BITS + 1] = "";
        char received[BITS + CARRIER] = "";
        size_t count = 0;
        uint64_t seed = form;
        uint32_t ticks = fast ? 1 : 0;
        for (size_t i = 0; i < BITS; i++) {
            sent[i] = i < CARRIER || i > BITS - CARRIER || test_random(&seed, 2) ? '1' : '0';
            for (unsigned tick = 0; tick < (fast ? 4 : 16); tick++) {
                ticks++;
                if (!s100_fsk_modulate(&modulator, fast, sent[i] == '1'))
                    continue;
                const s100_fsk_bit bit = s100_fsk_demodulate(&demodulator, fast, ticks * 625 / 3);
                if (bit != S100_FSK_NO_BIT)
                    received[count++] = bit == S100_FSK_ONE ? '1' : '0';
                ticks = 0;
            }
        }
        assert_memory_equal(strchr(received, '0'), strchr(sent, '0'), BITS - 2 * CARRIER);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_carrier_gives_sync_and_a_clock_at_its_own_speed),
        cmocka_unit_test(sync_survives_a_click_but_not_silence_or_the_wrong_tone),
        cmocka_unit_test(data_is_taken_only_as_a_bit_begins),
        cmocka_unit_test(any_bits_come_back_whichever_half_cycle_came_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

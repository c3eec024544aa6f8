/* The pin table and the status code, against IEEE 696 and the Altair. */
#include "support/benches.h"

#include <stdlib.h>

static char *next_cell(char **row)
{
    char *cell = *row + strspn(*row, " `");
    *row += strcspn(*row, "|");
    *row += **row == '|';
    cell[strcspn(cell, "`|")] = '\0';
    for (size_t length = strlen(cell); length && cell[length - 1] == ' ';)
        cell[--length] = '\0';
    return cell;
}

/* Returns whether IEEE 696 has a signal on the pin. */
static bool check_pin(const char *pin, char *rest)
{
    char *name = next_cell(&rest);
    const char *source = next_cell(&rest);
    const char *active = next_cell(&rest);
    const char *open_collector = next_cell(&rest);
    char *altair = next_cell(&rest);
    altair[strcspn(altair, "(")] = '\0';
    if (*altair && strcmp(altair, "unassigned") != 0)
        assert_int_equal(s100_line_describe(s100_line_find(altair))->pin, strtol(pin, NULL, 10));
    if (strstr(name, " V") || *source == '-')
        return false;

    char *word_name = strchr(name, '/');
    if (word_name) {
        *word_name = '\0';
        assert_int_equal(s100_line_find(word_name + 1), s100_line_find(name));
    }
    const s100_line_info *info = s100_line_describe(s100_line_find(name));
    if (!info || info->line != s100_line_find(pin) || !memchr(source, info->source, strcspn(source, ";")) ||
        info->open_collector != (*open_collector == 'y') ||
        ((info->line & S100_ACTIVE_LOW) != 0) != (*active == 'L'))
        fail_msg("pin %s, %s, is not as the standard has it", pin, name);
    return true;
}

static void every_pin_is_as_the_reference_chart_has_it(void **state)
{
    (void)state;
    const char *path = test_data("hardware/bus.md");
    if (!path)
        skip();
    FILE *file = fopen(path, "r");
    char text[512];
    unsigned pins = 0;
    unsigned signals = 0;
    while (pins < 100 && fgets(text, sizeof text, file)) {
        if (text[0] != '|' || strtoul(text + 1, NULL, 10) != pins + 1)
            continue;
        char *rest = text + 1;
        const char *pin = next_cell(&rest);
        signals += check_pin(pin, rest);
        pins++;
    }
    fclose(file);
    assert_int_equal(pins, 100);
    assert_int_equal(signals, 100 - 9 - 4 - 3); /* supplies, reserved pins, makers' pins */
}

static void every_pin_but_the_supplies_is_one_line(void **state)
{
    (void)state;
    for (unsigned pin = 0; pin <= 101; pin++) {
        char text[16];
        snprintf(text, sizeof text, "pin%u", pin);
        const s100_line_info *info = s100_line_describe(s100_line_find(text));
        if (pin <= 2 || (pin >= 50 && pin <= 52) || pin >= 100) {
            assert_null(info);
            continue;
        }
        assert_int_equal(info->pin, pin);
        assert_int_equal(s100_line_find(info->name), info->line);
        assert_ptr_equal(s100_line_describe(info->line & S100_LINE_INDEX), info);
    }
}

static void names_are_found_however_they_are_written(void **state)
{
    (void)state;
    static const char *const writes[] = {"pWR*", "pwr", "PWR_N", "77", "PIN77"};
    for (size_t i = 0; i < COUNT(writes); i++)
        assert_int_equal(s100_line_find(writes[i]), S100_PWR);
    assert_int_equal(s100_line_find("PRDY"), S100_RDY);
    assert_int_equal(s100_line_find("C/C DSB*"), S100_CDSB);
    static const char *const unknown[] = {"", "*", "_n", "A24", "pin", "0x4D", "DO"};
    for (size_t i = 0; i < COUNT(unknown); i++)
        assert_int_equal(s100_line_find(unknown[i]), S100_NO_LINE);
}

static void names_from_two_eras_share_a_pin_with_their_own_active_levels(void **state)
{
    (void)state;
    const s100_pins high = S100_PINS(S100_ERROR, S100_PSTVAL);
    assert_true(s100_asserted(high, S100_SSTACK) && !s100_asserted(high, S100_ERROR));
    assert_true(s100_asserted(high, S100_PHI1) && !s100_asserted(high, S100_PSTVAL));
    assert_string_equal(s100_line_describe(S100_SSTACK)->name, "sSTACK");
}

static void status_is_coded_as_in_the_standard(void **state)
{
    (void)state;
    static const s100_line lines[] = {S100_SMEMR, S100_SM1,   S100_SWO,  S100_SOUT,
                                      S100_SINP,  S100_SINTA, S100_SHLTA};
    /* sHLTA may stay high in an acknowledge: an 8080 leaves it so. */
    static const char *const levels[] = {
        [S100_CYCLE_IDLE] = "LLHLLLL",  [S100_CYCLE_FETCH] = "HHHLLLL", [S100_CYCLE_READ] = "HLHLLLL",
        [S100_CYCLE_WRITE] = "LLLLLLL", [S100_CYCLE_INPUT] = "LLHLHLL", [S100_CYCLE_OUTPUT] = "LLLHLLL",
        [S100_CYCLE_INTA] = "LXHLLHX",  [S100_CYCLE_HALT] = "XXHLLLH"};
    for (unsigned bits = 0; bits < 1U << COUNT(lines); bits++) {
        s100_pins status = s100_group(~S100_STATUS_BITS);
        for (size_t i = 0; i < COUNT(lines); i++)
            status.transfer |= bits >> i & 1 ? S100_BIT(lines[i]) : 0;
        s100_cycle_kind expected = S100_CYCLE_ILLEGAL;
        for (s100_cycle_kind kind = S100_CYCLE_IDLE; kind < S100_CYCLE_ILLEGAL; kind++) {
            size_t i = 0;
            while (i < COUNT(lines) && levels[kind][i] != (bits >> i & 1 ? 'L' : 'H'))
                i++;
            expected = i == COUNT(lines) ? kind : expected;
        }
        assert_int_equal(s100_decode_status(status), expected);
    }
    for (s100_cycle_kind kind = S100_CYCLE_IDLE; kind <= S100_CYCLE_ILLEGAL; kind++)
        assert_int_equal(s100_decode_status(s100_group(s100_encode_status(kind))), kind);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pin_is_as_the_reference_chart_has_it),
        cmocka_unit_test(every_pin_but_the_supplies_is_one_line),
        cmocka_unit_test(names_are_found_however_they_are_written),
        cmocka_unit_test(names_from_two_eras_share_a_pin_with_their_own_active_levels),
        cmocka_unit_test(status_is_coded_as_in_the_standard)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

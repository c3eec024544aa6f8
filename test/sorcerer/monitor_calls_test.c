/* The Monitor's routines, called as programs call them. With S100_SOFTWARE set, Exidy's own Monitor has to
 * pass the same tests, which shows that they state its contracts. */
#include "monitor_dialogue.h"

#include <stdio.h>
#include <string.h>

enum { RECEVE = 0xE009, SEND = 0xE00C, INTAPE = 0xE00F, OUTAPE = 0xE012, QUIKCK = 0xE015, KEYBRD = 0xE018 };
enum { VIDEO = 0xE01B, PARIN = 0xE01E, PAROUT = 0xE021, CMOTON = 0xE024, CMOTOF = 0xE027, GETIY = 0xE1A2 };
enum { MSGOUT = 0xE1BA, ADDOUT = 0xE1E8, HCHOUT = 0xE1ED, CRLF = 0xE205, ADDCOL = 0xE20F, HEXSPC = 0xE21C };
enum { RETURN_TO = 0x0F00, STACK = 0x1000, WORK_AREA = 0x1F91, ZERO_FLAG = 0x40, UNDOCUMENTED_FLAGS = 0x28 };
enum { AF = 1 << S100_REG_AF, BC = 1 << S100_REG_BC, HL = 1 << S100_REG_HL, IY = 1 << S100_REG_IY };

static const s100_register watched[] = {S100_REG_AF,     S100_REG_BC,    S100_REG_DE,     S100_REG_HL,
                                        S100_REG_IX,     S100_REG_IY,    S100_REG_AF_ALT, S100_REG_BC_ALT,
                                        S100_REG_DE_ALT, S100_REG_HL_ALT};
static uint16_t given[S100_REG_HL_ALT + 1];
static char machine[S100_MAX_SPEC] = "sorcerer,ram=8K";
static station *d;

static void begin_call(uint16_t routine, uint8_t a)
{
    for (size_t i = 0; i < COUNT(watched); i++)
        given[watched[i]] = (uint16_t)(0x0A00 + 0x11 * i);
    given[S100_REG_AF] = (uint16_t)(a << 8 | 0x95);
    given[S100_REG_BC] = 0x01C5;
    for (size_t i = 0; i < COUNT(watched); i++)
        s100_cpu_set(d->bus, watched[i], given[watched[i]]);
    rig_poke(&d->rig, STACK - 2, "00 0F");
    s100_cpu_set(d->bus, S100_REG_SP, STACK - 2);
    ck_assert_int_eq(s100_cpu_set(d->bus, S100_REG_PC, routine), S100_OK);
    station_run(d, 0);
}

/* Returns A. */
static unsigned end_call(unsigned may_change)
{
    ck_assert_int_eq(s100_run_to(d->bus, RETURN_TO, 10000000), S100_OK);
    ck_assert_uint_eq(rig_register(&d->rig, S100_REG_SP), STACK);
    for (size_t i = 0; i < COUNT(watched); i++) {
        const unsigned ignored = watched[i] == S100_REG_AF ? UNDOCUMENTED_FLAGS : 0;
        if (!(may_change >> watched[i] & 1))
            ck_assert_uint_eq(rig_register(&d->rig, watched[i]) | ignored, given[watched[i]] | ignored);
    }
    return rig_register(&d->rig, S100_REG_AF) >> 8;
}

static unsigned call(uint16_t routine, uint8_t a, unsigned may_change)
{
    begin_call(routine, a);
    return end_call(may_change);
}

static bool zero(void)
{
    return rig_register(&d->rig, S100_REG_AF) & ZERO_FLAG;
}

static void key(const char *name, bool down)
{
    if (name)
        ck_assert_int_eq(s100_sorcerer_key(d->sorcerer, name, down), S100_OK);
}

START_TEST(printing_routines)
{
    static const struct {
        uint16_t routine;
        unsigned may_change, a;
        const char *printed;
    } rows[] = {
        {VIDEO, 0, 0x4F, "O"},    {SEND, 0, 0x4F, "O"},         {ADDOUT, AF, '2', "0A22"},
        {HCHOUT, AF, 'F', "4F"},  {CRLF, AF, '\n', "\n"},       {ADDCOL, AF, ' ', "0A22: "},
        {HEXSPC, AF, 'F', " 4F"}, {MSGOUT, AF | HL, 0, "A\nB"},
    };
    d = booted(machine);
    rig_poke(&d->rig, 0x0A33, "41 0D 42 00");
    for (size_t i = 0; i < COUNT(rows); i++) {
        ck_assert_uint_eq(call(rows[i].routine, 0x4F, rows[i].may_change), rows[i].a);
        ck_assert_str_eq(d->printed.text, rows[i].printed);
    }
    ck_assert_uint_eq(call(GETIY, 0x4F, AF | IY), 0x4F);
    ck_assert_uint_eq(rig_register(&d->rig, S100_REG_IY), WORK_AREA);
    station_close(d);
}
END_TEST

static void show(const char *codes)
{
    for (; *codes; codes++)
        call(VIDEO, (uint8_t)*codes, 0);
}

static void assert_screen_begins(const char *expected)
{
    char text[S100_SORCERER_TEXT_SIZE];
    s100_sorcerer_screen_text(d->sorcerer, text);
    text[strlen(expected)] = '\0';
    ck_assert_str_eq(text, expected);
}

START_TEST(video_obeys_its_control_codes)
{
    d = booted(machine);
    show("\fAB\nC\rD\032E\027\023\023F\007");
    assert_screen_begins("AB\nD C F_\n E\n\n");
    show("\001\001\b\021\001\027\023");
    assert_screen_begins("A_\nD   F\n E\n\n");
    for (unsigned line = 0; line < S100_SORCERER_ROWS; line++)
        show("\n");
    assert_screen_begins("D   F\n E\n\n");
    for (unsigned column = 0; column < 70; column++)
        show("x");
    show("Y\r");
    ck_assert(rig_peek(&d->rig, 0xF7C1) == 'x' && rig_peek(&d->rig, 0xF7FF) == 'Y');
    station_close(d);
}
END_TEST

START_TEST(clearing_restores_the_standard_graphics_only)
{
    d = booted(machine);
    rig_poke(&d->rig, 0xFDFF, "5A 5A");
    show("\f");
    for (uint32_t i = 0; i < 512; i++)
        ck_assert_uint_eq(rig_peek(&d->rig, 0xFC00 + i), rig_peek(&d->rig, 0xEDFE + i));
    ck_assert_uint_eq(rig_peek(&d->rig, 0xFE00), 0x5A);
    station_close(d);
}
END_TEST

START_TEST(keybrd_gives_a_code_when_the_key_comes_up)
{
    static const struct {
        const char *modifier, *key;
        unsigned code;
    } rows[] = {
        {NULL, "A", 'a'},      {"LOCK", "A", 'A'},       {"LOCK", "1", '1'},    {"SHIFT", "1", '!'},
        {"CTRL", "A", 0x01},   {"SHIFT", "_", 0x7F},     {NULL, "SKIP", 0x0B},  {"SHIFT", "SKIP", 0x09},
        {NULL, "STOP", 0x1B},  {"SHIFT", "KP8", 0x17},   {"CTRL", "KP6", 0x13}, {"GRAPHIC", "1", 0x80},
        {NULL, "CLEAR", 0x0C}, {"GRAPHIC", "KP=", 0xBF}, {NULL, "KP3", '3'},
    };
    d = booted(machine);
    key("LOCK", false);
    ck_assert(call(KEYBRD, 0xFF, AF) == 0 && zero());
    ck_assert(call(RECEVE, 0xFF, AF) == 0 && zero());
    for (size_t i = 0; i < COUNT(rows); i++) {
        key(rows[i].modifier, true);
        key(rows[i].key, true);
        begin_call(KEYBRD, 0);
        ck_assert_int_eq(s100_run_to(d->bus, RETURN_TO, 100000), S100_ERROR_TIMEOUT);
        key(rows[i].key, false);
        key(rows[i].modifier, false);
        ck_assert_uint_eq(end_call(AF), rows[i].code);
        ck_assert(!zero());
    }
    key("REPEAT", true);
    ck_assert_uint_eq(call(KEYBRD, 0, AF), '3');
    station_close(d);
}
END_TEST

START_TEST(break_keys_are_seen_without_stopping_the_recorder)
{
    d = booted(machine);
    call(CMOTON, 0, AF | BC);
    ck_assert_uint_eq(rig_register(&d->rig, S100_REG_BC) & 0xFF, 0xC5);
    key("C", true);
    ck_assert(call(QUIKCK, 0xFF, AF) == 0 && zero());
    key("CTRL", true);
    ck_assert(call(QUIKCK, 0, AF) == 0x03 && !zero());
    key("C", false);
    ck_assert(call(QUIKCK, 0xFF, AF) == 0 && zero());
    key("STOP", true);
    ck_assert(call(QUIKCK, 0, AF) == 0x1B && !zero());
    ck_assert(call(INTAPE, 0xFF, AF) == 0 && zero());
    ck_assert(sorcerer_view(d->sorcerer).motor[0]);
    call(CMOTOF, 0, AF | BC);
    ck_assert(!sorcerer_view(d->sorcerer).motor[0]);
    station_close(d);
}
END_TEST

START_TEST(bytes_come_back_through_the_loopbacks)
{
    char looped[sizeof machine + 32];
    snprintf(looped, sizeof looped, "%s,ear=aux,parallel=loopback", machine);
    d = booted(looped);
    call(CMOTON, 0, AF | BC);
    /* Changing the rate may have left a byte of noise in the UART. */
    rig_poke(&d->rig, 0x100, "DB FC C9");
    call(0x100, 0, AF);
    rig_poke(&d->rig, WORK_AREA + 0x46, "10");
    call(OUTAPE, 0x00, 0);
    ck_assert(call(INTAPE, 0xFF, AF) == 0x00 && !zero());
    call(OUTAPE, 0x05, 0);
    ck_assert_uint_eq(rig_peek(&d->rig, WORK_AREA + 0x46), 0x10 - 1 - 1 - 6);
    call(PAROUT, 0xA7, 0);
    ck_assert_uint_eq(call(PARIN, 0, AF), 0xA7);
    station_close(d);
}
END_TEST

static TCase *all_tests(void)
{
    TCase *tests = tcase_create("monitor");
    tcase_add_test(tests, printing_routines);
    tcase_add_test(tests, video_obeys_its_control_codes);
    tcase_add_test(tests, clearing_restores_the_standard_graphics_only);
    tcase_add_test(tests, keybrd_gives_a_code_when_the_key_comes_up);
    tcase_add_test(tests, break_keys_are_seen_without_stopping_the_recorder);
    tcase_add_test(tests, bytes_come_back_through_the_loopbacks);
    return tests;
}

int main(void)
{
    const int failed = run_scenarios("Built-in Monitor's routines", all_tests());
    const char *genuine = test_software("sorcerer/monitor.rom");
    if (!genuine)
        return failed;
    snprintf(machine, sizeof machine, "sorcerer,ram=8K,rom=%s", genuine);
    return run_scenarios("Exidy's Monitor's routines", all_tests()) || failed;
}

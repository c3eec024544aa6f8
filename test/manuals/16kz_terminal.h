/* A machine that runs the 16KZ memory test, with someone at its console. */
#ifndef TEST_16KZ_TERMINAL_H
#define TEST_16KZ_TERMINAL_H

#include <s100/image.h>
#include <s100/kit_check.h>
#include <s100/serial.h>

#include <string.h>

#include "support/rig.h"
#include "support/scenarios.h"

#define MEMTEST "examples/programs/memtest-16kz.hex"
#define HEADING "   -0- -1- -2- -3- -4- -5- -6- -7-\n"
#define GOOD_ROW(n) #n ": ... ... ... ... ... ... ... ...\n"

enum { MEMTEST_START = 0x0100, MOMENT = 2000000, WHOLE_TEST = 250000000 };

typedef struct terminal {
    rig machine;
    const char *keys, *awaited;
    char paper[1024]; /* since the last keys were typed, without the carriage returns */
    size_t printed;
} terminal;

static inline int terminal_key(void *user)
{
    terminal *t = user;
    return *t->keys ? (uint8_t)*t->keys++ : S100_SERIAL_NOTHING;
}

static inline void terminal_print(void *user, uint8_t byte)
{
    terminal *t = user;
    if (byte != '\r' && t->printed + 1 < sizeof t->paper) {
        t->paper[t->printed++] = (char)byte;
        t->paper[t->printed] = '\0';
    }
    if (t->awaited && strstr(t->paper, t->awaited))
        s100_stop(t->machine.bus);
}

/* Types, and runs until the text awaited has been printed or the clocks are over. Returns what was printed.
 */
static inline const char *terminal_type(terminal *t, const char *keys, const char *awaited, uint64_t clocks)
{
    t->keys = keys;
    t->awaited = awaited;
    t->printed = 0;
    t->paper[0] = '\0';
    ck_assert_int_ge(s100_run(t->machine.bus, clocks), S100_OK);
    return t->paper;
}

/* The machine has a card in all banks at 0000H, and the program in it, ready to start. */
static inline void terminal_open(terminal *t, const char *cpu, const char *cards)
{
    *t = (terminal){.machine = rig_open("%s ram,size=16K %s serial,type=cromemco", cpu, cards), .keys = ""};
    const s100_serial_config cable = {
        .input = terminal_key, .output = terminal_print, .user = t, .lossless = true};
    ck_assert_int_eq(s100_serial_connect(t->machine.card, 0, &cable), S100_OK);
    ck_assert_int_eq(s100_load_file(t->machine.bus, MEMTEST, S100_NO_ADDRESS), S100_OK);
    ck_assert_int_eq(s100_cpu_set(t->machine.bus, S100_REG_PC, MEMTEST_START), S100_OK);
}

/* Answers the dialogue with one line, and leaves the test running. */
static inline void terminal_start(terminal *t, const char *line)
{
    terminal_type(t, line, NULL, MOMENT);
    ck_assert_str_eq(terminal_type(t, "\r", "\n", MOMENT), "\n");
}

static inline void terminal_break(const terminal *t, const char *fault)
{
    ck_assert_ptr_nonnull(s100_fault_add(t->machine.bus, "%s", fault));
}

/* Waits for the end of the first card's test, which must print this. */
#define ck_assert_verdict(t, text) ck_assert_str_eq(terminal_type(t, "", text, WHOLE_TEST), text)

#endif

/* A machine that runs the 16KZ memory test, with someone at its console. */
#ifndef TEST_16KZ_MEMTEST_H
#define TEST_16KZ_MEMTEST_H

#include <s100/image.h>
#include <s100/kit_check.h>

#include <string.h>

#include "support/rig.h"
#include "support/scenarios.h"
#include "support/terminal.h"

#define MEMTEST "examples/programs/memtest-16kz.hex"
#define HEADING "   -0- -1- -2- -3- -4- -5- -6- -7-\r\n"
#define GOOD_ROW(n) #n ": ... ... ... ... ... ... ... ...\r\n"
#define BAD_ROWS "1: ... PVD ... ... ... ... ... ...\r\n2: ... ... ... PVD ... ... ... ...\r\n"
#define MANUALS_PICTURE "(CARD C) (BANK 7)\r\n" HEADING GOOD_ROW(0) BAD_ROWS GOOD_ROW(3)

enum { MEMTEST_START = 0x0100, MOMENT = 2000000, WHOLE_TEST = 250000000 };

typedef struct memtest {
    rig machine;
    terminal console;
} memtest;

/* Types, and runs until the text awaited, or with none for all the clocks. Returns what was printed. */
static inline const char *memtest_type(memtest *t, const char *keys, const char *awaited, uint64_t clocks)
{
    t->console.typing = keys;
    t->console.length = 0;
    memset(t->console.printed, 0, sizeof t->console.printed);
    if (awaited)
        ck_assert(terminal_await(&t->console, awaited, clocks));
    else
        ck_assert_int_eq(s100_run(t->machine.bus, clocks), S100_OK);
    return t->console.printed;
}

/* The program is in static RAM at 0000H, and about to start. */
static inline void memtest_open(memtest *t, const char *cpu, const char *cards)
{
    t->machine = rig_open("%s ram,size=16K %s serial,type=cromemco", cpu, cards);
    terminal_connect(&t->console, t->machine.card, 0, true, "");
    ck_assert_int_eq(s100_load_file(t->machine.bus, MEMTEST, S100_NO_ADDRESS), S100_OK);
    ck_assert_int_eq(s100_cpu_set(t->machine.bus, S100_REG_PC, MEMTEST_START), S100_OK);
}

/* Answers the dialogue, and leaves the test running. */
static inline void memtest_start(memtest *t, const char *lines)
{
    memtest_type(t, lines, NULL, MOMENT);
    ck_assert_str_eq(memtest_type(t, "\r", "\r\n", MOMENT), "\r\n");
}

static inline void memtest_break(const memtest *t, const char *fault)
{
    ck_assert_ptr_nonnull(s100_fault_add(t->machine.bus, "%s", fault));
}

/* Waits for the end of a card's test, which must print just this. */
static inline void memtest_expect(memtest *t, const char *verdict)
{
    ck_assert_str_eq(memtest_type(t, "", verdict, WHOLE_TEST), verdict);
}

#endif

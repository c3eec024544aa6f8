/* Runs the bus test on a simulated Sorcerer that has one RAM card and one fault. */
#ifndef MACHINE_H
#define MACHINE_H

#include "printout.h"

#include <s100/s100.h>

/* The card holds this at power-on, so reading it back means that a cell was never written. */
enum { UNWRITTEN = 0xA5 };

enum { PROGRAM_SPACE = 0x1000 };

typedef struct machine {
    uint32_t internal_ram;
    uint32_t card_base, card_size;
    uint8_t program[PROGRAM_SPACE]; /* the user's copy, if program_size is not 0 */
    size_t program_size;
} machine;

/* The test goes round for ever. A lap is a pass, or the part of one that tests a single address. If the
 * first lap reads a cell that is not yet written, the later ones differ: they find what it left there. */
typedef struct run {
    printout printed;
    size_t last_lap; /* the index at which the last lap's lines begin */
    bool stalled;    /* the CPU stopped or lost its way, or the lines never settled */
    uint64_t clocks;
} run;

enum { WHOLE_PASS = 0 };

/* Runs one address, or a WHOLE_PASS, until its laps repeat. fault is a spec for s100_fault_add, or "" for
 * none. */
void machine_run(const machine *setup, const char *fault, uint16_t address, run *result);

/* The lines that are ever low, and those that are ever high, during a pass of a healthy machine. */
void machine_watch(const machine *setup, s100_pins *ever_low, s100_pins *ever_high);

/* Takes the user's copy of the test from a file. Complains on stderr. */
bool machine_load_program(machine *setup, const char *path);

bool machine_has_card_at(const machine *setup, uint16_t address);

#endif

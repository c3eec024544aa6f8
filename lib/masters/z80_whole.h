/* The Z80's instructions over whole bus cycles, for a cage in which some card has to know of each one, as dynamic RAM
 * does. The z80 card and any other Z80 host share this. */
#ifndef S100_MASTERS_Z80_WHOLE_H
#define S100_MASTERS_Z80_WHOLE_H

#include "masters/z80_signals.h"

/* Memory on the host's side of its data buffers. Cards see a cycle there and may lengthen it, but the byte
 * does not reach them, nor theirs the CPU. */
typedef struct host_page {
    uint8_t *bytes; /* NULL if the page is left to the bus */
    bool writable;
} host_page;

/* How the CPU reaches a page without s100_shortcut_cycle. */
typedef struct known_page {
    const uint8_t *read; /* plain bytes; or NULL */
    uint8_t *write;
    bool (*answer)(void *state, s100_cycle *cycle); /* or one card's call */
    void *state;
    uint8_t slot, waits;
    bool on_bus; /* else it is the host's own */
    bool learnt;
} known_page;

enum { Z80_LOGGED_CYCLES = 128 };

/* None of it is state. */
typedef struct z80_whole {
    /* The host sets these, and leaves the rest 0. */
    uint32_t upper_address;
    const host_page *own; /* 256 of them, or NULL */

    s100_shortcut *shortcut;
    uint64_t sync_limit; /* each instruction's first pSYNC comes before it; 0 once one cannot be finished */
    uint16_t handed_over;
    s100_cycle *declined;
    /* The cards have yet to hear of the log from untold on. The one in slot answered up to answered_end. */
    s100_cycle *untold, *answered_end;
    uint8_t slot;
    s100_cycle log[Z80_LOGGED_CYCLES];

    uint32_t generation; /* of the routes that pages stands for */
    known_page pages[256];
} z80_whole;

/* Call it when the host's own pages have changed. */
void s100_z80_forget_pages(z80_whole *whole);

/* Like s100_z80_run_instructions, but the cards learn of each memory cycle, and it stops at one that they decline. */
void s100_z80_run_whole_cycles(z80 *chip, z80_whole *whole, s100_shortcut *shortcut, int32_t trap);

#endif

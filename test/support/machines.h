/* A small working machine around each kind of card, for the tests of snapshots and of several instances.
 *
 * Each has 5AH at 0200H. With a CPU it runs a program that switches banks, and then for ever stores each
 * address's low byte in the page at 8000H, talks to the serial ports and takes interrupts. The committed
 * snapshots are of these machines, so they must stay as they are. */
#ifndef TEST_MACHINES_H
#define TEST_MACHINES_H

#include "rig.h"

enum { MACHINE_KINDS = 14, MACHINE_PAGE = 0x8000 };

typedef struct machine {
    rig rig;
    uint8_t page[256]; /* the memory of the callback slave, if there is one */
} machine;

/* "z80", "ram" and so on; also "master" and "slave". */
const char *machine_name(unsigned kind);
/* The cards alone, not yet powered. The machine must not move while it is open. */
void machine_open(machine *m, unsigned kind);
/* Loads the program, and runs until its first instruction is done. */
void machine_start(machine *m);
/* Starts a DMA block and a scripted read of the word at 8010H, where there are cards to do so. */
void machine_stir(machine *m);

#endif

/* The CPU of whichever host is the permanent master: z80, i8080 or sorcerer.
 *
 *     s100_cpu_set(bus, S100_REG_PC, 0x0100);
 *     if (s100_run_to(bus, 0x0005, 1000000) == S100_OK)
 *         s100_cpu_get(bus, S100_REG_DE, &de);
 *
 * The z80 card runs at 4 MHz, and drives A16-A23 low.
 *   pins=ieee       pSTVAL*, and sXTRQ* high
 *   pins=cromemco   phi1, pWAIT, MREQ* on pin 65, RFSH* on pin 66
 *   error=nmi       ERROR* reaches the NMI input
 *   mwrt=off        leaves MWRT to another card, as it does by itself with a front panel
 *
 * Assumed: an NMOS Zilog part. All registers but PC, I and R hold FFH at power-on. DO is FFH outside writes.
 * While the CPU has given up the bus, the card drives the last address and idle status until the disable
 * lines turn it off. A port's upper address byte is the Z80's own.
 * Not modelled: the special reset; the ZPU's power-on jump, wait jumpers and address mirror.
 */
#ifndef S100_CPU_H
#define S100_CPU_H

#include <s100/bus.h>

S100_BEGIN_C

typedef enum s100_register {
    S100_REG_PC,
    S100_REG_SP,
    S100_REG_AF,
    S100_REG_BC,
    S100_REG_DE,
    S100_REG_HL,
    S100_REG_IFF1, /* the 8080's INTE */
    S100_REG_HALTED,
    /* The rest are the Z80's. */
    S100_REG_IX,
    S100_REG_IY,
    S100_REG_AF_ALT,
    S100_REG_BC_ALT,
    S100_REG_DE_ALT,
    S100_REG_HL_ALT,
    S100_REG_I,
    S100_REG_R,
    S100_REG_IM,
    S100_REG_IFF2,
    S100_REG_WZ,
    S100_REG_Q,            /* the flags if the last instruction set them, else 0 */
    S100_REG_AFTER_EI,     /* the last instruction was EI */
    S100_REG_AFTER_LD_A_IR /* it was LD A,I or LD A,R */
} s100_register;

/* In the middle of an instruction, registers read as they were when it began. */
S100_API s100_status s100_cpu_get(s100_bus *bus, s100_register which, uint16_t *value);
/* Only between instructions, else S100_ERROR_BUSY. Setting PC ends a halt. Not from a callback. */
S100_API s100_status s100_cpu_set(s100_bus *bus, s100_register which, uint16_t value);

enum { S100_NEXT_INSTRUCTION = -2 };

/* Runs for at least one edge, until the CPU is about to fetch an instruction at address, or anywhere with
 * S100_NEXT_INSTRUCTION. S100_ERROR_TIMEOUT if max_clocks pass first. Not from a callback. */
S100_API s100_status s100_run_to(s100_bus *bus, int32_t address, uint64_t max_clocks);

S100_END_C

#endif

/* The scripted master: any bus cycle from C, for tests and for emulators that bring their own CPU.
 *
 *     s100_master *cpu = s100_master_plug(bus, NULL);
 *     s100_write(cpu, 0x4000, 0x5A);                       // a whole cycle ...
 *     assert(s100_read(cpu, 0x4000).data == 0x5A);
 *
 *     s100_begin(cpu, &(s100_request){.kind = S100_CYCLE_READ, .address = 0x4000});   // ... or edge by edge
 *     while (s100_state(bus) != S100_BS3)
 *         s100_step(bus);
 *     assert(s100_finish(cpu).data == 0x5A);
 *
 * Keys
 *   temporary=on        asks for the bus with HOLD* for each cycle, and is not the permanent master
 *   priority=0          0 to 15, on TMA0*-TMA3*; 15 wins
 *   exchange=auto       ieee, or exidy for the eight-edge sequence; auto is ieee only on an IEEE 696 bus
 *   timeout=1000000     clocks that a cycle may take, waiting for the bus included
 *   mwrt=off            a permanent master leaves MWRT to another card
 *
 * A cycle takes three clocks and its waits. As the permanent master it drives IEEE 696 pins at 4 MHz, grants
 * HOLD* between cycles, and carries on through RESET*. None of these calls is for use from a callback, but
 * for s100_begin, s100_master_busy, s100_master_keep_bus and s100_interrupts.
 */
#ifndef S100_MASTER_H
#define S100_MASTER_H

#include <s100/bus.h>

S100_BEGIN_C

typedef struct s100_master s100_master;

/* keys is a spec without the name, or NULL. The bus owns the master. NULL on failure. */
S100_API s100_master *s100_master_plug(s100_bus *bus, const char *keys);
S100_API s100_card *s100_master_card(const s100_master *master);

typedef struct s100_result {
    /* A time-out's message names the card that was not ready. After S100_STOPPED the cycle is still under way:
     * call s100_finish. */
    s100_status status;
    uint32_t waits; /* wait states; time spent waiting for the bus shows only in s100_clocks */

    uint16_t data;
    bool answered; /* a card drove the data lines; nothing on the bus acknowledges a write, so there false */
    bool word;     /* SIXTN* answered, and both bytes moved in one cycle */
    uint32_t reserved;
} s100_result;

/* Addresses have 24 bits, ports 16. */
S100_API s100_result s100_fetch(s100_master *master, uint32_t address);
S100_API s100_result s100_read(s100_master *master, uint32_t address);
S100_API s100_result s100_write(s100_master *master, uint32_t address, uint8_t value);
S100_API s100_result s100_in(s100_master *master, uint16_t port);
S100_API s100_result s100_out(s100_master *master, uint16_t port, uint8_t value);
/* An interrupt acknowledge cycle; data is the vector. */
S100_API s100_result s100_acknowledge(s100_master *master);
/* The low byte is the one at address. Two byte cycles if SIXTN* does not answer or the address is odd. */
S100_API s100_result s100_read16(s100_master *master, uint32_t address);
S100_API s100_result s100_write16(s100_master *master, uint32_t address, uint16_t value);

typedef struct s100_request {
    s100_cycle_kind kind; /* any; a halt acknowledge has no strobe, and idle is one clock of BSi */
    uint32_t address;
    uint16_t data;
    bool word;
    /* To make an illegal cycle: go on whatever RDY and XRDY say; or invert some of the master's outputs from
     * one edge of the cycle to another. Edges are 1 to 6, wait states count as edge 4, and 0 to 0 is all. */
    bool ignore_ready;
    s100_pins invert;
    uint8_t invert_from, invert_to;
    void *reserved[2];
} s100_request;

/* Queues a cycle, which starts on the next falling edge that finds the bus free. Moves no time. */
S100_API s100_status s100_begin(s100_master *master, const s100_request *request);
/* Whether it is still queued or under way; for a temporary master, until the bus is handed back. */
S100_API bool s100_master_busy(const s100_master *master);
/* Runs until it is done, if it is not, and returns its result. */
S100_API s100_result s100_finish(s100_master *master);

/* While true, a temporary master that has the bus keeps it between cycles, and a permanent one masks HOLD*.
 */
S100_API s100_status s100_master_keep_bus(s100_master *master, bool keep);

/* For an emulator: idles until s100_clocks reaches *clock. If the bus is already past that, because of waits
 * or DMA, sets *clock to the present. */
S100_API s100_status s100_catch_up(s100_master *master, uint64_t *clock);

enum { S100_WANTS_INT = 1, S100_WANTS_NMI = 2, S100_WANTS_HOLD = 4, S100_WANTS_RESET = 8 };

/* What the bus asks of the CPU. INT* and HOLD* are levels; a fall of NMI* or RESET* is reported once. */
S100_API unsigned s100_interrupts(s100_master *master);

S100_END_C

#endif

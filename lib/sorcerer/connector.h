/* The 50-pin connector: all that the computer and the Expansion Unit know of each other. It holds no state.
 * A set bit or a true is an asserted signal, whatever its level on the pin. */
#ifndef S100_SORCERER_CONNECTOR_H
#define S100_SORCERER_CONNECTOR_H

#include "chips/z80.h"

/* Which of the Sorcerer's own devices an address belongs to. */
enum { SELECT_RAM_OR_ROM = 1, SELECT_ROM_PAC = 2, SELECT_UP8K = 4, SELECT_PORT = 8 };

typedef struct connector {
    /* From the computer; but in DMA, BUSAK turns the address, MREQ, IORQ, RD and WR round. */
    uint16_t address;
    uint16_t control; /* the Z80's outputs */
    uint8_t selects;
    bool phi2, preset, reset_acknowledge;

    /* From the unit. */
    uint8_t requests; /* the Z80's inputs */
    bool data_enable, data_outward;

    uint8_t data; /* whichever way those two say; FFH if neither side drives it */
} connector;

static inline bool connector_has(const connector *cable, unsigned signals)
{
    return (cable->control & signals) == signals;
}

#endif

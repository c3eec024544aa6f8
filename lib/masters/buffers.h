/* The bus side that every permanent master's card has: output buffers that the four disable lines turn off,
 * the gate that makes MWRT, and the socket for a front panel's ribbon. */
#ifndef S100_MASTERS_BUFFERS_H
#define S100_MASTERS_BUFFERS_H

#include <s100/card.h>

#define BUFFERS_CONTROL_BITS \
    (S100_BIT(S100_PSYNC) | S100_BIT(S100_PDBIN) | S100_BIT(S100_PWR) | S100_BIT(S100_PHLDA))

#define BUFFERS_DISABLES \
    (S100_BIT(S100_ADSB) | S100_BIT(S100_DODSB) | S100_BIT(S100_SDSB) | S100_BIT(S100_CDSB))

/* Bits of the transfer word, by the line that disables them. */
typedef struct bus_buffers {
    uint64_t address, status, control;
    uint64_t always; /* clocks, MWRT and the like */
} bus_buffers;

static inline bus_buffers buffers_for(s100_era era)
{
    bus_buffers pins = {.address = 0xFFFF, .status = S100_STATUS_BITS, .control = BUFFERS_CONTROL_BITS};
    if (era == S100_ERA_IEEE) {
        pins.address = S100_ADDRESS_BITS;
        pins.status |= S100_BIT(S100_SXTRQ);
        pins.control |= S100_BIT(S100_PSTVAL);
    } else {
        pins.control |= S100_BIT(S100_PWAIT);
        pins.always = S100_BIT(S100_PHI1);
    }
    if (era == S100_ERA_ALTAIR)
        pins.status |= S100_BIT(S100_SSTACK);
    if (era == S100_ERA_CROMEMCO)
        pins.always |= S100_BIT(S100_MREQ) | S100_BIT(S100_RFSH);
    return pins;
}

/* Has the card woken by all that buffers_drive depends on. */
static inline s100_status buffers_wake(s100_card *card)
{
    return s100_card_wake_on(card, S100_WHEN_ALWAYS,
                             S100_PINS(S100_ADSB, S100_DODSB, S100_SDSB, S100_CDSB, S100_PWR, S100_SOUT));
}

static inline uint64_t buffers_enabled(const bus_buffers *pins, s100_pins now)
{
    if ((now.utility & BUFFERS_DISABLES) == BUFFERS_DISABLES)
        return pins->always | pins->address | S100_DO_BITS | pins->status | pins->control;
    return pins->always | (s100_has(now, S100_ADSB) ? pins->address : 0) |
           (s100_has(now, S100_DODSB) ? S100_DO_BITS : 0) | (s100_has(now, S100_SDSB) ? pins->status : 0) |
           (s100_has(now, S100_CDSB) ? pins->control : 0);
}

/* MWRT follows the bus's pWR* and sOUT, whoever drives them. */
static inline uint64_t buffers_mwrt(s100_pins now)
{
    return (now.transfer & (S100_BIT(S100_PWR) | S100_BIT(S100_SOUT))) ? 0 : S100_BIT(S100_MWRT);
}

/* Sets all of the card's outputs in the transfer word. It makes MWRT if that bit is in pins->always. */
static inline void buffers_drive(const bus_buffers *pins, uint64_t levels, s100_pins now, s100_outputs *out)
{
    const uint64_t enabled = buffers_enabled(pins, now);
    levels |= buffers_mwrt(now);
    out->low.transfer = enabled & ~levels;
    out->high.transfer = enabled & levels;
}

#endif

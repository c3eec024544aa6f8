/* What the plain cards (ram, rom and the callback slave) have in common: decoding, strobes and wait states.
 */
#ifndef S100_CARDS_PLAIN_SLAVE_H
#define S100_CARDS_PLAIN_SLAVE_H

#include <s100/card.h>

static inline bool status_is_memory_write(s100_pins lines)
{
    return s100_asserted(lines, S100_SWO) && !s100_asserted(lines, S100_SOUT);
}

/* A front panel's deposit counts: it comes during a fetch. */
static inline bool status_is_memory(s100_pins lines)
{
    return s100_asserted(lines, S100_SMEMR) || status_is_memory_write(lines);
}

static inline bool memory_write_strobe(s100_pins lines)
{
    return s100_asserted(lines, S100_PWR) || s100_asserted(lines, S100_MWRT);
}

static inline void wake_on_transfers(s100_card *card, bool with_waits)
{
    const uint64_t decoded = S100_ADDRESS_BITS | S100_STATUS_BITS | S100_BIT(S100_PHANTOM);
    s100_card_wake_on(card, S100_WHEN_STROBED, s100_group(S100_STROBE_BITS | S100_DO_BITS | decoded));
    if (with_waits)
        s100_card_wake_on(card, S100_WHEN_ADDRESSED, s100_group(S100_BIT(S100_PSYNC) | S100_STATUS_BITS));
}

/* Whether now is the moment to choose a cycle's wait states: as BS2 begins, when even an 8080's status is
 * valid. This runs the card's timer, and lets RDY go when the waits are over. */
static inline bool waits_are_due(s100_card *card, const s100_moment *at, s100_outputs *out)
{
    const bool counting = s100_has(out->low, S100_RDY);
    if (at->timer) {
        s100_pull_low(out, S100_RDY, false);
        return !counting && s100_asserted(at->now, S100_PSYNC);
    }
    if (!counting && s100_asserted(at->now, S100_PSYNC) && s100_any(s100_xor(at->before, at->now)))
        s100_card_wake_at(card, at->edge | 1);
    return false;
}

static inline void insert_waits(s100_card *card, const s100_moment *at, s100_outputs *out, uint32_t waits)
{
    if (waits) {
        s100_pull_low(out, S100_RDY, true);
        s100_card_wake_at(card, at->edge + 2 * (uint64_t)waits);
    }
}

#endif

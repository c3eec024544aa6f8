/* The parts of a round, shared by settle.c, settle_faults.c and edges.c. */
#ifndef S100_BUS_ROUNDS_H
#define S100_BUS_ROUNDS_H

#include "bus/backplane.h"

/* Deeper than any chain of gates across 48 cards. */
enum { MAX_ROUNDS = 256 };

/* Wakes the cards that care for the change in bus->moment, and goes on until the lines are quiet. */
void s100_run_rounds(s100_bus *bus);
/* The same, after outputs have changed. */
void s100_settle_lines(s100_bus *bus);
void s100_handle_events(s100_bus *bus);

void s100_report_misuse(s100_bus *bus, s100_card *card);
void s100_report_oscillation(s100_bus *bus, slot_set cards);

void s100_settle_with_faults(s100_bus *bus);
void s100_change_faults(s100_bus *bus);

BUS_INLINE void check_outputs(s100_bus *bus, s100_card *card)
{
    const s100_pins driven = s100_or(card->out.low, card->out.high);
    if (BUS_RARELY((driven.transfer & BUS_CLOCK_BITS) | (driven.utility & ~BUS_UTILITY_BITS)))
        s100_report_misuse(bus, card);
    note_driving(bus, card);
}

BUS_INLINE void call_card(s100_bus *bus, s100_card *card, const s100_moment *at)
{
    card->react(card->state, at, &card->out);
    check_outputs(bus, card);
}

BUS_INLINE void gather_others(s100_bus *bus)
{
    s100_pins low = {0, 0};
    FOR_EACH_BIT (rest, bus->driving)
        low = s100_or(low, first_card(bus, rest)->out.low);
    bus->others_low = low;
}

BUS_INLINE s100_pins resolve(const s100_bus *bus)
{
    const s100_pins low = s100_or(bus->lead->out.low, bus->others_low);
    return (s100_pins){~(low.transfer | bus->clocks_low), ~low.utility & BUS_UTILITY_BITS};
}

BUS_INLINE slot_set cards_addressed(const s100_bus *bus, uint64_t lines)
{
    const slot_set memory = cards_at_memory(bus, (uint32_t)lines);
    if (BUS_RARELY(lines & BUS_PORT_BITS))
        return memory | bus->by_port[lines & 0xFF];
    return memory;
}

BUS_INLINE bool either_strobed(s100_pins before, s100_pins now)
{
    return s100_strobed(now) || ((before.transfer ^ now.transfer) & S100_STROBE_BITS);
}

BUS_INLINE slot_set cards_watching(const s100_bus *bus, s100_pins lines)
{
    slot_set cards = 0;
    FOR_EACH_BIT (rest, lines.transfer)
        cards |= bus->watchers[lowest_bit(rest)];
    FOR_EACH_BIT (rest, lines.utility)
        cards |= bus->watchers[64 + lowest_bit(rest)];
    return cards;
}

BUS_INLINE slot_set cards_woken(const s100_bus *bus, s100_pins before, s100_pins now)
{
    const s100_pins changed = s100_xor(before, now);
    slot_set woken = cards_watching(bus, s100_and(changed, bus->watched_always));

    const unsigned when = S100_WHEN_ADDRESSED + either_strobed(before, now);
    const bool moved = changed.transfer & (S100_ADDRESS_BITS | BUS_PORT_BITS);
    FOR_EACH_BIT (rest,
                  cards_addressed(bus, now.transfer) | (moved ? cards_addressed(bus, before.transfer) : 0)) {
        if (s100_any(s100_and(changed, first_card(bus, rest)->wake[when])))
            woken |= rest & -rest;
    }
    return woken;
}

#endif

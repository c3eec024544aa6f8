/* An edge of the usual machine, in parts, shared by edges.c and stride.c. any_edge in edges.c is the reference. */
#ifndef S100_BUS_USUAL_H
#define S100_BUS_USUAL_H

#include "bus/rounds.h"

/* For wake_for_lead, on an edge. */
bool s100_wake_widely(s100_bus *bus);
/* What follows once the lines of an edge have settled: events, and probes. */
void s100_end_edge(s100_bus *bus);
void s100_show_to_later_probes(s100_bus *bus);
/* Returns whether the lead took any edges. */
bool s100_offer_stride(s100_bus *bus);

/* Only the permanent master follows a clock, it is no slave as well, and its address reaches the cards. */
static inline bool machine_is_usual(const s100_bus *bus)
{
    return bus->clocked == slot_bit(bus->lead->slot) && !bus->faulted && !bus->lead->decodes &&
           !(bus->others_low.transfer & S100_ADDRESS_BITS) && !s100_has(bus->watched[true], S100_CLOCK);
}

BUS_INLINE bool run_goes_on(const s100_bus *bus)
{
    const s100_outputs *lead = &bus->lead->out;
    return bus->moment.edge < bus->run_limit && bus->outcome == S100_OK &&
           lead->next_fetch != bus->run_goal && !(bus->stride.until_rest && lead->at_rest);
}

/* Takes in what a card has just answered, if no other drives anything. False if that needs a round of its own. */
BUS_INLINE bool take_lone_answer(s100_bus *bus, const s100_card *card, slot_set slot)
{
    const uint64_t driven = card->out.low.transfer | card->out.high.transfer;
    if (BUS_RARELY(((driven | bus->others_low.transfer) & bus->needs_a_round) | card->out.low.utility |
                   card->out.high.utility | bus->others_low.utility))
        return false;
    bus->driving = driven ? slot : 0;
    bus->others_low.transfer = card->out.low.transfer;
    bus->moment.now.transfer = ~(bus->lead->out.low.transfer | card->out.low.transfer | bus->clocks_low);
    return true;
}

/* The rounds that follow a change that the lead alone made to lines of the cycle, from low_before. Mostly they come to
 * one call of one memory card; widely does them if they may concern more. False if a utility line may have moved. */
BUS_INLINE bool wake_for_lead(s100_bus *bus, uint64_t low_before, bool (*widely)(s100_bus *bus))
{
    const uint64_t before = bus->moment.before.transfer;
    const uint64_t now = bus->moment.now.transfer;
    const uint64_t changed = before ^ now;
    /* By the lead's outputs, so that the host need not wait for the last card's answer to find the next card. */
    const uint32_t address = ~(uint32_t)bus->lead->out.low.transfer;
    const slot_set slot = (bus->by_page[~low_before >> 8 & 0xFF] | bus->by_page[address >> 8 & 0xFF]) &
                          bus->by_bank[address >> 16 & 0xFF];
    const slot_set involved = slot | bus->driving;
    if (BUS_RARELY((changed & bus->wakes_widely) || (now & BUS_PORT_BITS) || (involved & (involved - 1))))
        return widely(bus);
    if (BUS_RARELY(!slot))
        return true;
    s100_card *card = first_card(bus, slot);
    if (BUS_RARELY(!(changed & card->wakes_on_strobes))) {
        const unsigned when = S100_WHEN_ADDRESSED + either_strobed(s100_group(before), s100_group(now));
        if (!(changed & card->wake[when].transfer))
            return true;
    }

    card->react(card->state, &bus->moment, &card->out);
    if (take_lone_answer(bus, card, slot))
        return true;
    check_outputs(bus, card);
    s100_settle_lines(bus);
    return false;
}

BUS_INLINE void show_to_probes(s100_bus *bus)
{
    bus->probes->config.edge(bus->probes->config.user, bus, &bus->probed);
    if (BUS_RARELY(bus->probes->next))
        s100_show_to_later_probes(bus);
}

#endif

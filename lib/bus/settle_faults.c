/* Settling while a line fault acts. Cards may then see different levels, so each is woken by its own side of its
 * pins. */
#include "bus/rounds.h"

static s100_pins resolve_with_faults(const s100_bus *bus)
{
    s100_pins low = s100_group(bus->clocks_low);
    FOR_EACH_BIT (rest, bus->driving | slot_bit(bus->lead->slot)) {
        const s100_card *card = first_card(bus, rest);
        low = s100_or(low, s100_without(card->out.low, card->cut));
    }
    return s100_apply_faults(bus, (s100_pins){~low.transfer, ~low.utility & BUS_UTILITY_BITS});
}

static s100_pins card_side(const s100_card *card, s100_pins lines)
{
    return s100_or(s100_without(lines, card->cut), s100_without(card->cut, card->out.low));
}

/* Returns whether the card was woken. */
static inline bool show_card(s100_bus *bus, s100_card *card, s100_pins lines)
{
    const s100_pins before = card->seen;
    const s100_pins changed = s100_xor(before, lines);
    const slot_set slot = slot_bit(card->slot);
    const s100_pins watched = s100_or(card->wake[S100_WHEN_ALWAYS], card->wake[S100_WHEN_STROBED]);
    card->seen = lines;
    if (!(s100_has(changed, S100_PHI2) && (bus->clocked & slot)) &&
        !(s100_any(s100_and(changed, watched)) && (cards_woken(bus, before, lines) & slot)))
        return false;
    call_card(bus, card, &(s100_moment){.before = before, .now = lines, .edge = bus->moment.edge});
    return true;
}

/* The clocks come first and alone, even if a fault has tied another line to them. */
static inline bool show_clocks_then_rest(s100_bus *bus, s100_card *card, s100_pins lines)
{
    const uint64_t ticks = (card->seen.transfer ^ lines.transfer) & BUS_CLOCK_BITS;
    const bool by_clock = ticks && show_card(bus, card, s100_xor(card->seen, s100_group(ticks)));
    return (s100_any(s100_xor(card->seen, lines)) && show_card(bus, card, lines)) || by_clock;
}

void s100_settle_with_faults(s100_bus *bus)
{
    for (unsigned rounds = 1;; rounds++) {
        bus->moment.before = bus->moment.now;
        bus->moment.now = resolve_with_faults(bus);
        slot_set woken = 0;
        FOR_EACH_BIT (rest, every_card(bus)) {
            s100_card *card = first_card(bus, rest);
            if (show_clocks_then_rest(bus, card, card_side(card, bus->moment.now)))
                woken |= slot_bit(card->slot);
        }
        if (woken && rounds == MAX_ROUNDS)
            s100_report_oscillation(bus, woken);
        if (!woken || rounds == MAX_ROUNDS)
            break;
    }
    gather_others(bus);
}

void s100_change_faults(s100_bus *bus)
{
    if (!bus->faulted) {
        FOR_EACH_BIT (rest, every_card(bus))
            first_card(bus, rest)->seen = bus->moment.now;
    }
    s100_update_faults(bus);
    s100_settle_with_faults(bus);
    bus->faulted = s100_any_line_fault_acts(bus);
}

void s100_adopt_outputs(s100_bus *bus)
{
    bus->driving = bus->touched = 0;
    FOR_EACH_BIT (rest, every_card(bus) | slot_bit(0))
        note_driving(bus, first_card(bus, rest));
    s100_update_faults(bus);
    bus->faulted = s100_any_line_fault_acts(bus);
    bus->probed.now = bus->moment.before = bus->moment.now = resolve_with_faults(bus);
    FOR_EACH_BIT (rest, every_card(bus))
        first_card(bus, rest)->seen = card_side(first_card(bus, rest), bus->moment.now);
    gather_others(bus);
    bus->next_event = 0;
    s100_forget_routes(bus);
}

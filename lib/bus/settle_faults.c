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
static bool show_card(s100_bus *bus, s100_card *card, s100_pins lines)
{
    const s100_moment at = {.before = card->seen, .now = lines, .edge = bus->moment.edge};
    card->seen = lines;
    if (!s100_any(s100_xor(at.before, at.now)))
        return false;
    const slot_set clocked = s100_changed(&at, S100_PHI2) ? bus->clocked : 0;
    const bool woken = (clocked | cards_woken(bus, at.before, at.now)) & slot_bit(card->slot);
    if (woken)
        call_card(bus, card, &at);
    return woken;
}

void s100_settle_with_faults(s100_bus *bus)
{
    const s100_pins clocks = s100_group(BUS_CLOCK_BITS);
    for (unsigned rounds = 1;; rounds++) {
        bus->moment.before = bus->moment.now;
        bus->moment.now = resolve_with_faults(bus);
        slot_set woken = 0;
        FOR_EACH_BIT (rest, every_card(bus)) {
            /* The clocks come first and alone, even if a fault has tied another line to them. */
            s100_card *card = first_card(bus, rest);
            const s100_pins lines = card_side(card, bus->moment.now);
            const bool by_clock =
                show_card(bus, card, s100_or(s100_without(card->seen, clocks), s100_and(lines, clocks)));
            if (show_card(bus, card, lines) || by_clock)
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

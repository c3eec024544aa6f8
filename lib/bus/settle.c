/* Settling: cards react in rounds until the lines are quiet, and then timers fire. */
#include "bus/rounds.h"
#include "bus/text.h"

void s100_end_run(s100_bus *bus, s100_status outcome)
{
    if (bus->outcome >= S100_OK)
        bus->outcome = outcome;
    bus->next_event = 0;
}

void s100_report_misuse(s100_bus *bus, s100_card *card)
{
    const s100_pins forbidden = {BUS_CLOCK_BITS, ~BUS_UTILITY_BITS};
    s100_release(&card->out, forbidden);
    s100_end_run(bus, s100_fail(bus, S100_ERROR_CARD,
                                "clock %llu: %s drives phi2, CLOCK or a pin that does not exist",
                                (unsigned long long)s100_clock_of(bus->moment.edge), card->label));
}

void s100_report_oscillation(s100_bus *bus, slot_set cards)
{
    if (bus->outcome < S100_OK)
        return;
    char names[200] = "";
    char labels[200] = "";
    const s100_pins moving = s100_xor(bus->moment.before, bus->moment.now);
    for (int line = 0; line < S100_LINE_COUNT; line++)
        if (s100_has(moving, (s100_line)line))
            text_append(names, sizeof names, ", ", s100_line_describe(line)->name);
    FOR_EACH_BIT (rest, cards)
        text_append(labels, sizeof labels, ", ", first_card(bus, rest)->label);
    s100_end_run(bus, s100_fail(bus, S100_ERROR_CARD, "clock %llu: the bus never settles: %s keeps waking %s",
                                (unsigned long long)s100_clock_of(bus->moment.edge),
                                *names ? names : "a timer", labels));
}

/* Moves on to the lines that the outputs now give. False if no card anywhere cares for the change. */
BUS_INLINE bool next_round(s100_bus *bus)
{
    gather_others(bus);
    const s100_pins before = bus->moment.now;
    const s100_pins now = resolve(bus);
    bus->moment.before = before;
    bus->moment.now = now;
    return s100_any(s100_and(s100_xor(before, now), bus->watched[s100_strobed(before)]));
}

void s100_run_rounds(s100_bus *bus)
{
    unsigned rounds = 0;
    do {
        const slot_set woken = cards_woken(bus, bus->moment.before, bus->moment.now);
        if (!woken)
            return;
        if (BUS_RARELY(++rounds == MAX_ROUNDS)) {
            s100_report_oscillation(bus, woken);
            return;
        }
        FOR_EACH_BIT (rest, woken)
            call_card(bus, first_card(bus, rest), &bus->moment);
    } while (next_round(bus));
}

void s100_settle_lines(s100_bus *bus)
{
    if (bus->faulted)
        s100_settle_with_faults(bus);
    else if (next_round(bus))
        s100_run_rounds(bus);
}

/* Takes the timers that are due, and finds the next event. */
static slot_set expire_timers(s100_bus *bus)
{
    slot_set due = 0;
    bus->next_event = bus->next_fault_change;
    FOR_EACH_BIT (rest, bus->timed) {
        s100_card *card = first_card(bus, rest);
        if (card->timer <= bus->moment.edge) {
            due |= slot_bit(card->slot);
            card->timer = S100_NEVER;
        }
        if (card->timer == S100_NEVER)
            bus->timed &= ~slot_bit(card->slot);
        else if (card->timer < bus->next_event)
            bus->next_event = card->timer;
    }
    return due;
}

/* What follows once an edge has settled: faults that come or go, timers, and cards touched from outside. */
void s100_handle_events(s100_bus *bus)
{
    for (unsigned rounds = 1; bus->next_event <= bus->moment.edge; rounds++) {
        if (bus->next_fault_change <= bus->moment.edge)
            s100_change_faults(bus);
        const slot_set due = expire_timers(bus);
        const slot_set woken = due | bus->touched;
        bus->lead_touched |= (bus->touched & slot_bit(bus->lead->slot)) != 0;
        bus->touched = 0;
        if (rounds == MAX_ROUNDS) {
            s100_report_oscillation(bus, woken);
            return;
        }
        FOR_EACH_BIT (rest, woken) {
            s100_card *card = first_card(bus, rest);
            const s100_pins lines = bus->faulted ? card->seen : bus->moment.now;
            const s100_moment at = {
                .before = lines, .now = lines, .edge = bus->moment.edge, .timer = due & slot_bit(card->slot)};
            call_card(bus, card, &at);
        }
        s100_settle_lines(bus);
    }
}

void s100_settle(s100_bus *bus)
{
    bus->next_event = 0;
    s100_handle_events(bus);
}

void s100_resolve_quietly(s100_bus *bus)
{
    gather_others(bus);
    bus->moment.before = bus->moment.now = resolve(bus);
}

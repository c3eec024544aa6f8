/* Faults at work: when each acts, and what it does to the lines. */
#include "bus/backplane.h"

/* A function of the seed and the clock alone, so that a restored run flickers as the original did. */
static bool drawn(const s100_fault *fault, uint64_t clock)
{
    uint64_t mixed = (clock + 1) * UINT64_C(0x9E3779B97F4A7C15) + fault->seed * UINT64_C(0xD1342543DE82EF95);
    for (unsigned pass = 0; pass < 2; pass++)
        mixed = (mixed ^ mixed >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return (mixed >> 32) % 100 < fault->chance;
}

static uint64_t next_change(const s100_fault *fault, uint64_t clock)
{
    if (clock < fault->from)
        return fault->from;
    if (clock >= fault->until)
        return S100_NEVER;
    return fault->chance < 100 ? clock + 1 : fault->until;
}

static s100_pins acting_pins(const s100_bus *bus, fault_kind kind)
{
    s100_pins pins = s100_group(0);
    for (const s100_fault *fault = bus->faults; fault; fault = fault->next)
        if (fault->acting && fault->kind == kind)
            pins = s100_or(pins, fault->pins);
    return pins;
}

/* Every line that a chain of bridges joins to one of these. */
static s100_pins spread(const s100_bus *bus, s100_pins pins)
{
    for (bool grew = true; grew;) {
        grew = false;
        for (const s100_fault *fault = bus->faults; fault; fault = fault->next) {
            if (fault->acting && fault->kind == FAULT_BRIDGE && s100_any(s100_and(fault->pins, pins)) &&
                s100_any(s100_without(fault->pins, pins))) {
                pins = s100_or(pins, fault->pins);
                grew = true;
            }
        }
    }
    return pins;
}

void s100_update_faults(s100_bus *bus)
{
    const uint64_t clock = s100_clock_of(bus->moment.edge);
    FOR_EACH_BIT (rest, every_card(bus))
        first_card(bus, rest)->cut = s100_group(0);
    bus->next_fault_change = S100_NEVER;
    for (s100_fault *fault = bus->faults; fault; fault = fault->next) {
        if (fault->kind == FAULT_CHIP)
            continue;
        fault->acting = clock >= fault->from && clock < fault->until && drawn(fault, clock);
        if (fault->acting && fault->kind == FAULT_OPEN)
            fault->card->cut = s100_or(fault->card->cut, fault->pins);
        const uint64_t change = next_change(fault, clock);
        if (change != S100_NEVER && 2 * change + 1 < bus->next_fault_change)
            bus->next_fault_change = 2 * change + 1;
    }
    bus->bridged = acting_pins(bus, FAULT_BRIDGE);
    bus->stuck_high = spread(bus, acting_pins(bus, FAULT_STUCK_HIGH));
    bus->stuck_low = spread(bus, acting_pins(bus, FAULT_STUCK_LOW));
}

bool s100_any_line_fault_acts(const s100_bus *bus)
{
    const s100_fault *fault = bus->faults;
    while (fault && !fault->acting)
        fault = fault->next;
    return fault != NULL;
}

/* A short to a supply beats any driver, and a short to ground beats that. */
s100_pins s100_apply_faults(const s100_bus *bus, s100_pins lines)
{
    const s100_pins all = {UINT64_MAX, BUS_UTILITY_BITS};
    s100_pins low = s100_without(all, lines);
    if (s100_any(s100_and(low, bus->bridged)) && s100_any(s100_and(lines, bus->bridged)))
        low = spread(bus, low);
    return s100_without(all, s100_or(s100_without(low, bus->stuck_high), bus->stuck_low));
}

static s100_status faults_changed(s100_bus *bus, s100_card *card)
{
    bus->next_fault_change = 0;
    s100_forget_routes(bus);
    s100_enter(bus, "s100_fault");
    if (card)
        bus->touched |= slot_bit(card->slot);
    s100_settle(bus);
    return s100_leave(bus);
}

s100_fault *s100_fault_install(s100_bus *bus, const s100_fault *model)
{
    unsigned count = 0;
    for (const s100_fault *other = bus->faults; other; other = other->next)
        count++;
    if (count == S100_MAX_FAULTS) {
        s100_fail(bus, S100_ERROR_INPUT, "a bus has at most %d faults", S100_MAX_FAULTS);
        return NULL;
    }
    s100_fault *fault = s100_allocate(bus, sizeof *fault);
    if (!fault)
        return NULL;
    *fault = *model;
    fault->bus = bus;
    fault->chip.chip = fault->chip_name;

    s100_make_live(bus);
    if (fault->kind == FAULT_CHIP &&
        fault->card->type->set_fault(fault->card->state, &fault->chip, true) != S100_OK) {
        s100_free(bus, fault);
        return NULL;
    }
    fault->next = bus->faults;
    bus->faults = fault;
    faults_changed(bus, fault->card);
    return fault;
}

s100_status s100_fault_remove(s100_fault *fault)
{
    s100_bus *bus = fault ? fault->bus : NULL;
    const s100_status status = s100_require_idle(bus, "s100_fault_remove");
    if (!bus || status != S100_OK)
        return status;
    s100_make_live(bus);
    s100_fault **link = &bus->faults;
    while (*link != fault)
        link = &(*link)->next;
    *link = fault->next;

    s100_card *card = fault->card;
    if (fault->kind == FAULT_CHIP)
        card->type->set_fault(card->state, &fault->chip, false);
    s100_free(bus, fault);
    return faults_changed(bus, card);
}

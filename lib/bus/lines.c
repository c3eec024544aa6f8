/* Looking at the lines, and driving them by hand. */
#include "bus/backplane.h"

s100_pins s100_lines(s100_bus *bus)
{
    if (!bus)
        return s100_group(0);
    s100_make_live(bus);
    return bus->moment.now;
}

static slot_set drivers_now(s100_bus *bus)
{
    s100_make_live(bus);
    return bus->driving | slot_bit(bus->lead->slot) | slot_bit(0);
}

/* What reaches the bus from one slot. */
static s100_outputs reaching_bus(const s100_bus *bus, const s100_card *card)
{
    s100_outputs out = {.low = s100_without(card->out.low, card->cut),
                        .high = s100_without(card->out.high, card->cut)};
    if (card == &bus->backplane)
        s100_drive(&out, s100_group(BUS_CLOCK_BITS), s100_group(~bus->clocks_low));
    return out;
}

static s100_moment survey(s100_bus *bus)
{
    s100_moment found = {.state = S100_BSI};
    if (bus) {
        s100_make_live(bus);
        survey_drivers(bus, &found);
    }
    return found;
}

s100_pins s100_floating(s100_bus *bus)
{
    return survey(bus).floating;
}

s100_pins s100_contended(s100_bus *bus)
{
    return survey(bus).contended;
}

uint64_t s100_drivers(s100_bus *bus, s100_pins pins, s100_level level)
{
    slot_set drivers = 0;
    FOR_EACH_BIT (rest, bus ? drivers_now(bus) : 0) {
        const s100_outputs one = reaching_bus(bus, first_card(bus, rest));
        if ((level != S100_HIGH && s100_any(s100_and(one.low, pins))) ||
            (level != S100_LOW && s100_any(s100_and(one.high, pins))))
            drivers |= slot_bit(lowest_bit(rest));
    }
    return drivers;
}

s100_card *s100_current_master(s100_bus *bus)
{
    FOR_EACH_BIT (rest, bus ? drivers_now(bus) : 0) {
        if (first_card(bus, rest)->out.has_bus)
            return first_card(bus, rest);
    }
    return s100_permanent_master(bus);
}

s100_bus_state s100_state(s100_bus *bus)
{
    return survey(bus).state;
}

const char *s100_state_name(s100_bus_state state)
{
    static const char *const names[] = {"BSi", "BS1", "BS2", "BSw", "BS3"};
    return (unsigned)state <= S100_BS3 ? names[state] : "BS?";
}

static s100_status check_hand(s100_bus *bus, s100_line line)
{
    if (!bus)
        return S100_ERROR_INPUT;
    if (!s100_line_describe(line))
        return s100_fail(bus, S100_ERROR_INPUT, "there is no line %d", (int)line);
    if (s100_pin(line).transfer & BUS_CLOCK_BITS)
        return s100_fail(bus, S100_ERROR_INPUT,
                         "phi2 and CLOCK cannot be driven by hand; add a fault instead");
    if (bus->creating)
        return s100_require_idle(bus, "s100_set_line");
    return S100_OK;
}

s100_status s100_set_line(s100_bus *bus, s100_line line, s100_level level)
{
    const s100_status status = check_hand(bus, line);
    if (status != S100_OK)
        return status;
    if ((unsigned)level > S100_FLOATING)
        return s100_fail(bus, S100_ERROR_INPUT, "there is no level %d", (int)level);

    const bool from_callback = bus->busy;
    if (!from_callback)
        s100_enter(bus, "s100_set_line");
    s100_outputs *hand = &bus->backplane.out;
    s100_release(hand, s100_pin(line));
    if (level != S100_FLOATING)
        s100_drive(hand, s100_pin(line), level == S100_HIGH ? s100_pin(line) : s100_group(0));
    note_driving(bus, &bus->backplane);
    if (from_callback) {
        bus->next_event = bus->shortcut.horizon = 0;
        return S100_OK;
    }
    s100_settle(bus);
    return s100_leave(bus);
}

s100_status s100_pulse(s100_bus *bus, s100_line line, uint64_t clocks)
{
    s100_status status = s100_require_idle(bus, "s100_pulse");
    if (status == S100_OK)
        status = check_hand(bus, line);
    if (status != S100_OK)
        return status;
    /* RDY and XRDY act when low, although their names are active high. */
    const bool low = ((unsigned)line & S100_ACTIVE_LOW) || line == S100_RDY || line == S100_XRDY;
    status = s100_set_line(bus, line, low ? S100_LOW : S100_HIGH);
    if (status == S100_OK)
        status = s100_run(bus, clocks);
    const s100_status released = s100_set_line(bus, line, S100_FLOATING);
    return status != S100_OK ? status : released;
}

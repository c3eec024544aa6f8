/* Edges of phi2. any_edge is the reference; usual_edge and stride.c do the same for the usual machine, faster. */
#include "bus/usual.h"

static void any_edge(s100_bus *bus, uint64_t clocks_low)
{
    const uint64_t toggles = bus->clocks_low ^ clocks_low;
    bus->clocks_low = clocks_low;
    if (!bus->faulted) {
        bus->moment.before = bus->moment.now;
        bus->moment.now.transfer ^= toggles;
        slot_set woken = bus->clocked;
        if (toggles & bus->watched[true].transfer)
            woken |= cards_woken(bus, bus->moment.before, bus->moment.now);
        FOR_EACH_BIT (rest, woken)
            call_card(bus, first_card(bus, rest), &bus->moment);
    }
    s100_settle_lines(bus);
}

/* Returns whether the utility lines stayed as they were, and the address the lead's own. */
static BUS_APART bool run_rounds_steadily(s100_bus *bus)
{
    const uint64_t utility = bus->moment.now.utility;
    s100_run_rounds(bus);
    return bus->moment.now.utility == utility && !(bus->others_low.transfer & S100_ADDRESS_BITS);
}

/* Mostly the cause is pWR*, which wakes the lead as well as the memory card, to make MWRT. */
BUS_APART bool s100_wake_widely(s100_bus *bus)
{
    s100_moment *moment = &bus->moment;
    s100_card *lead = bus->lead;
    const uint64_t lines = moment->now.transfer;
    const uint64_t pwr = S100_BIT(S100_PWR);
    const uint64_t changed = moment->before.transfer ^ lines;
    const slot_set slot = cards_at_memory(bus, (uint32_t)lines);
    if ((changed & (bus->wakes_widely | S100_ADDRESS_BITS)) != pwr || (lines & BUS_PORT_BITS) ||
        bus->driving || bus->watchers[S100_PWR & S100_LINE_INDEX] != bus->clocked || !slot ||
        (slot & (slot - 1)) || !(first_card(bus, slot)->wakes_on_strobes & pwr))
        return run_rounds_steadily(bus);

    s100_card *card = first_card(bus, slot);
    const uint64_t lead_utility = lead->out.low.utility;
    lead->react(lead->state, moment, &lead->out);
    card->react(card->state, moment, &card->out);
    if (BUS_RARELY(lead->out.low.utility != lead_utility || !take_lone_answer(bus, card, slot))) {
        check_outputs(bus, lead);
        check_outputs(bus, card);
        s100_settle_lines(bus);
        return false;
    }
    moment->before.transfer = lines;
    return wake_for_lead(bus, ~lines, run_rounds_steadily);
}

BUS_INLINE void usual_edge(s100_bus *bus)
{
    s100_card *lead = bus->lead;
    s100_moment *moment = &bus->moment;
    const uint64_t lead_utility = lead->out.low.utility;
    const uint64_t clocks_low = clocks_low_at(bus, ++moment->edge);
    moment->before = moment->now;
    moment->now.transfer ^= bus->clocks_low ^ clocks_low;
    bus->clocks_low = clocks_low;
    lead->react(lead->state, moment, &lead->out);
    if (BUS_RARELY(lead->out.low.utility != lead_utility)) {
        s100_settle_lines(bus);
        return;
    }
    const uint64_t before = moment->now.transfer;
    const uint64_t now = ~(lead->out.low.transfer | bus->others_low.transfer | clocks_low);
    moment->before.transfer = before;
    moment->now.transfer = now;
    if ((before ^ now) & bus->watched[s100_strobed(moment->before)].transfer)
        wake_for_lead(bus, ~before, s100_wake_widely);
}

void s100_timeless_edge(s100_bus *bus)
{
    any_edge(bus, bus->clocks_low ^ S100_BIT(S100_PHI2));
    s100_handle_events(bus);
}

void s100_show_to_later_probes(s100_bus *bus)
{
    for (const s100_probe *probe = bus->probes->next; probe; probe = probe->next)
        probe->config.edge(probe->config.user, bus, &bus->probed);
}

void s100_end_edge(s100_bus *bus)
{
    if (BUS_RARELY(bus->next_event <= bus->moment.edge))
        s100_handle_events(bus);
    if (!bus->probes)
        return;
    s100_moment *at = &bus->probed;
    at->before = at->now;
    at->now = bus->moment.now;
    at->edge = bus->moment.edge;
    survey_drivers(bus, at);
    show_to_probes(bus);
    if (BUS_RARELY(bus->next_event <= bus->moment.edge))
        s100_handle_events(bus);
}

void s100_run_edges(s100_bus *bus, uint64_t limit, int32_t stop_at, bool stop_at_rest)
{
    const s100_card_type *type = bus->lead->type;
    const bool strides = limit && type && type->host && type->host->stride;
    bus->run_limit = limit;
    bus->run_goal = stop_at == S100_NO_FETCH ? INT32_MIN : stop_at;
    bus->stride = (s100_stride){.shown = &bus->moment, .stop_at = stop_at, .until_rest = stop_at_rest};
    do {
        bus->probed.sampled = bus->moment.now;
        if (!machine_is_usual(bus))
            any_edge(bus, clocks_low_at(bus, ++bus->moment.edge));
        else if (strides && s100_offer_stride(bus))
            continue;
        else
            usual_edge(bus);
        s100_end_edge(bus);
    } while (run_goes_on(bus));
}

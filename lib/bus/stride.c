/* The bus's side of a stride (shortcut.h): the permanent master runs the loop, and shows the edges that matter.
 * With no probe those are the few that may wake a card. A probe must see all, but on most only the lead has moved. */
#include "bus/usual.h"

/* Keeps what the other cards add to a probe's moment, for as long as none of them is woken. */
BUS_INLINE void survey_others(s100_bus *bus)
{
    const driver_survey others = survey_all_but_lead(bus, false);
    const s100_outputs *lead = &bus->lead->out;
    const uint64_t high = lead->high.utility | others.high.utility;
    bus->probed.floating.utility = bus->moment.now.utility & ~high;
    bus->probed.contended.utility = (lead->low.utility | others.low.utility) & high;
    bus->others_high = others.high.transfer;
    bus->published_state = &others.master->out.state;
    bus->wakes_any = bus->watched[s100_strobed(bus->moment.now)].transfer;
}

/* False if probes have yet to see some change, which takes an ordinary edge. */
static bool plan_stride(s100_bus *bus)
{
    const uint64_t due = bus->next_event < bus->run_limit ? bus->next_event : bus->run_limit;
    bus->stride.due = bus->probes ? 0 : due;
    bus->probed_until = bus->probes ? due : 0;
    bus->stride.watched = bus->watched_at[s100_strobed(bus->moment.now)];
    if (!bus->probes)
        return true;
    if (s100_any(s100_xor(bus->probed.now, bus->moment.now)))
        return false;
    bus->probed.before = bus->probed.sampled = bus->moment.now;
    survey_others(bus);
    return true;
}

/* Returns whether the stride goes on. */
static BUS_APART bool review_stride(s100_bus *bus, bool probed_already)
{
    bus->lead_touched = false;
    if (probed_already)
        s100_handle_events(bus);
    else
        s100_end_edge(bus);
    return run_goes_on(bus) && machine_is_usual(bus) && !bus->lead_touched &&
           bus->stride_utility == bus->moment.now.utility && plan_stride(bus);
}

/* Moves on to an edge. Returns the lines that the clocks and the other cards pull low there. */
BUS_INLINE uint64_t come_to_edge(s100_bus *bus, uint64_t edge)
{
    bus->moment.edge = edge;
    bus->clocks_low = clocks_low_at(bus, edge);
    return bus->others_low.transfer | bus->clocks_low;
}

/* Returns whether the edge was plain: it can have changed nothing that would end the stride. */
BUS_INLINE bool settle_edge(s100_bus *bus, uint64_t edge, uint64_t low_before)
{
    const uint64_t others = come_to_edge(bus, edge);
    bus->moment.before = (s100_pins){~(low_before | others), bus->moment.now.utility};
    bus->moment.now.transfer = ~(bus->lead->out.low.transfer | others);
    return wake_for_lead(bus, low_before, s100_wake_widely);
}

static BUS_APART bool show_eventful_edge(s100_bus *bus, uint64_t edge, uint64_t low_before)
{
    bus->probed.sampled = bus->moment.now;
    settle_edge(bus, edge, low_before);
    return review_stride(bus, false);
}

static BUS_APART bool show_watched_edge(s100_bus *bus, uint64_t edge, uint64_t low_before)
{
    if (BUS_RARELY(!settle_edge(bus, edge, low_before) || bus->next_event < bus->stride.due))
        return review_stride(bus, false);
    bus->stride.watched = bus->watched_at[s100_strobed(bus->moment.now)];
    return true;
}

/* The utility word is as survey_others left it. */
BUS_INLINE bool probe_edge(s100_bus *bus, uint64_t edge)
{
    const uint64_t now = bus->moment.now.transfer;
    const s100_outputs *lead = &bus->lead->out;
    const uint64_t high = lead->high.transfer | bus->others_high;
    s100_moment *at = &bus->probed;
    at->before.transfer = at->sampled.transfer = at->now.transfer;
    at->now.transfer = now;
    at->edge = edge;
    at->floating.transfer = now & ~(high | BUS_CLOCK_BITS);
    at->contended.transfer = high & ~now;
    at->state = *bus->published_state;
    show_to_probes(bus);
    return BUS_RARELY(bus->next_event < bus->probed_until) ? review_stride(bus, true) : true;
}

static BUS_APART bool just_probe(s100_bus *bus, uint64_t edge)
{
    bus->moment.now.transfer = ~(bus->lead->out.low.transfer | come_to_edge(bus, edge));
    return probe_edge(bus, edge);
}

static BUS_APART bool wake_and_probe(s100_bus *bus, uint64_t edge, uint64_t low_before)
{
    if (BUS_RARELY(!settle_edge(bus, edge, low_before) || bus->next_event < bus->probed_until)) {
        bus->probed.sampled = bus->probed.now;
        return review_stride(bus, false);
    }
    survey_others(bus);
    return probe_edge(bus, edge);
}

bool s100_stride_show(s100_stride *stride, uint64_t edge, uint64_t low_before)
{
    if (BUS_RARELY(!stride))
        return false;
    s100_bus *bus = (s100_bus *)(void *)((char *)stride - offsetof(s100_bus, stride));
    if (edge < stride->due)
        return show_watched_edge(bus, edge, low_before);
    const s100_outputs *lead = &bus->lead->out;
    if (BUS_RARELY(edge >= bus->probed_until || lead->next_fetch == bus->run_goal))
        return show_eventful_edge(bus, edge, low_before);
    if ((low_before ^ lead->low.transfer) & bus->wakes_any)
        return wake_and_probe(bus, edge, low_before);
    return just_probe(bus, edge);
}

bool s100_offer_stride(s100_bus *bus)
{
    s100_card *lead = bus->lead;
    const uint64_t edge = bus->moment.edge;
    bus->stride_utility = bus->moment.now.utility;
    if (plan_stride(bus))
        lead->type->host->stride(lead->state, &bus->stride, &lead->out);
    return bus->moment.edge != edge;
}

/* Edges of phi2. any_edge is the reference; the rest of this file is the same for the usual machine, faster. */
#include "bus/rounds.h"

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

/* Only the permanent master follows a clock, it is no slave as well, and its address reaches the cards. */
static bool machine_is_usual(const s100_bus *bus)
{
    return bus->clocked == slot_bit(bus->lead->slot) && !bus->faulted && !bus->lead->decodes &&
           !(bus->others_low.transfer & S100_ADDRESS_BITS) && !s100_has(bus->watched[true], S100_CLOCK);
}

BUS_INLINE bool lead_ends_run(const s100_card *lead, int32_t wanted_fetch, bool stop_at_rest)
{
    return (wanted_fetch != S100_NO_FETCH && lead->out.next_fetch == wanted_fetch) ||
           (stop_at_rest && lead->out.at_rest);
}

/* Returns whether the utility lines stayed as they were, and the address the lead's own. */
static BUS_APART bool run_rounds_steadily(s100_bus *bus)
{
    const uint64_t utility = bus->moment.now.utility;
    s100_run_rounds(bus);
    return bus->moment.now.utility == utility && !(bus->others_low.transfer & S100_ADDRESS_BITS);
}

/* The rounds that follow an edge on which the lead alone changed lines of the cycle. Mostly they come to one
 * call of one memory card, with no other driving anything. False if a utility line may have moved. */
BUS_INLINE bool wake_for_lead(s100_bus *bus, uint64_t before, uint64_t now)
{
    const uint64_t changed = before ^ now;
    slot_set slot = cards_at_memory(bus, (uint32_t)now);
    if ((uint32_t)changed & 0xFFFF00)
        slot |= cards_at_memory(bus, (uint32_t)before);
    const slot_set involved = slot | bus->driving;
    const uint64_t port = (before | now) & (S100_BIT(S100_SINP) | S100_BIT(S100_SOUT));
    if (BUS_RARELY(port || (changed & bus->watched_always.transfer) || (involved & (involved - 1))))
        return run_rounds_steadily(bus);
    if (!slot)
        return true;
    s100_card *card = first_card(bus, slot);
    if (BUS_RARELY(!(changed & S100_STROBE_BITS & card->wake[S100_WHEN_STROBED].transfer))) {
        const unsigned when = S100_WHEN_ADDRESSED + either_strobed(s100_group(before), s100_group(now));
        if (!(changed & card->wake[when].transfer))
            return true;
    }

    card->react(card->state, &bus->moment, &card->out);
    const uint64_t driven = card->out.low.transfer | card->out.high.transfer;
    const uint64_t moved = card->out.low.transfer ^ bus->others_low.transfer;
    const uint64_t utility = card->out.low.utility | card->out.high.utility | bus->others_low.utility;
    if (BUS_RARELY(((driven | moved) & (bus->watched[true].transfer | BUS_CLOCK_BITS | S100_ADDRESS_BITS)) |
                   utility)) {
        check_outputs(bus, card);
        s100_settle_lines(bus);
        return false;
    }
    bus->driving = (bus->driving & ~slot) | (driven ? slot : 0);
    bus->others_low.transfer = card->out.low.transfer;
    bus->moment.now.transfer = ~(bus->lead->out.low.transfer | card->out.low.transfer | bus->clocks_low);
    return true;
}

/* any_edge for the usual machine. */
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
        wake_for_lead(bus, before, now);
}

void s100_timeless_edge(s100_bus *bus)
{
    any_edge(bus, bus->clocks_low ^ S100_BIT(S100_PHI2));
    s100_handle_events(bus);
}

BUS_INLINE void call_probes(s100_bus *bus, bool faulted)
{
    s100_moment *at = &bus->probed;
    at->before = at->now;
    at->now = bus->moment.now;
    at->edge = bus->moment.edge;
    survey_drivers(bus, at, faulted);
    for (const s100_probe *probe = bus->probes; probe; probe = probe->next)
        probe->config.edge(probe->config.user, bus, at);
}

/* What follows once the lines of an edge have settled. */
static void end_edge(s100_bus *bus)
{
    if (BUS_RARELY(bus->next_event <= bus->moment.edge))
        s100_handle_events(bus);
    if (!bus->probes)
        return;
    call_probes(bus, true);
    if (BUS_RARELY(bus->next_event <= bus->moment.edge))
        s100_handle_events(bus);
}

BUS_INLINE bool run_goes_on(const s100_bus *bus)
{
    return bus->moment.edge < bus->stride_limit && bus->outcome == S100_OK &&
           !lead_ends_run(bus->lead, bus->stride.stop_at, bus->stride.until_rest);
}

BUS_INLINE void plan_stride(s100_bus *bus)
{
    const uint64_t due = bus->probes ? 0 : bus->next_event;
    bus->stride.due = due < bus->stride_limit ? due : bus->stride_limit;
    bus->stride.watched = bus->watched_at[s100_strobed(bus->moment.now)];
}

/* Returns whether the edge was plain: it can have changed nothing that would end the stride. */
BUS_INLINE bool settle_stride_edge(s100_bus *bus, uint64_t edge, uint64_t low_before, bool surely_watched)
{
    s100_moment *moment = &bus->moment;
    bus->clocks_low = clocks_low_at(bus, edge);
    const uint64_t others = bus->others_low.transfer | bus->clocks_low;
    const uint64_t before = ~(low_before | others);
    const uint64_t now = ~(bus->lead->out.low.transfer | others);
    moment->edge = edge;
    moment->before = (s100_pins){before, moment->now.utility};
    moment->now.transfer = now;
    if (!surely_watched && !((before ^ now) & bus->watched[s100_strobed(moment->before)].transfer))
        return true;
    return wake_for_lead(bus, before, now);
}

/* Returns whether the stride goes on. */
static BUS_APART bool review_stride(s100_bus *bus, bool probed_already)
{
    bus->lead_touched = false;
    if (probed_already)
        s100_handle_events(bus);
    else
        end_edge(bus);
    plan_stride(bus);
    return run_goes_on(bus) && machine_is_usual(bus) && !bus->lead_touched &&
           bus->stride_utility == bus->moment.now.utility;
}

static BUS_APART bool show_due_edge(s100_bus *bus, uint64_t edge, uint64_t low_before)
{
    bus->probed.sampled = bus->moment.now;
    if (!settle_stride_edge(bus, edge, low_before, false) || !bus->probes || bus->next_event <= edge)
        return review_stride(bus, false);
    call_probes(bus, false);
    const bool stops = edge >= bus->stride_limit || lead_ends_run(bus->lead, bus->stride.stop_at, false);
    return BUS_RARELY(stops || bus->next_event <= edge) ? review_stride(bus, true) : true;
}

bool s100_stride_show(s100_stride *stride, uint64_t edge, uint64_t low_before)
{
    if (BUS_RARELY(!stride))
        return false;
    s100_bus *bus = (s100_bus *)(void *)((char *)stride - offsetof(s100_bus, stride));
    if (edge >= stride->due)
        return show_due_edge(bus, edge, low_before);
    if (BUS_RARELY(!settle_stride_edge(bus, edge, low_before, true) || bus->next_event < stride->due))
        return review_stride(bus, false);
    stride->watched = bus->watched_at[s100_strobed(bus->moment.now)];
    return true;
}

/* Returns whether the lead took any edges. */
static bool offer_stride(s100_bus *bus)
{
    s100_card *lead = bus->lead;
    const uint64_t edge = bus->moment.edge;
    bus->stride_utility = bus->moment.now.utility;
    plan_stride(bus);
    lead->type->host->stride(lead->state, &bus->stride, &lead->out);
    return bus->moment.edge != edge;
}

void s100_run_edges(s100_bus *bus, uint64_t limit, int32_t stop_at, bool stop_at_rest)
{
    const s100_card_type *type = bus->lead->type;
    const bool strides = limit && type && type->host && type->host->stride;
    bus->stride_limit = limit;
    bus->stride = (s100_stride){.shown = &bus->moment, .stop_at = stop_at, .until_rest = stop_at_rest};
    do {
        bus->probed.sampled = bus->moment.now;
        if (!machine_is_usual(bus))
            any_edge(bus, clocks_low_at(bus, ++bus->moment.edge));
        else if (strides && offer_stride(bus))
            continue;
        else
            usual_edge(bus);
        end_edge(bus);
    } while (run_goes_on(bus));
}

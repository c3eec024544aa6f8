/* One edge: toggle phi2, then let cards react in rounds until the lines are quiet. This is the reference
 * path, and the library's inner loop. */
#include "bus/backplane.h"
#include "bus/text.h"

/* Deeper than any chain of gates across 48 cards. */
enum { MAX_ROUNDS = 256 };

void s100_end_run(s100_bus *bus, s100_status outcome)
{
    if (bus->outcome >= S100_OK)
        bus->outcome = outcome;
    bus->next_event = 0;
}

static BUS_APART void report_misuse(s100_bus *bus, s100_card *card)
{
    const s100_pins forbidden = {BUS_CLOCK_BITS, ~BUS_UTILITY_BITS};
    s100_release(&card->out, forbidden);
    s100_end_run(bus, s100_fail(bus, S100_ERROR_CARD,
                                "clock %llu: %s drives phi2, CLOCK or a pin that does not exist",
                                (unsigned long long)s100_clock_of(bus->moment.edge), card->label));
}

static BUS_APART void report_oscillation(s100_bus *bus, slot_set cards)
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

BUS_INLINE void check_outputs(s100_bus *bus, s100_card *card)
{
    const s100_pins driven = s100_or(card->out.low, card->out.high);
    if (BUS_RARELY((driven.transfer & BUS_CLOCK_BITS) | (driven.utility & ~BUS_UTILITY_BITS)))
        report_misuse(bus, card);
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
    if (BUS_RARELY(lines & (S100_BIT(S100_SINP) | S100_BIT(S100_SOUT))))
        return memory | bus->by_port[lines & 0xFF];
    return memory;
}

BUS_INLINE bool either_strobed(s100_pins before, s100_pins now)
{
    return s100_strobed(now) || ((before.transfer ^ now.transfer) & S100_STROBE_BITS);
}

static BUS_APART slot_set cards_watching(const s100_bus *bus, s100_pins lines)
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
    const s100_pins always = s100_and(changed, bus->watched_always);
    slot_set woken = s100_any(always) ? cards_watching(bus, always) : 0;

    const unsigned when = S100_WHEN_ADDRESSED + either_strobed(before, now);
    FOR_EACH_BIT (rest, cards_addressed(bus, before.transfer) | cards_addressed(bus, now.transfer)) {
        if (s100_any(s100_and(changed, first_card(bus, rest)->wake[when])))
            woken |= rest & -rest;
    }
    return woken;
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

static BUS_APART void run_rounds(s100_bus *bus)
{
    unsigned rounds = 0;
    do {
        const slot_set woken = cards_woken(bus, bus->moment.before, bus->moment.now);
        if (!woken)
            return;
        if (BUS_RARELY(++rounds == MAX_ROUNDS)) {
            report_oscillation(bus, woken);
            return;
        }
        FOR_EACH_BIT (rest, woken)
            call_card(bus, first_card(bus, rest), &bus->moment);
    } while (next_round(bus));
}

/* With a line fault, cards may see different levels, so each is woken by its own side of its pins. */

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

static void settle_with_faults(s100_bus *bus)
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
            report_oscillation(bus, woken);
        if (!woken || rounds == MAX_ROUNDS)
            break;
    }
    gather_others(bus);
}

static BUS_APART void settle_lines(s100_bus *bus)
{
    if (bus->faulted)
        settle_with_faults(bus);
    else if (next_round(bus))
        run_rounds(bus);
}

static void change_faults(s100_bus *bus)
{
    if (!bus->faulted) {
        FOR_EACH_BIT (rest, every_card(bus))
            first_card(bus, rest)->seen = bus->moment.now;
    }
    s100_update_faults(bus);
    settle_with_faults(bus);
    bus->faulted = s100_any_line_fault_acts(bus);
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
static BUS_APART void handle_events(s100_bus *bus)
{
    for (unsigned rounds = 1; bus->next_event <= bus->moment.edge; rounds++) {
        if (bus->next_fault_change <= bus->moment.edge)
            change_faults(bus);
        const slot_set due = expire_timers(bus);
        const slot_set woken = due | bus->touched;
        bus->lead_touched |= (bus->touched & slot_bit(bus->lead->slot)) != 0;
        bus->touched = 0;
        if (rounds == MAX_ROUNDS) {
            report_oscillation(bus, woken);
            return;
        }
        FOR_EACH_BIT (rest, woken) {
            s100_card *card = first_card(bus, rest);
            const s100_pins lines = bus->faulted ? card->seen : bus->moment.now;
            const s100_moment at = {
                .before = lines, .now = lines, .edge = bus->moment.edge, .timer = due & slot_bit(card->slot)};
            call_card(bus, card, &at);
        }
        settle_lines(bus);
    }
}

void s100_settle(s100_bus *bus)
{
    bus->next_event = 0;
    handle_events(bus);
}

void s100_resolve_quietly(s100_bus *bus)
{
    gather_others(bus);
    bus->moment.before = bus->moment.now = resolve(bus);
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
    settle_lines(bus);
}

static bool only_lead_is_clocked(const s100_bus *bus)
{
    return bus->clocked == slot_bit(bus->lead->slot) && !bus->faulted &&
           !s100_has(bus->watched[true], S100_CLOCK);
}

BUS_INLINE bool lead_ends_run(const s100_card *lead, int32_t wanted_fetch, bool stop_at_rest)
{
    return (wanted_fetch != S100_NO_FETCH && lead->out.next_fetch == wanted_fetch) ||
           (stop_at_rest && lead->out.at_rest);
}

/* The rounds that follow an edge on which the lead alone changed lines of the cycle. Mostly they come to one
 * call of one memory card, with no other driving anything; returns whether they did. */
BUS_INLINE bool wake_for_lead(s100_bus *bus, uint64_t before, uint64_t now)
{
    const uint64_t changed = before ^ now;
    slot_set slot = cards_at_memory(bus, (uint32_t)now);
    if ((uint32_t)changed & 0xFFFF00)
        slot |= cards_at_memory(bus, (uint32_t)before);
    const slot_set involved = slot | bus->driving;
    const uint64_t port = (before | now) & (S100_BIT(S100_SINP) | S100_BIT(S100_SOUT));
    if (BUS_RARELY(port || (changed & bus->watched_always.transfer) || (involved & (involved - 1)))) {
        run_rounds(bus);
        return false;
    }
    if (!slot)
        return true;
    s100_card *card = first_card(bus, slot);
    const bool strobed = (changed & S100_STROBE_BITS) || s100_strobed(s100_group(now));
    if (!(changed & (strobed ? card->wake[S100_WHEN_STROBED] : card->wake[S100_WHEN_ADDRESSED]).transfer))
        return true;

    card->react(card->state, &bus->moment, &card->out);
    const uint64_t driven = card->out.low.transfer | card->out.high.transfer;
    const uint64_t moved = card->out.low.transfer ^ bus->others_low.transfer;
    const uint64_t utility = card->out.low.utility | card->out.high.utility | bus->others_low.utility;
    if (BUS_RARELY(((driven | moved) & (bus->watched[true].transfer | BUS_CLOCK_BITS)) | utility)) {
        check_outputs(bus, card);
        settle_lines(bus);
        return false;
    }
    bus->driving = (bus->driving & ~slot) | (driven ? slot : 0);
    bus->others_low.transfer = card->out.low.transfer;
    bus->moment.now.transfer = ~(bus->lead->out.low.transfer | card->out.low.transfer | bus->clocks_low);
    return true;
}

/* any_edge for the usual machine, in which only the permanent master follows a clock. */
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
        settle_lines(bus);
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
    handle_events(bus);
}

BUS_INLINE void call_probes(s100_bus *bus, s100_pins sampled)
{
    s100_moment *at = &bus->probed;
    at->before = at->now;
    at->now = bus->moment.now;
    at->edge = bus->moment.edge;
    at->sampled = sampled;
    survey_drivers(bus, at);
    for (const s100_probe *probe = bus->probes; probe; probe = probe->next)
        probe->config.edge(probe->config.user, bus, at);
}

/* What follows once the lines of an edge have settled. */
BUS_INLINE void end_edge(s100_bus *bus, s100_pins sampled)
{
    if (BUS_RARELY(bus->next_event <= bus->moment.edge))
        handle_events(bus);
    if (!bus->probes)
        return;
    call_probes(bus, sampled);
    if (BUS_RARELY(bus->next_event <= bus->moment.edge))
        handle_events(bus);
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

BUS_INLINE void set_stride_lines(s100_bus *bus, uint64_t edge, uint64_t low_before)
{
    s100_moment *moment = &bus->moment;
    bus->clocks_low = clocks_low_at(bus, edge);
    const uint64_t others = bus->others_low.transfer | bus->clocks_low;
    moment->edge = edge;
    moment->before = (s100_pins){~(low_before | others), moment->now.utility};
    moment->now.transfer = ~(bus->lead->out.low.transfer | others);
}

/* Ends an edge that was due or brought an event, and says whether the stride goes on. */
BUS_INLINE bool end_stride_edge(s100_bus *bus, s100_pins sampled)
{
    bus->lead_touched = false;

    end_edge(bus, sampled);
    plan_stride(bus);
    return run_goes_on(bus) && only_lead_is_clocked(bus) && !bus->lead_touched &&
           bus->stride_utility == bus->moment.now.utility;
}

static BUS_APART bool show_due_edge(s100_bus *bus, uint64_t edge, uint64_t low_before)
{
    const s100_moment *moment = &bus->moment;
    const s100_pins sampled = moment->now;
    set_stride_lines(bus, edge, low_before);
    if ((moment->before.transfer ^ moment->now.transfer) &
        bus->watched[s100_strobed(moment->before)].transfer)
        wake_for_lead(bus, moment->before.transfer, moment->now.transfer);
    return end_stride_edge(bus, sampled);
}

static BUS_APART bool end_eventful_edge(s100_bus *bus)
{
    return end_stride_edge(bus, bus->moment.now);
}

bool s100_stride_show(s100_stride *stride, uint64_t edge, uint64_t low_before)
{
    if (BUS_RARELY(!stride))
        return false;
    s100_bus *bus = (s100_bus *)(void *)((char *)stride - offsetof(s100_bus, stride));
    if (edge >= stride->due)
        return show_due_edge(bus, edge, low_before);
    set_stride_lines(bus, edge, low_before);
    if (!wake_for_lead(bus, bus->moment.before.transfer, bus->moment.now.transfer) ||
        BUS_RARELY(bus->next_event < stride->due))
        return end_eventful_edge(bus);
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
        const s100_pins sampled = bus->moment.now;
        if (!only_lead_is_clocked(bus))
            any_edge(bus, clocks_low_at(bus, ++bus->moment.edge));
        else if (strides && offer_stride(bus))
            continue;
        else
            usual_edge(bus);
        end_edge(bus, sampled);
    } while (run_goes_on(bus));
}

#include "compare.h"

bool is_routine(const machine *setup, const entry *line)
{
    return line->kind == DATA_ERROR && line->received == 0xFF && !machine_has_card_at(setup, line->address);
}

/* A real card's unwritten cells may hold anything. */
static bool explains(const entry *printed, const entry *typed)
{
    entry expected = *printed;
    if (expected.kind == DATA_ERROR && expected.received == UNWRITTEN)
        expected.received = typed->received;
    return entry_equal(&expected, typed);
}

static distance nearer(distance a, distance b)
{
    return a.cost < b.cost || (a.cost == b.cost && a.wrong_lines < b.wrong_lines) ? a : b;
}

static distance with_wrong_line(distance so_far)
{
    return (distance){so_far.cost + WRONG_COST, so_far.wrong_lines + 1};
}

static distance nearest(const distance *at, size_t places)
{
    distance best = at[0];
    for (size_t i = 1; i < places; i++)
        best = nearer(best, at[i]);
    return best;
}

/* Place i stands before printed line i. From the last place the machine goes back to that of its last lap. */
static void skip_routine_lines(const machine *setup, const run *simulated, distance *at)
{
    const size_t end = simulated->printed.count;
    for (unsigned round = 0; round < 2; round++) {
        for (size_t i = 0; i < end; i++)
            if (is_routine(setup, &simulated->printed.entries[i]))
                at[i + 1] = nearer(at[i + 1], at[i]);
        if (!simulated->stalled)
            at[simulated->last_lap] = nearer(at[simulated->last_lap], at[end]);
    }
}

/* An edit distance: at[i] is the cheapest way to explain the lines so far and arrive at place i. */
distance compare(const machine *setup, const entry *typed, size_t count, const run *simulated)
{
    const printout *printed = &simulated->printed;
    const size_t places = printed->count + 1;
    distance at[MAX_ENTRIES + 1] = {{0, 0}};
    for (const entry *line = typed; line < typed + count; line++) {
        distance jump = nearest(at, places);
        jump.cost += line->after_gap ? 0 : GAP_COST;
        skip_routine_lines(setup, simulated, at);
        for (size_t i = 0; i < places; i++)
            at[i] = nearer(at[i], jump);
        for (size_t i = printed->count; i > 0; i--) {
            const distance in_step =
                explains(&printed->entries[i - 1], line) ? at[i - 1] : with_wrong_line(at[i - 1]);
            at[i] = nearer(in_step, with_wrong_line(at[i]));
        }
        at[0] = with_wrong_line(at[0]);
    }
    return nearest(at, places);
}

static bool mentions(const printout *text, uint16_t address)
{
    for (size_t i = 0; i < text->count; i++)
        if (text->entries[i].address == address)
            return true;
    return false;
}

bool covers(const machine *setup, const printout *typed, const run *simulated)
{
    for (size_t i = 0; i < simulated->printed.count; i++) {
        const entry *line = &simulated->printed.entries[i];
        if (!is_routine(setup, line) && !mentions(typed, line->address))
            return false;
    }
    return true;
}

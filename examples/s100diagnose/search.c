/* Whole passes for every suspect would take too long. Each is first run on one or two addresses from the
 * text, and whole passes follow for those that could still be the best. */
#include "search.h"

#include <stdlib.h>

/* Counted in simulated clocks, so that the answer does not depend on the host's speed. Stuck lines that
 * fit the sample best are tried whatever is left. */
enum { ALLOWANCE = 3500000 };

typedef struct sample {
    const entry *lines;
    size_t count;
} sample;

/* 8000H and one more bit. */
static bool is_tested(uint16_t address)
{
    const unsigned rest = address ^ 0x8000U;
    return rest != 0 && rest < 0x8000 && (rest & (rest - 1)) == 0;
}

/* The lines about one address, around the line at index. */
static sample sample_at(const printout *typed, size_t index)
{
    enum { LINES_AN_ADDRESS = 32 };
    const entry *lines = typed->entries;
    size_t first = index;
    size_t end = index + 1;
    while (first > 0 && lines[first - 1].address == lines[index].address && end - first < LINES_AN_ADDRESS)
        first--;
    while (end < typed->count && lines[end].address == lines[index].address && end - first < LINES_AN_ADDRESS)
        end++;
    return (sample){lines + first, end - first};
}

/* The first and the last address whose lines show a fault, or failing that the first address. */
static size_t choose_samples(const machine *setup, const printout *typed, sample chosen[2])
{
    size_t count = 0;
    for (size_t i = 0; i < typed->count; i++) {
        const entry *line = &typed->entries[i];
        if (is_routine(setup, line) || !is_tested(line->address))
            continue;
        if (count == 0) {
            chosen[count++] = sample_at(typed, i);
        } else if (line->address != chosen[0].lines->address) {
            chosen[1] = sample_at(typed, i);
            count = 2;
        }
    }
    if (count == 0 && typed->count > 0 && is_tested(typed->entries[0].address))
        chosen[count++] = sample_at(typed, 0);
    return count;
}

static void try_samples(const machine *setup, const sample *samples, size_t count, suspect *one)
{
    run result;
    for (size_t i = 0; i < count && one->fit.cost <= WRONG_COST; i++) {
        machine_run(setup, one->spec, samples[i].lines->address, &result);
        one->fit.cost += compare(setup, samples[i].lines, samples[i].count, &result).cost;
    }
}

/* Returns the clocks that it took. */
static uint64_t try_passes(const machine *setup, const printout *typed, suspect *one)
{
    /* Dots at either end say that there was more. */
    const bool cut = typed->ends_in_gap || (typed->count > 0 && typed->entries[0].after_gap);
    run result;
    machine_run(setup, one->spec, WHOLE_PASS, &result);
    one->fit = compare(setup, typed->entries, typed->count, &result);
    one->partial = !cut && !covers(setup, typed, &result);
    one->tried = true;
    return result.clocks;
}

static unsigned least(unsigned a, unsigned b)
{
    return a < b ? a : b;
}

static int order(unsigned a, unsigned b)
{
    return (a > b) - (a < b);
}

static int by_rank(const suspect *a, const suspect *b)
{
    if (a->tried != b->tried)
        return order(b->tried, a->tried);
    if (a->fit.cost != b->fit.cost)
        return order(a->fit.cost, b->fit.cost);
    if (a->fit.wrong_lines != b->fit.wrong_lines)
        return order(a->fit.wrong_lines, b->fit.wrong_lines);
    return order(a->partial, b->partial);
}

bool rank_equally(const suspect *a, const suspect *b)
{
    return by_rank(a, b) == 0;
}

static int best_first(const void *first, const void *second)
{
    const suspect *a = first;
    const suspect *b = second;
    return rank_equally(a, b) ? order(a->number, b->number) : by_rank(a, b);
}

void search(const machine *setup, const printout *typed, bool thorough, findings *found)
{
    suspect *const first = found->suspects;
    sample samples[2];
    const size_t sample_count = choose_samples(setup, typed, samples);
    found->count = list_suspects(setup, first);
    found->tried = 0;
    found->put_off = 0;

    suspect healthy = *first;
    uint64_t spent = try_passes(setup, typed, &healthy);
    /* Most faults fit a text that shows nothing wrong, and listing them all would help nobody. */
    const bool stuck_only = healthy.fit.cost == 0 && !thorough;
    unsigned best_sample = healthy.fit.cost;
    for (suspect *one = first; one < first + found->count; one++) {
        if (one->inert || one->kind == NO_FAULT) {
            one->fit = healthy.fit;
            one->partial = healthy.partial;
            one->tried = true;
        } else if (!stuck_only || one->kind < OPEN) {
            try_samples(setup, samples, sample_count, one);
            best_sample = least(best_sample, one->fit.cost);
        }
    }
    qsort(first, found->count, sizeof *first, best_first);

    /* A sample is a part of the text, so a whole pass fits no better than it did. */
    unsigned best = healthy.fit.cost;
    for (suspect *one = first; one < first + found->count; one++) {
        if (!one->tried && one->fit.cost <= best) {
            const bool likely = one->kind < OPEN && one->fit.cost == best_sample;
            if (thorough || likely || (!stuck_only && spent < ALLOWANCE)) {
                spent += try_passes(setup, typed, one);
                best = least(best, one->fit.cost);
            } else {
                found->put_off++;
            }
        }
        found->tried += one->tried;
    }
    qsort(first, found->count, sizeof *first, best_first);
}

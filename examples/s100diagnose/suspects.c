#include "suspects.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CARD_SLOT = 2, PINS_A_SIDE = 50 };

typedef struct roll {
    suspect *list;
    size_t count;
    s100_pins ever_low, ever_high;
} roll;

static suspect *add(roll *all, suspect_kind kind)
{
    suspect *added = &all->list[all->count];
    *added = (suspect){.kind = kind, .number = (unsigned)all->count++};
    return added;
}

/* Pin 25 carries phi1 in the Expansion Unit. */
static const s100_line_info *exidy_line(int index)
{
    return s100_line_describe(index == (S100_PHI1 & S100_LINE_INDEX) ? S100_PHI1 : index);
}

static bool moves(const roll *all, const s100_line_info *line)
{
    return s100_has(s100_and(all->ever_low, all->ever_high), line->line);
}

/* A star or a space would need quoting in a shell, and the names are known without them. */
static const char *spec_name(const s100_line_info *line, char name[SPEC_SIZE / 2])
{
    snprintf(name, SPEC_SIZE / 2, "%.*s", (int)strcspn(line->name, "*"), line->name);
    if (strchr(name, ' '))
        snprintf(name, SPEC_SIZE / 2, "%u", line->pin);
    return name;
}

static void add_stuck(roll *all, suspect_kind kind)
{
    for (int index = 0; index < S100_LINE_COUNT; index++) {
        const s100_line_info *line = exidy_line(index);
        for (int high = 0; high <= 1 && moves(all, line) == (kind == STUCK); high++) {
            char name[SPEC_SIZE / 2];
            suspect *stuck = add(all, kind);
            stuck->inert = !s100_has(high ? all->ever_low : all->ever_high, line->line);
            snprintf(stuck->spec, SPEC_SIZE, "%s=%d", spec_name(line, name), high);
            snprintf(stuck->description, DESCRIPTION_SIZE, "%s (pin %u) stuck %s", line->name, line->pin,
                     high ? "high" : "low");
        }
    }
}

static void add_opens(roll *all)
{
    for (int index = 0; index < S100_LINE_COUNT; index++) {
        const s100_line_info *line = exidy_line(index);
        char name[SPEC_SIZE / 2];
        if (!moves(all, line))
            continue;
        suspect *open = add(all, OPEN);
        snprintf(open->spec, SPEC_SIZE, "%s=open,slot=%d", spec_name(line, name), CARD_SLOT);
        snprintf(open->description, DESCRIPTION_SIZE, "%s (pin %u) open at the RAM card", line->name,
                 line->pin);
    }
}

/* Side by side, or facing each other, where the contacts of an empty socket can touch. */
static bool are_neighbours(const s100_line_info *a, const s100_line_info *b)
{
    const int apart = abs(a->pin - b->pin);
    return apart == 1 || apart == PINS_A_SIDE;
}

static bool is_address_or_data(const s100_line_info *line)
{
    return s100_has(s100_group(0xFFFF | S100_DO_BITS | S100_DI_BITS), line->line);
}

static bool can_bridge(const roll *all, const s100_line_info *a, const s100_line_info *b, suspect_kind kind)
{
    if (are_neighbours(a, b))
        return kind == NEIGHBOURS && (s100_has(all->ever_low, a->line) || s100_has(all->ever_low, b->line));
    return kind == BRIDGE && is_address_or_data(a) && is_address_or_data(b);
}

static void add_bridges(roll *all, suspect_kind kind)
{
    for (int first = 0; first < S100_LINE_COUNT; first++) {
        for (int second = first + 1; second < S100_LINE_COUNT && all->count < MAX_SUSPECTS; second++) {
            const s100_line_info *a = exidy_line(first);
            const s100_line_info *b = exidy_line(second);
            char names[2][SPEC_SIZE / 2];
            if (!can_bridge(all, a, b, kind))
                continue;
            suspect *bridge = add(all, kind);
            snprintf(bridge->spec, SPEC_SIZE, "%s:%s", spec_name(a, names[0]), spec_name(b, names[1]));
            snprintf(bridge->description, DESCRIPTION_SIZE, "%s (pin %u) bridged to %s (pin %u)%s", a->name,
                     a->pin, b->name, b->pin, kind == NEIGHBOURS ? ", its neighbour" : "");
        }
    }
}

size_t list_suspects(const machine *setup, suspect list[MAX_SUSPECTS])
{
    roll all = {.list = list};
    machine_watch(setup, &all.ever_low, &all.ever_high);
    snprintf(add(&all, NO_FAULT)->description, DESCRIPTION_SIZE, "a healthy bus");
    add_stuck(&all, STUCK);
    add_stuck(&all, STUCK_QUIET);
    add_opens(&all);
    add_bridges(&all, NEIGHBOURS);
    add_bridges(&all, BRIDGE);
    return all.count;
}

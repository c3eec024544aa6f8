#include "advice.h"

#include <stdio.h>
#include <string.h>

enum { MOST_COMPARED = 8, TOP_OF_S100 = 0xE000 };

/* What the suspects print with the card at one address. Those that print the same form a group. */
typedef struct trial {
    uint32_t base;
    printout printed[MOST_COMPARED];
    size_t group[MOST_COMPARED]; /* the first suspect that prints the same */
    size_t groups;
} trial;

static bool same_lines(const printout *a, const printout *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = entry_equal(&a->entries[i], &b->entries[i]);
    return same;
}

static bool prints(const printout *text, const entry *line)
{
    for (size_t i = 0; i < text->count; i++)
        if (entry_equal(&text->entries[i], line))
            return true;
    return false;
}

static void try_setting(const machine *setup, uint32_t base, const suspect *tied, size_t count, trial *tried)
{
    machine moved = *setup;
    run result;
    moved.card_base = base;
    moved.program_size = 0;
    tried->base = base;
    tried->groups = 0;
    for (size_t i = 0; i < count; i++) {
        machine_run(&moved, tied[i].spec, WHOLE_PASS, &result);
        tried->printed[i] = result.printed;
        size_t group = 0;
        while (!same_lines(&tried->printed[group], &tried->printed[i]))
            group++;
        tried->group[i] = group;
        tried->groups += group == i;
    }
}

/* Whether no other group prints a line; with same_length, none whose pass has as many lines. */
static bool is_telltale(const trial *tried, size_t count, size_t group, const entry *line, bool same_length)
{
    for (size_t other = 0; other < count; other++) {
        const printout *theirs = &tried->printed[other];
        const bool rival =
            tried->group[other] != group && (!same_length || theirs->count == tried->printed[group].count);
        if (rival && prints(theirs, line))
            return false;
    }
    return line->received != UNWRITTEN;
}

/* A line by which to know a group, or NULL if it has none of its own. */
static const entry *telltale(const trial *tried, size_t count, size_t group)
{
    const printout *own = &tried->printed[group];
    for (unsigned same_length = 0; same_length <= 1; same_length++)
        for (size_t i = 0; i < own->count; i++)
            if (is_telltale(tried, count, group, &own->entries[i], same_length))
                return &own->entries[i];
    return NULL;
}

static void show_groups(const trial *tried, const suspect *tied, size_t count)
{
    for (size_t group = 0; group < count; group++) {
        if (tried->group[group] != group)
            continue;
        const entry *line = telltale(tried, count, group);
        const char *before = "  ";
        for (size_t i = group; i < count; i++) {
            if (tried->group[i] == group) {
                printf("%s%s", before, tied[i].kind == NO_FAULT ? "no fault" : tied[i].spec);
                before = " or ";
            }
        }
        printf(": %zu lines a pass", tried->printed[group].count);
        if (line) {
            char text[ENTRY_TEXT];
            entry_format(line, text);
            printf(", among them \"%s\"", text);
        }
        putchar('\n');
    }
}

void advise(const machine *setup, const suspect *tied, size_t count)
{
    /* Between them these put the card under every address that the test uses. */
    static const uint32_t wanted[] = {0x8000, 0xC000, 0x4000, 0x9000, 0xA000};
    static trial best;
    static trial next;
    printf("\nThis text cannot tell the %zu best answers apart.", count);
    if (count > MOST_COMPARED) {
        count = MOST_COMPARED;
        printf(" Of the first %zu:", count);
    }
    try_setting(setup, setup->card_base, tied, count, &best);
    for (size_t i = 0; i < sizeof wanted / sizeof *wanted && best.groups < count; i++) {
        const uint32_t base = wanted[i] - wanted[i] % setup->card_size;
        if (base == setup->card_base || base < setup->internal_ram || base >= TOP_OF_S100)
            continue;
        try_setting(setup, base, tied, count, &next);
        if (next.groups > best.groups)
            best = next;
    }
    if (best.groups == 1) {
        printf("\nNo card setting would separate them: measure at the pins.\n");
        return;
    }
    printf("\nA whole pass with the card %sat %04XH would separate %s:\n",
           best.base == setup->card_base ? "left " : "", (unsigned)best.base,
           best.groups == count ? "them" : "some of them");
    show_groups(&best, tied, count);
}

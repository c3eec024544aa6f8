/* How far a typed text is from what a simulated machine printed. */
#ifndef COMPARE_H
#define COMPARE_H

#include "machine.h"

/* A line that was not printed counts as much as three places where lines are missing without dots. */
enum { GAP_COST = 1, WRONG_COST = 3 };

typedef struct distance {
    unsigned cost;
    unsigned wrong_lines;
} distance;

/* An address with no memory reads FFH. Owners are told to ignore such lines, so they may leave them out. */
bool is_routine(const machine *setup, const entry *line);

/* The text may start anywhere, and go on into later laps. */
distance compare(const machine *setup, const entry *typed, size_t count, const run *simulated);

/* Whether the text mentions every address at which the run shows a fault. */
bool covers(const machine *setup, const printout *typed, const run *simulated);

#endif

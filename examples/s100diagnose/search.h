/* Finds the suspects that best explain a text. */
#ifndef SEARCH_H
#define SEARCH_H

#include "suspects.h"

typedef struct findings {
    suspect suspects[MAX_SUSPECTS]; /* those that were tried come first, best first */
    size_t count;
    size_t tried;
    size_t put_off; /* these fitted the sample, but the allowance of time ran out */
} findings;

/* With thorough, there is no allowance. */
void search(const machine *setup, const printout *typed, bool thorough, findings *found);

bool rank_equally(const suspect *a, const suspect *b);

#endif

/* The single line faults that are considered. */
#ifndef SUSPECTS_H
#define SUSPECTS_H

#include "compare.h"

/* In order of likelihood, which settles ties. A quiet line is one that the test never moves. */
typedef enum suspect_kind { NO_FAULT, STUCK, STUCK_QUIET, OPEN, NEIGHBOURS, BRIDGE } suspect_kind;

enum { MAX_SUSPECTS = 1000, SPEC_SIZE = 40, DESCRIPTION_SIZE = 100 };

typedef struct suspect {
    suspect_kind kind;
    unsigned number; /* its place in the list */
    char spec[SPEC_SIZE];
    char description[DESCRIPTION_SIZE];
    bool inert; /* it holds a line where the line stays anyway */

    bool tried; /* over a whole pass; until then fit comes from a sample */
    distance fit;
    bool partial; /* it prints errors at addresses that the text lacks */
} suspect;

/* Fills the list, likeliest first, and returns its length. */
size_t list_suspects(const machine *setup, suspect list[MAX_SUSPECTS]);

#endif

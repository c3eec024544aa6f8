/* A card that does whatever a test's function tells it, on every change of any line. */
#ifndef TEST_ROGUE_H
#define TEST_ROGUE_H

#include <s100/card.h>

typedef struct rogue {
    void (*act)(struct rogue *self, const s100_moment *at, s100_outputs *out);
    s100_line line; /* for act; if relies is set, also declared to the checker */
    bool relies;
    unsigned memory; /* for act */
} rogue;

/* It is called "rogue", and uses the struct for as long as the bus lives. */
s100_card *rogue_plug(s100_bus *bus, rogue *self);

#endif

/* A machine drawn from a seed, and things to do to it that are drawn from the same seed. Two cages from one
 * seed are alike, so a test can change one thing, such as the order of the slots, and compare. */
#ifndef TEST_CAGE_H
#define TEST_CAGE_H

#include "rig.h"

enum { CAGE_DEVICES = 8, CAGE_DMA_CARDS = 2 };

/* A callback slave: a page of storage, and a digest of every call with its clock. */
typedef struct cage_device {
    s100_card *card;
    uint8_t bytes[256];
    uint64_t digest, calls;
    bool calls_library; /* some writes raise an interrupt or stop the run */
} cage_device;

typedef struct cage_config {
    uint64_t seed;
    bool scripted;    /* the scripted master in place of a Z80 */
    uint64_t shuffle; /* if not 0, picks another order of slots */
    /* If not NULL, plugs the permanent master. */
    void (*plug_host)(rig *r, const char *keys);
} cage_config;

typedef struct cage {
    rig rig;
    uint64_t random;
    cage_device devices[CAGE_DEVICES];
    s100_card *dma[CAGE_DMA_CARDS];
    s100_probe *probe;
    s100_fault *fault;
    bool slow_to_reset;     /* it has a 16KZ */
    uint64_t probe_digest;  /* of all that its passing probes saw */
    uint64_t result_digest; /* of all that calls returned */
    char description[1024];
} cage;

/* The cage must not move while it is open. Its memory holds a random program. */
void cage_open(cage *c, cage_config config);
/* Runs, interrupts, starts DMA, attaches a probe or a fault, or the like. */
void cage_act(cage *c);
/* Whether the time, the results and the callbacks agree; if not, says on stderr what differs. */
bool cage_same_history(const cage *a, const cage *b);

void digest_add(uint64_t *digest, uint64_t value);
/* A probe's edge function; user points to a digest. */
void digest_edge(void *user, s100_bus *bus, const s100_moment *at);

#endif

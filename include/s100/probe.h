/* A probe watches every edge and drives nothing. While one is attached, no cycle is taken whole.
 *
 *     static void count_cycles(void *user, s100_bus *bus, const s100_moment *at)
 *     {
 *         *(unsigned *)user += s100_began(at, S100_PSYNC);
 *     }
 *     ...
 *     s100_probe *probe = s100_probe_attach(bus, &(s100_probe_config){.edge = count_cycles, .user = &count});
 */
#ifndef S100_PROBE_H
#define S100_PROBE_H

#include <s100/card.h>

S100_BEGIN_C

typedef struct s100_probe s100_probe;

typedef struct s100_probe_config {
    /* After each edge has settled, in the order of attachment. before is what probes saw last. It may look at
     * the bus, peek, and call s100_stop. */
    void (*edge)(void *user, s100_bus *bus, const s100_moment *at);
    /* Once, when the probe is detached or the bus destroyed, while the cards still exist. May be NULL. Its
     * result is s100_probe_detach's. */
    s100_status (*finish)(void *user, s100_bus *bus);
    void *user;
    void *reserved[4];
} s100_probe_config;

/* The config is copied. NULL on failure. Neither is for use from a callback. */
S100_API s100_probe *s100_probe_attach(s100_bus *bus, const s100_probe_config *config);
S100_API s100_status s100_probe_detach(s100_probe *probe);

S100_END_C

#endif

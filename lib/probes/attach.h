/* How every built-in probe gets its memory and its place on the bus. */
#ifndef S100_PROBES_ATTACH_H
#define S100_PROBES_ATTACH_H

#include <s100/probe.h>

typedef void probe_edge(void *state, s100_bus *bus, const s100_moment *at);
typedef s100_status probe_finish(void *state, s100_bus *bus);

/* Returns the probe's zeroed state, or NULL with a message. finish must free it; NULL does just that. */
void *s100_new_probe(s100_bus *bus, size_t size, probe_edge *edge, probe_finish *finish, s100_probe **probe);

#endif

/* Streams the lines to a value change dump, for GTKWave, Surfer, PulseView and sigrok-cli.
 *
 *     s100_probe *vcd = s100_vcd_attach(bus, &(s100_vcd_config){.file = file});
 *     s100_run(bus, 1000);
 *     if (s100_probe_detach(vcd) < S100_OK)                // ends the dump and flushes it
 *         fprintf(stderr, "%s\n", s100_error(bus));
 *
 * Wires have the names that the bus's era gives its pins, with "_n" for "*": phi2, pSYNC, pSTVAL_n, pWR_n.
 * Times are nanoseconds since edge 0, each rounded by itself so that they never drift. If a write fails, the
 * run stops once with S100_STOPPED, and s100_probe_detach gives S100_ERROR_FILE.
 */
#ifndef S100_VCD_H
#define S100_VCD_H

#include <s100/probe.h>

#include <stdio.h>

S100_BEGIN_C

typedef struct s100_vcd_config {
    FILE *file; /* must stay open until the probe is detached or the bus destroyed */
    /* False: A, DO and DI are vectors; floating lines are z, contended ones x.
     * True: 1-bit wires only (A0, A1 ...), each at the level that a card reads, as sigrok needs. */
    bool bits;
    s100_pins lines; /* which to dump, a vector whole; none means all, and a wire for each bus state */
    void *reserved[4];
} s100_vcd_config;

/* NULL on failure. Not from a callback. */
S100_API s100_probe *s100_vcd_attach(s100_bus *bus, const s100_vcd_config *config);

S100_END_C

#endif

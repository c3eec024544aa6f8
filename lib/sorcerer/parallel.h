/* The parallel port, with a handshake latch each way, and what may be plugged into it. */
#ifndef S100_SORCERER_PARALLEL_H
#define S100_SORCERER_PARALLEL_H

#include "sorcerer/streams.h"

/* In the order of the parallel key's choices. */
typedef enum parallel_plug { PARALLEL_DEVICE, PARALLEL_LOOPBACK, PARALLEL_PRINTER } parallel_plug;

typedef struct parallel_port {
    parallel_plug plug;
    uint8_t output, input;
    bool output_available, input_available;
    uint64_t printer_done_at; /* the edge on which BUSY ends with an acknowledge; 0 while it is not busy */
    stream_listener device, paper;
} parallel_port;

void s100_parallel_init(parallel_port *port, parallel_plug plug);
void s100_parallel_reset(parallel_port *port);
void s100_parallel_write(parallel_port *port, uint8_t byte, uint64_t edge);
uint8_t s100_parallel_read(parallel_port *port, uint64_t edge);
void s100_parallel_offer(parallel_port *port, uint8_t byte);
void s100_parallel_describe(parallel_port *port, s100_fields *fields);

static inline void parallel_accept(parallel_port *port)
{
    port->output_available = false;
}

/* Call before looking at the latches. */
static inline void parallel_catch_up(parallel_port *port, uint64_t edge)
{
    if (port->printer_done_at && edge >= port->printer_done_at) {
        port->printer_done_at = 0;
        parallel_accept(port);
    }
}

#endif

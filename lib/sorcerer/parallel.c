#include "sorcerer/parallel.h"

enum {
    FLOATING = 0xFF,
    PRINTER_STROBE = 0x80, /* output bit 7, active low */
    PRINTER_BUSY = 0x80,   /* input bit 7 */
    PRINTER_BUSY_EDGES = 2 * S100_SORCERER_HZ / 1000
};

void s100_parallel_init(parallel_port *port, parallel_plug plug)
{
    *port = (parallel_port){.plug = plug, .input = plug == PARALLEL_LOOPBACK ? 0 : FLOATING};
}

void s100_parallel_reset(parallel_port *port)
{
    port->output_available = port->input_available = false;
}

void s100_parallel_offer(parallel_port *port, uint8_t byte)
{
    port->input = byte;
    port->input_available = true;
}

void s100_parallel_write(parallel_port *port, uint8_t byte, uint64_t edge)
{
    parallel_catch_up(port, edge);
    const bool strobed = (port->output & PRINTER_STROBE) && !(byte & PRINTER_STROBE);
    port->output = byte;
    port->output_available = true;
    if (port->plug == PARALLEL_LOOPBACK)
        s100_parallel_offer(port, byte);
    if (port->plug == PARALLEL_PRINTER && strobed && !port->printer_done_at) {
        port->printer_done_at = edge + PRINTER_BUSY_EDGES;
        stream_tell(&port->paper, byte);
    }
    stream_tell(&port->device, byte);
}

uint8_t s100_parallel_read(parallel_port *port, uint64_t edge)
{
    parallel_catch_up(port, edge);
    if (port->plug == PARALLEL_PRINTER)
        return port->printer_done_at ? FLOATING : FLOATING & ~PRINTER_BUSY;
    if (port->plug == PARALLEL_LOOPBACK)
        parallel_accept(port);
    port->input_available = false;
    return port->input;
}

void s100_parallel_describe(parallel_port *port, s100_fields *fields)
{
    s100_fields_enter(fields, "parallel");
    S100_FIELD(fields, "output", port->output, UINT8_MAX);
    S100_FIELD(fields, "input", port->input, UINT8_MAX);
    S100_FIELD(fields, "output_available", port->output_available, 1);
    S100_FIELD(fields, "input_available", port->input_available, 1);
    S100_FIELD(fields, "printer_done_at", port->printer_done_at, UINT64_MAX);
    s100_fields_leave(fields);
}

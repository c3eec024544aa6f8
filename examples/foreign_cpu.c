/* Another emulator's CPU as the bus master: libz80ex runs a memory test on a Z-205 with two wait states.
 * An argument names the SuperRam manual's test, as Intel HEX, to run in place of the program below. */
#include <s100/s100.h>

#include <z80ex/z80ex.h>

enum { NEW_PASS = 0x0006, MAX_CLOCKS = 10000000 }; /* either program comes back there only if all is well */

static const uint8_t program[] = {
    0x3E, 0x30, 0xD3, 0x98, 0x06, 0x80,                                     /* parity on; B is the end */
    0x21, 0x00, 0x40, 0x7D, 0xAC, 0x77, 0x23, 0x7C, 0xB8, 0x20, 0xF8,       /* fill 4000H up with L XOR H */
    0x26, 0x40, 0x7D, 0xAC, 0xBE, 0x20, 0xFE, 0x23, 0x7C, 0xB8, 0x20, 0xF6, /* stall at a wrong byte */
    0xDB, 0x98, 0x0F, 0x38, 0xFE,                                           /* or at a parity error */
    0xFB, 0x76};                                                            /* EI, HALT: VI0* brings RST 0 */

typedef struct machine {
    s100_master *master;
    uint64_t clock, waits;
    bool failed;
} machine;

static Z80EX_BYTE took(Z80EX_CONTEXT *cpu, machine *m, s100_result cycle)
{
    z80ex_w_states(cpu, cycle.waits);
    m->waits += cycle.waits;
    m->failed |= cycle.status < S100_OK;
    return (Z80EX_BYTE)cycle.data;
}

static Z80EX_BYTE on_read(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int m1, void *m)
{
    return took(cpu, m, (m1 ? s100_fetch : s100_read)(((machine *)m)->master, address));
}

static void on_write(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *m)
{
    took(cpu, m, s100_write(((machine *)m)->master, address, value));
}

static Z80EX_BYTE on_in(Z80EX_CONTEXT *cpu, Z80EX_WORD port, void *m)
{
    return took(cpu, m, s100_in(((machine *)m)->master, port));
}

static void on_out(Z80EX_CONTEXT *cpu, Z80EX_WORD port, Z80EX_BYTE value, void *m)
{
    took(cpu, m, s100_out(((machine *)m)->master, port, value));
}

static Z80EX_BYTE on_acknowledge(Z80EX_CONTEXT *cpu, void *m)
{
    return took(cpu, m, s100_acknowledge(((machine *)m)->master));
}

/* An instruction's bus cycles run back to back, and the bus then idles for the rest of its time. */
static bool run_to_new_pass(Z80EX_CONTEXT *cpu, machine *m)
{
    unsigned wants = 0;
    do {
        wants = (wants & S100_WANTS_NMI) | s100_interrupts(m->master); /* an NMI waits out a prefix */
        int states = wants & S100_WANTS_NMI ? z80ex_nmi(cpu) : 0;
        if (states)
            wants = 0;
        else if (wants & S100_WANTS_INT)
            states = z80ex_int(cpu);
        m->clock += (uint64_t)(states ? states : z80ex_step(cpu));
        m->failed |= s100_catch_up(m->master, &m->clock) < S100_OK;
    } while (!m->failed && m->clock < MAX_CLOCKS && z80ex_get_reg(cpu, regPC) != NEW_PASS);
    return !m->failed && m->clock < MAX_CLOCKS;
}

int main(int argc, char **argv)
{
    s100_bus *bus = s100_bus_create(NULL);
    machine m = {.master = s100_master_plug(bus, NULL)};
    Z80EX_CONTEXT *cpu = z80ex_create(on_read, &m, on_write, &m, on_in, &m, on_out, &m, on_acknowledge, &m);
    bool good = m.master && s100_plug(bus, "z205,base=0,waits=2") && s100_plug(bus, "vi") &&
                s100_set_line(bus, S100_VI0, S100_LOW) == S100_OK &&
                (argc > 1 ? s100_load_file(bus, argv[1], S100_NO_ADDRESS)
                          : s100_load(bus, program, sizeof program, 0)) == S100_OK &&
                run_to_new_pass(cpu, &m);
    const machine before = m;
    good = good && run_to_new_pass(cpu, &m);
    if (good)
        printf("passed in %llu clocks, of which %llu were waits\n",
               (unsigned long long)(s100_clocks(bus) - before.clock),
               (unsigned long long)(m.waits - before.waits));
    else
        fprintf(stderr, "%s\n", m.clock < MAX_CLOCKS ? s100_error(bus) : "the test never finished a pass");
    z80ex_destroy(cpu);
    s100_bus_destroy(bus);
    return !good;
}

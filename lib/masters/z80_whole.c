/* The Z80's instructions over whole bus cycles, for memory that has to see each one, such as dynamic RAM. This is
 * s100_z80_run_cycles without its generality: no replay, and no host between the instruction and the bus. */
#include "masters/z80_signals.h"

typedef struct z80_run {
    z80_registers reg;
    s100_shortcut *shortcut;
    uint64_t last_start; /* the latest edge after which a cycle may begin; 0 once one has been left undone */
    const host_page *own;
    uint32_t upper_address;
    uint32_t last;
    unsigned cycles_done;
    uint8_t log[Z80_MAX_CYCLES];
    s100_cycle cycles[Z80_WRITE + 1];
} z80_run;

CPU_INLINE uint8_t leave_undone(z80_run *z)
{
    z->last_start = 0;
    return 0;
}

/* Returns whether the bus took the cycle. A read leaves its byte in the cycle. */
CPU_INLINE bool offer(const z80_run *z, s100_cycle *cycle, bool write, uint16_t address, uint8_t data)
{
    const bool own = z->own && z->own[address / S100_PAGE_SIZE].bytes;
    if (write)
        cycle->data = own ? 0xFF : data;
    if (!own)
        return s100_shortcut_cycle(z->shortcut, cycle);
    if (!s100_shortcut_cycle(z->shortcut, cycle))
        return false;
    const host_page *page = &z->own[address / S100_PAGE_SIZE];
    if (!write)
        cycle->data = page->bytes[address % S100_PAGE_SIZE];
    else if (page->writable)
        page->bytes[address % S100_PAGE_SIZE] = data;
    return true;
}

CPU_INLINE uint8_t transfer(z80_run *z, z80_cycle_kind kind, uint16_t address, uint8_t data)
{
    const z80_cycle timing = {.kind = (uint8_t)kind};
    s100_shortcut *shortcut = z->shortcut;
    s100_cycle *cycle = &z->cycles[kind];
    cycle->sync = z80_bus_cycle(&timing, shortcut->edge, 0).sync;
    cycle->address = z->upper_address | address;
    if (CPU_RARELY(shortcut->edge >= z->last_start || !offer(z, cycle, kind == Z80_WRITE, address, data)))
        return leave_undone(z);
    z->shortcut->edge += 2 * (uint64_t)(z80_cycle_clocks(&timing) + cycle->waits);
    z->last =
        z80_last_cycle(0, kind, kind == Z80_FETCH ? z80_refresh_address(&z->reg, z->reg.r++) : address, data);
    return z->log[z->cycles_done++] = kind == Z80_WRITE ? 0 : cycle->data;
}

CPU_INLINE uint8_t opcode(z80_run *z)
{
    return transfer(z, Z80_FETCH, z->reg.pc++, 0);
}

static CPU_APART uint8_t load(z80_run *z, uint16_t address)
{
    return transfer(z, Z80_READ, address, 0);
}

CPU_INLINE uint8_t operand(z80_run *z)
{
    return load(z, z->reg.pc++);
}

static CPU_APART void store(z80_run *z, uint16_t address, uint8_t value)
{
    transfer(z, Z80_WRITE, address, value);
}

CPU_INLINE void pass_states(z80_run *z, z80_cycle_kind kind, uint64_t states)
{
    if (CPU_RARELY(z->shortcut->edge >= z->last_start)) {
        leave_undone(z);
        return;
    }
    z->shortcut->edge += 2 * states;
    z->last = z80_last_cycle(z->last, kind, 0, 0);
    z->log[z->cycles_done++] = 0;
}

#define extend(z, states) pass_states(z, Z80_EXTEND, states)
#define internal(z, states) pass_states(z, Z80_INTERNAL, states)

/* Instructions hand over before they come to a port. */
#define hand_over(z, prefix, op) (leave_undone(z), (void)(op), true)
#define input(z, port) ((uint8_t)(port))
#define output(z, port, value) ((void)(port))

#include "chips/z80_instructions.h"

void s100_z80_run_whole_cycles(z80 *chip, s100_shortcut *shortcut, uint32_t upper_address,
                               const host_page *own, int32_t trap)
{
    const unsigned inputs = z80_inputs_from(shortcut->lines);
    const uint64_t first_edge = shortcut->edge;
    if (!z80_may_run_freely(chip, inputs) || !z80_cycle_fits(shortcut))
        return;
    z80_run z = {.reg = chip->reg,
                 .shortcut = shortcut,
                 .last_start = shortcut->horizon - Z80_LONGEST_WHOLE_CYCLE + 1,
                 .own = own,
                 .upper_address = upper_address};
    for (unsigned kind = 0; kind <= Z80_WRITE; kind++)
        z.cycles[kind] = z80_bus_cycle(&(z80_cycle){.kind = (uint8_t)kind}, 0, 0);

    const int32_t stop_at = shortcut->stop_at;
    while (z.reg.pc != stop_at && z.reg.pc != trap) {
        execute(&z);
        if (CPU_RARELY(!z.last_start))
            break;
        chip->reg = z.reg;
        z.cycles_done = 0;
    }
    if (shortcut->edge == first_edge)
        return;
    for (chip->cycles_done = 0; chip->cycles_done < z.cycles_done; chip->cycles_done++)
        chip->log[chip->cycles_done] = z.log[chip->cycles_done];
    z80_sample(chip, inputs);
    z80_leave_pins(chip, z.last);
    s100_z80_plan(chip);
}

/* The Sorcerer's whole-cycle path. Whatever a listener would hear of is left to the edges, so that it is told
 * at the right time and may look at the bus. */
#include "masters/z80_signals.h"
#include "sorcerer/machine.h"

enum { FLOATING = 0xFF, FLOATING_BANK = 0xFF, FLOATING_A16_A23 = FLOATING_BANK << 16 };

/* A card that lies under the computer's memory takes FFH from each write there. One page cannot send a write
 * to two places, so such a cage goes cycle by cycle. Otherwise the bus's page is empty, and drops writes to
 * ROM. */
static void join_maps(joint_map *joint, const s100_memory_map *bus, const internal_memory *memory)
{
    joint->usable = true;
    for (size_t index = 0; index < MEMORY_PAGES; index++) {
        const host_page *page = &memory->pages[index];
        joint->read[index] = page->bytes ? page->bytes : bus->read[index];
        joint->write[index] = page->writable ? page->bytes : bus->write[index];
        if (page->bytes && bus->answered[index])
            joint->usable = false;
    }
}

/* NULL unless all memory is plain, and none of it overlaps. */
static const s100_memory_map *plain_memory(machine *m)
{
    const s100_memory_map *bus = s100_shortcut_map(m->shortcut, FLOATING_BANK);
    if (!bus)
        return NULL;
    joint_map *joint = &m->map;
    if (joint->bus_generation != m->shortcut->generation ||
        joint->memory_generation != m->computer.memory.generation) {
        joint->bus_generation = m->shortcut->generation;
        joint->memory_generation = m->computer.memory.generation;
        join_maps(joint, bus, &m->computer.memory);
    }
    return joint->usable ? bus : NULL;
}

static z80_whole *current_whole(machine *m)
{
    if (m->whole_generation != m->computer.memory.generation) {
        m->whole_generation = m->computer.memory.generation;
        m->whole.upper_address = FLOATING_A16_A23;
        m->whole.own = m->computer.memory.pages;
        s100_z80_forget_pages(&m->whole);
    }
    return &m->whole;
}

/* The fastest way that the memory allows, as far as the next port or interrupt. */
static void run_instructions(machine *m, unsigned inputs, int32_t trap)
{
    s100_shortcut *shortcut = m->shortcut;
    z80 *cpu = &m->computer.cpu;
    const s100_memory_map *bus = plain_memory(m);
    if (!bus) {
        s100_z80_run_whole_cycles(cpu, current_whole(m), shortcut, trap);
    } else if (shortcut->horizon > shortcut->edge) {
        const cpu_memory memory = {m->map.read, m->map.write, bus->waits};
        const uint64_t clocks = (shortcut->horizon - shortcut->edge) / 2;
        shortcut->edge +=
            2 * s100_z80_run_instructions(cpu, inputs, &memory, clocks, shortcut->stop_at, trap);
    }
}

static bool is_internal(const computer *sorcerer, const z80_cycle *cycle)
{
    if (cycle->kind == Z80_INPUT || cycle->kind == Z80_OUTPUT)
        return computer_has_port(cycle->address);
    return memory_selects(&sorcerer->memory, cycle->address) != 0;
}

static uint8_t transfer_inside(computer *sorcerer, const z80_cycle *cycle, uint64_t sync)
{
    const uint64_t iorq_falls = sync - 1;
    switch (cycle->kind) {
    case Z80_INPUT:
        return s100_computer_input(sorcerer, (uint8_t)cycle->address, iorq_falls);
    case Z80_OUTPUT:
        s100_computer_output(sorcerer, (uint8_t)cycle->address, cycle->data, iorq_falls);
        return FLOATING;
    case Z80_WRITE:
        memory_write(&sorcerer->memory, cycle->address, cycle->data);
        return FLOATING;
    default:
        return memory_read(&sorcerer->memory, cycle->address);
    }
}

/* Cards see the computer's own cycles too, and may lengthen them; only the data buffers are off. */
static bool take_cycle(void *host, const z80_cycle *cycle, uint8_t *data)
{
    machine *m = host;
    s100_shortcut *shortcut = m->shortcut;
    if (!z80_cycle_fits(shortcut))
        return false;
    uint64_t clocks = z80_cycle_clocks(cycle);
    if (cycle->kind < Z80_EXTEND) {
        const bool internal = is_internal(&m->computer, cycle);
        if (internal && cycle->kind == Z80_OUTPUT &&
            s100_computer_output_is_heard(&m->computer, (uint8_t)cycle->address, cycle->data))
            return false;
        s100_cycle whole = z80_bus_cycle(cycle, shortcut->edge, FLOATING_A16_A23);
        if (internal)
            whole.data = FLOATING;
        if (!s100_shortcut_cycle(shortcut, &whole))
            return false;
        *data = internal ? transfer_inside(&m->computer, cycle, whole.sync) : whole.data;
        clocks += whole.waits;
    }
    shortcut->edge += 2 * clocks;
    return true;
}

void s100_machine_run_ahead(void *state, s100_shortcut *shortcut)
{
    machine *m = state;
    z80 *cpu = &m->computer.cpu;
    if (m->computer.memory.boot_overlay || s100_serial_interface_will_tell(&m->computer.serial))
        return;

    const unsigned inputs = z80_inputs_from(shortcut->lines);
    const int32_t trap = s100_computer_print_trap(&m->computer);
    m->shortcut = shortcut;
    do {
        run_instructions(m, inputs, trap);
        if ((cpu->reg.pc == shortcut->stop_at || cpu->reg.pc == trap) && z80_about_to_fetch(cpu))
            return;
    } while (s100_z80_run_cycles(cpu, inputs, take_cycle, m));
}

void s100_machine_resume(void *state, uint64_t edge, s100_outputs *out)
{
    machine *m = state;
    const uint64_t levels = s100_z80_bus_levels(m->computer.cpu.phase, S100_ERA_EXIDY);
    serial_catch_up(&m->computer.serial, edge);
    s100_unit_rest(&m->unit, s100_decode_status(s100_group(levels)));
    s100_machine_drive(m, m->shortcut->lines, out);
}

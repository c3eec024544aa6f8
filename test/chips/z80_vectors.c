/* z80_vectors DIR: runs a folder of SingleStepTests/z80 files through the bus.
 *
 * Each case runs three ways: edge by edge, where the transfers are read off the bus lines by a probe; in
 * whole cycles, where a callback card reports them; and in whole instructions over plain RAM, which shows
 * none. All three compare registers, memory and the clock count. */
#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#include "support/rig.h"

#include <glob.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TRANSFERS = 16, MAX_REPORTS = 20 };
typedef enum path { BY_EDGES, BY_CYCLES, BY_INSTRUCTIONS, PATH_COUNT } path;

typedef struct transfer {
    bool port, write;
    unsigned address, data, clock;
} transfer;

typedef struct transfers {
    transfer list[MAX_TRANSFERS];
    size_t count;
} transfers;

typedef struct machine {
    rig rig;
    path path;
    uint8_t memory[0x10000]; /* behind the callback card */
    uint8_t port_value;
    uint64_t start;
    transfers seen;
    unsigned addresses[32]; /* on the bus in each clock */
} machine;

static void note(transfers *all, transfer one)
{
    if (all->count < MAX_TRANSFERS)
        all->list[all->count++] = one;
}

static void note_access(machine *m, const s100_access *access, bool write, uint8_t data)
{
    const bool port = access->kind == S100_CYCLE_INPUT || access->kind == S100_CYCLE_OUTPUT;
    if (m->path == BY_CYCLES)
        note(&m->seen, (transfer){port, write, access->address, data, (unsigned)(access->clock - m->start)});
}

static uint8_t read_card(void *user, const s100_access *access)
{
    machine *m = user;
    const uint8_t data = access->kind == S100_CYCLE_INPUT ? m->port_value : m->memory[access->address];
    note_access(m, access, false, data);
    return data;
}

static void write_card(void *user, const s100_access *access, uint8_t data)
{
    machine *m = user;
    if (access->kind == S100_CYCLE_WRITE)
        m->memory[access->address] = data;
    note_access(m, access, true, data);
}

static uint8_t peek_card(void *user, uint32_t address)
{
    return ((machine *)user)->memory[address];
}

static void poke_card(void *user, uint32_t address, uint8_t data)
{
    ((machine *)user)->memory[address] = data;
}

static void watch(void *user, s100_bus *bus, const s100_moment *at)
{
    machine *m = user;
    (void)bus;
    const unsigned clock = (unsigned)(s100_clock_of(at->edge) - m->start);
    if (clock < COUNT(m->addresses))
        m->addresses[clock] = s100_address(at->now);
    const bool write = s100_began(at, S100_PWR);
    const bool port = s100_asserted(at->now, S100_SINP) || s100_asserted(at->now, S100_SOUT);
    if (write || s100_began(at, S100_PDBIN))
        note(&m->seen, (transfer){port, write, s100_address(at->now),
                                  write ? s100_do(at->now) : s100_di(at->now), clock});
}

static void build(machine *m, path way)
{
    m->path = way;
    m->rig = rig_open(way == BY_CYCLES ? "z80" : "z80 ram,size=64K");
    s100_slave_config card = {.name = "ports",
                              .ports = true,
                              .last = 0xFF,
                              .whole_cycles = true,
                              .read = read_card,
                              .write = write_card,
                              .user = m};
    s100_slave_plug(m->rig.bus, &card);
    if (way == BY_CYCLES) {
        card.name = "memory";
        card.ports = false;
        card.last = 0xFFFF;
        card.peek = peek_card;
        card.poke = poke_card;
        s100_slave_plug(m->rig.bus, &card);
    }
    if (way == BY_EDGES)
        s100_probe_attach(m->rig.bus, &(s100_probe_config){.edge = watch, .user = m});
}

static const struct {
    s100_register which;
    const char *high, *low;
} registers[] = {
    {S100_REG_PC, NULL, "pc"},      {S100_REG_SP, NULL, "sp"},       {S100_REG_AF, "a", "f"},
    {S100_REG_BC, "b", "c"},        {S100_REG_DE, "d", "e"},         {S100_REG_HL, "h", "l"},
    {S100_REG_IX, NULL, "ix"},      {S100_REG_IY, NULL, "iy"},       {S100_REG_AF_ALT, NULL, "af_"},
    {S100_REG_BC_ALT, NULL, "bc_"}, {S100_REG_DE_ALT, NULL, "de_"},  {S100_REG_HL_ALT, NULL, "hl_"},
    {S100_REG_I, NULL, "i"},        {S100_REG_R, NULL, "r"},         {S100_REG_IM, NULL, "im"},
    {S100_REG_IFF1, NULL, "iff1"},  {S100_REG_IFF2, NULL, "iff2"},   {S100_REG_WZ, NULL, "wz"},
    {S100_REG_Q, NULL, "q"},        {S100_REG_AFTER_EI, NULL, "ei"}, {S100_REG_AFTER_LD_A_IR, NULL, "p"}};

static unsigned member(const json_t *object, const char *name)
{
    return name ? (unsigned)json_integer_value(json_object_get(object, name)) : 0;
}

static unsigned item(const json_t *array, size_t index)
{
    return (unsigned)json_integer_value(json_array_get(array, index));
}

static uint16_t register_in(const json_t *state, size_t index)
{
    return (uint16_t)(member(state, registers[index].high) << 8 | member(state, registers[index].low));
}

/* The suite flags a transfer in the clock where its strobe begins, and shows a read's data in the next. */
static transfers expected_transfers(const json_t *cycles)
{
    transfers all = {.count = 0};
    for (size_t clock = 0; clock < json_array_size(cycles); clock++) {
        const json_t *cycle = json_array_get(cycles, clock);
        const char *pins = json_string_value(json_array_get(cycle, 2));
        const bool write = pins && strchr(pins, 'w');
        if (write || (pins && strchr(pins, 'r')))
            note(&all, (transfer){strchr(pins, 'i') != NULL, write, item(cycle, 0),
                                  item(json_array_get(cycles, clock + !write), 1), (unsigned)clock});
    }
    return all;
}

static bool differs(char *report, const char *what, size_t index, unsigned got, unsigned expected)
{
    if (got != expected)
        sprintf(report, "%s (%zu) is %XH, not %XH", what, index, got, expected);
    return got != expected;
}

static bool bus_differs(const machine *m, const json_t *cycles, char *report)
{
    const transfers expected = expected_transfers(cycles);
    if (differs(report, "the count of transfers", 0, (unsigned)m->seen.count, (unsigned)expected.count))
        return true;
    for (size_t i = 0; i < expected.count; i++) {
        const transfer *got = &m->seen.list[i];
        const transfer *wanted = &expected.list[i];
        if (differs(report, "kind of transfer", i, got->port * 2U + got->write,
                    wanted->port * 2U + wanted->write) ||
            differs(report, "address of transfer", i, got->address, wanted->address) ||
            differs(report, "data of transfer", i, got->data, wanted->data) ||
            differs(report, "clock of transfer", i, got->clock, wanted->clock))
            return true;
    }
    for (size_t clock = 0;
         m->path == BY_EDGES && clock < json_array_size(cycles) && clock < COUNT(m->addresses); clock++)
        if (differs(report, "address in clock", clock, m->addresses[clock],
                    item(json_array_get(cycles, clock), 0)))
            return true;
    return false;
}

static bool state_differs(const machine *m, const json_t *final, char *report)
{
    for (size_t i = 0; i < COUNT(registers); i++)
        if (differs(report, registers[i].low, i, rig_register(&m->rig, registers[i].which),
                    register_in(final, i)))
            return true;
    const json_t *ram = json_object_get(final, "ram");
    for (size_t i = 0; i < json_array_size(ram); i++) {
        const json_t *cell = json_array_get(ram, i);
        if (differs(report, "memory at", item(cell, 0), rig_peek(&m->rig, item(cell, 0)), item(cell, 1)))
            return true;
    }
    return false;
}

static void set_up(machine *m, const json_t *test)
{
    s100_bus *bus = m->rig.bus;
    /* A failed case may have left the CPU anywhere. */
    if (s100_cpu_set(bus, S100_REG_PC, 0) != S100_OK)
        s100_power_on(bus);
    const json_t *initial = json_object_get(test, "initial");
    for (size_t i = 0; i < COUNT(registers); i++)
        s100_cpu_set(bus, registers[i].which, register_in(initial, i));
    const json_t *ram = json_object_get(initial, "ram");
    for (size_t i = 0; i < json_array_size(ram); i++)
        s100_poke(bus, item(json_array_get(ram, i), 0), (uint8_t)item(json_array_get(ram, i), 1));
    m->port_value = (uint8_t)item(json_array_get(json_object_get(test, "ports"), 0), 1);
    m->seen.count = 0;
    m->start = s100_clocks(bus);
}

static bool case_fails(machine *m, const json_t *test, char *report)
{
    s100_bus *bus = m->rig.bus;
    const json_t *final = json_object_get(test, "final");
    const json_t *cycles = json_object_get(test, "cycles");
    const unsigned clocks = (unsigned)json_array_size(cycles);
    const char *name = json_string_value(json_object_get(test, "name"));
    const bool halts = name && (strncmp(name, "76", 2) == 0 || (strlen(name) > 4 && strchr("DF", name[0]) &&
                                                                strncmp(name + 1, "D 76", 4) == 0));
    set_up(m, test);

    /* Whole instructions are taken only with room to spare, so the run is ended by the fetch that should
     * follow. */
    if (halts)
        s100_run(bus, clocks);
    else
        s100_run_to(bus, (int32_t)member(final, "pc"), 1000);
    return differs(report, "the count of clocks", 0, (unsigned)(s100_clocks(bus) - m->start), clocks) ||
           state_differs(m, final, report) || (m->path != BY_INSTRUCTIONS && bus_differs(m, cycles, report));
}

typedef struct tally {
    unsigned long passed, failed;
} tally;

static void run_file(machine *machines, const char *file, tally *total)
{
    static const char *const path_names[] = {"edges", "whole cycles", "whole instructions"};
    json_error_t error;
    json_t *tests = json_load_file(file, 0, &error);
    if (!json_array_size(tests)) {
        printf("%s: %s\n", file, tests ? "holds no cases" : error.text);
        total->failed++;
    }
    for (size_t i = 0; i < json_array_size(tests); i++) {
        const json_t *test = json_array_get(tests, i);
        char report[128];
        unsigned way = 0;
        while (way < PATH_COUNT && !case_fails(&machines[way], test, report))
            way++;
        if (way == PATH_COUNT)
            total->passed++;
        else if (total->failed++ < MAX_REPORTS)
            printf("%s, case %zu, by %s: %s\n", file, i, path_names[way], report);
    }
    json_decref(tests);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: z80_vectors DIR\n");
        return 2;
    }
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/*.json", argv[1]);
    glob_t files;
    if (glob(pattern, 0, NULL, &files) != 0) {
        fprintf(stderr, "z80_vectors: there are no .json files in %s\n", argv[1]);
        return 2;
    }

    static machine machines[PATH_COUNT];
    for (unsigned way = 0; way < PATH_COUNT; way++)
        build(&machines[way], (path)way);
    tally total = {0, 0};
    for (size_t i = 0; i < files.gl_pathc; i++)
        run_file(machines, files.gl_pathv[i], &total);
    for (unsigned way = 0; way < PATH_COUNT; way++)
        rig_close(&machines[way].rig);
    globfree(&files);
    printf("%lu passed, %lu failed\n", total.passed, total.failed);
    return total.failed != 0;
}

/* bench [WORD]: the speed of each kind of machine, in clocks a second, as a ratio to libz80ex on flat memory.
 * With WORD, only the rows whose names contain it.
 *
 * All the machines and libz80ex take turns at short slices of processor time, so that a slow spell of the host
 * falls on all alike, and each is judged by its fastest slice. */
#include "support/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <z80ex/z80ex.h>

enum { SLICES = 40, SUPERRAM_STALL = 0x69, PROGRAM_SPACE = 0x1000 };
enum { SUPERRAM_TEST, MIXED, WORKLOADS };
#define SLICE_SECONDS 0.01

typedef enum manner { REFERENCE, WHOLE, FOREIGN, EDGES, CHECKED, DUMPED } manner;

#define LOW_RAM " ram,size=4K "
#define TWO_CARDS "z80" LOW_RAM "superram,base=0x4000"
#define FOUR_MORE(digit)                                                                         \
    " ram,base=0x" digit "000,size=1K ram,base=0x" digit "400,size=1K,waits=1 rom,base=0x" digit \
    "800,size=1K rom,base=0x" digit "C00,size=1K"

static const struct row {
    const char *name, *cards;
    manner manner;
} rows[] = {
    {"libz80ex", "", REFERENCE},
    {"Z80, static RAM", TWO_CARDS, WHOLE},
    {"8080, static RAM", "i8080" LOW_RAM "superram,base=0x4000", WHOLE},
    {"Z80, 16KZ", "z80" LOW_RAM "16kz,base=0x4000", WHOLE},
    {"Z80, four 16KZs alone", "z80 16kz,base=0 16kz,base=0x4000 16kz,base=0x8000 16kz,base=0xC000", WHOLE},
    {"Z80, Z-205", "z80 z205,base=0", WHOLE},
    {"Sorcerer, SuperRam", "sorcerer,ram=16K superram,base=0x4000", WHOLE},
    {"Sorcerer, 16KZ", "sorcerer,ram=16K 16kz,base=0x4000", WHOLE},
    {"libz80ex as master", "master" LOW_RAM "superram,base=0x4000", FOREIGN},
    {"edges, two RAM cards", TWO_CARDS, EDGES},
    {"edges, 17 more cards",
     TWO_CARDS FOUR_MORE("8") FOUR_MORE("9")
         FOUR_MORE("A") " superram,base=0xC000 serial serial,type=2sio dma vi",
     EDGES},
    {"checker", TWO_CARDS, CHECKED},
    {"VCD to a file", TWO_CARDS, DUMPED},
};

typedef struct machine {
    rig rig;
    Z80EX_CONTEXT *foreign;
    FILE *dump;
    uint64_t clock;
    double rate;
    uint8_t flat[0x10000];
} machine;

static Z80EX_BYTE read_flat(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int m1, void *flat)
{
    (void)cpu;
    (void)m1;
    return ((uint8_t *)flat)[address];
}

static void write_flat(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *flat)
{
    (void)cpu;
    ((uint8_t *)flat)[address] = value;
}

static Z80EX_BYTE waited(Z80EX_CONTEXT *cpu, s100_result result)
{
    if (result.waits)
        z80ex_w_states(cpu, result.waits);
    return (Z80EX_BYTE)result.data;
}

static Z80EX_BYTE read_bus(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int m1, void *master)
{
    return waited(cpu, m1 ? s100_fetch(master, address) : s100_read(master, address));
}

static void write_bus(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *master)
{
    waited(cpu, s100_write(master, address, value));
}

static void run(machine *m, uint64_t clocks)
{
    if (!m->foreign) {
        s100_run(m->rig.bus, clocks);
        return;
    }
    const uint64_t end = m->clock + clocks;
    uint64_t clock = m->clock;
    while (!m->rig.master && clock < end)
        clock += (uint64_t)z80ex_step(m->foreign);
    for (m->clock = clock; m->clock < end;) {
        m->clock += (uint64_t)z80ex_step(m->foreign);
        s100_catch_up(m->rig.master, &m->clock);
    }
}

/* The slice is sized by the best rate so far. */
static void run_slice(machine *m)
{
    const uint64_t clocks = m->rate > 0 ? (uint64_t)(m->rate * SLICE_SECONDS) : 20000;
    const clock_t start = clock();
    run(m, clocks);
    const double rate = (double)clocks * CLOCKS_PER_SEC / (double)(clock() - start + 1);
    if (rate > m->rate)
        m->rate = rate;
}

static void build(machine *m, const struct row *row, const uint8_t *program)
{
    m->rig = rig_open("%s", row->cards);
    s100_bus *bus = m->rig.bus;
    memcpy(m->flat, program, PROGRAM_SPACE);
    for (uint32_t address = 0; address < PROGRAM_SPACE; address++)
        s100_poke(bus, address, program[address]);
    if (row->manner == REFERENCE)
        m->foreign =
            z80ex_create(read_flat, m->flat, write_flat, m->flat, NULL, NULL, NULL, NULL, NULL, NULL);
    else if (row->manner == FOREIGN)
        m->foreign = z80ex_create(read_bus, m->rig.master, write_bus, m->rig.master, NULL, NULL, NULL, NULL,
                                  NULL, NULL);
    else
        s100_cpu_set(bus, S100_REG_PC, 0);
    s100_force_edges(bus, row->manner == EDGES);
    if (row->manner == CHECKED)
        s100_check_attach(bus, NULL);
    m->dump = row->manner == DUMPED ? tmpfile() : NULL;
    if (m->dump)
        s100_vcd_attach(bus, &(s100_vcd_config){.file = m->dump});
}

static void finish(machine *m, bool may_stall)
{
    const uint16_t pc = m->foreign ? z80ex_get_reg(m->foreign, regPC) : rig_register(&m->rig, S100_REG_PC);
    if (pc >= PROGRAM_SPACE || (may_stall && pc == SUPERRAM_STALL)) {
        fprintf(stderr, "bench: a program went astray at %04XH, so its speed would mean nothing\n", pc);
        exit(1);
    }
    if (m->foreign)
        z80ex_destroy(m->foreign);
    rig_close(&m->rig);
    if (m->dump)
        fclose(m->dump);
}

/* One machine for each row and workload; those that are not measured have no bus. */
static machine machines[COUNT(rows)][WORKLOADS];

#define FOR_EACH_MACHINE(row, load)                    \
    for (size_t row = 0; (row) < COUNT(rows); (row)++) \
        for (size_t load = 0; (load) < WORKLOADS; (load)++)

static void measure(const uint8_t *const programs[WORKLOADS], const char *word)
{
    FOR_EACH_MACHINE (row, load) {
        const bool wanted = rows[row].manner == REFERENCE || strstr(rows[row].name, word);
        if (wanted && programs[load] && (load == SUPERRAM_TEST || !strstr(rows[row].cards, "i8080")))
            build(&machines[row][load], &rows[row], programs[load]);
    }
    for (unsigned slice = 0; slice < SLICES; slice++) {
        FOR_EACH_MACHINE (row, load) {
            if (machines[row][load].rig.bus)
                run_slice(&machines[row][load]);
        }
    }
    FOR_EACH_MACHINE (row, load) {
        if (machines[row][load].rig.bus)
            finish(&machines[row][load], load == SUPERRAM_TEST);
    }
}

static void measure_creation(void)
{
    enum { BUSES = 2000 };
    const clock_t start = clock();
    for (unsigned i = 0; i < BUSES; i++) {
        rig r = rig_open("z80 ram,size=64K");
        s100_power_on(r.bus);
        rig_close(&r);
    }
    printf("a Z80 with 64K is made, powered and destroyed in %.0f us\n",
           (double)(clock() - start) * 1e6 / CLOCKS_PER_SEC / BUSES);
}

static bool read_superram_test(uint8_t *program)
{
    const char *path = test_data("programs/superram-test.hex");
    rig r = rig_open("ram,size=4K");
    const bool loaded = path && s100_load_file(r.bus, path, S100_NO_ADDRESS) == S100_OK;
    for (uint32_t address = 0; address < PROGRAM_SPACE; address++)
        program[address] = rig_peek(&r, address);
    rig_close(&r);
    return loaded;
}

static void print_row(size_t row)
{
    if (machines[row][SUPERRAM_TEST].rate <= 0 && machines[row][MIXED].rate <= 0)
        return;
    printf("%-22s", rows[row].name);
    for (size_t load = 0; load < WORKLOADS; load++) {
        const double rate = machines[row][load].rate;
        if (rate > 0)
            printf("  %7.3f %5.0f MHz", rate / machines[0][load].rate, rate / 1e6);
        else
            printf("%19s", "");
    }
    printf("\n");
}

int main(int argc, char **argv)
{
    static const uint8_t mixed[PROGRAM_SPACE] = {
#include "mixed.inc"
    };
    static uint8_t superram_test[PROGRAM_SPACE];
    const bool have_superram_test = read_superram_test(superram_test);

    const uint8_t *const programs[WORKLOADS] = {have_superram_test ? superram_test : NULL, mixed};
    measure(programs, argc > 1 ? argv[1] : "");
    printf("%-22s %18s %18s\n", "", "SuperRam test", "mixed workload");
    for (size_t row = 0; row < COUNT(rows); row++)
        print_row(row);
    if (argc == 1)
        measure_creation();
    return 0;
}

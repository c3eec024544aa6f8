/* Random instruction streams, with interrupts in each mode, on the z80 card and on libz80ex.
 *
 * libz80ex is known to differ from a Zilog NMOS part, and so from ours, in these, which are left out:
 *   SCF and CCF         flag bits 3 and 5, which depend on Q
 *   block instructions  while they repeat: bits 3 and 5, and for I/O also H, P/V and WZ
 *   IN B,(C), IN C,(C)  it makes WZ from BC after the input, and not before
 *   BIT n,(HL)          bits 3 and 5 show WZ, so they differ after those two, until WZ is next set
 *   HALT                it leaves PC on the opcode, and not after it
 */
#include "support/benches.h"

#include <z80ex/z80ex.h>

enum { STREAMS = 24, INSTRUCTIONS = 5000, FLAGS_3_AND_5 = 0x28, FLAGS_H_AND_PV = 0x14 };

/* All that one CPU is attached to. */
typedef struct world {
    uint8_t memory[0x10000];
    uint64_t transfers; /* a digest of writes, inputs and outputs, in order */
} world;

static uint8_t note(world *w, unsigned kind, uint16_t address, uint8_t value)
{
    w->transfers =
        (w->transfers + (kind << 24 | (unsigned)address << 8 | value)) * UINT64_C(0x9E3779B97F4A7C15);
    return (uint8_t)(w->transfers >> 56);
}

static Z80EX_BYTE their_read(Z80EX_CONTEXT *cpu, Z80EX_WORD address, int m1, void *user)
{
    (void)cpu;
    (void)m1;
    return ((world *)user)->memory[address];
}

/* The order of the two writes of EX (SP),HL is the vectors' business, so memory is compared as a sum. */
static void their_write(Z80EX_CONTEXT *cpu, Z80EX_WORD address, Z80EX_BYTE value, void *user)
{
    (void)cpu;
    world *w = user;
    w->memory[address] = value;
    w->transfers += (address + UINT64_C(0x10001)) * (value + 0x101U);
}

static Z80EX_BYTE their_input(Z80EX_CONTEXT *cpu, Z80EX_WORD port, void *user)
{
    (void)cpu;
    return note(user, 1, port, 0);
}

static void their_output(Z80EX_CONTEXT *cpu, Z80EX_WORD port, Z80EX_BYTE value, void *user)
{
    (void)cpu;
    note(user, 2, port, value);
}

static Z80EX_BYTE floating_vector(Z80EX_CONTEXT *cpu, void *user)
{
    (void)cpu;
    (void)user;
    return 0xFF;
}

static uint8_t our_read(void *user, const s100_access *access)
{
    const uint16_t address = (uint16_t)access->address;
    return access->kind == S100_CYCLE_INPUT ? their_input(NULL, address, user)
                                            : their_read(NULL, address, 0, user);
}

static void our_write(void *user, const s100_access *access, uint8_t value)
{
    (access->kind == S100_CYCLE_OUTPUT ? their_output : their_write)(NULL, (uint16_t)access->address, value,
                                                                     user);
}

static const struct {
    s100_register ours;
    Z80_REG_T theirs;
    uint32_t values;
} registers[] = {{S100_REG_AF, regAF, 0x10000},      {S100_REG_BC, regBC, 0x10000},
                 {S100_REG_DE, regDE, 0x10000},      {S100_REG_HL, regHL, 0x10000},
                 {S100_REG_AF_ALT, regAF_, 0x10000}, {S100_REG_BC_ALT, regBC_, 0x10000},
                 {S100_REG_DE_ALT, regDE_, 0x10000}, {S100_REG_HL_ALT, regHL_, 0x10000},
                 {S100_REG_IX, regIX, 0x10000},      {S100_REG_IY, regIY, 0x10000},
                 {S100_REG_SP, regSP, 0x10000},      {S100_REG_PC, regPC, 0x10000},
                 {S100_REG_I, regI, 0x100},          {S100_REG_IM, regIM, 3},
                 {S100_REG_IFF1, regIFF1, 1},        {S100_REG_IFF2, regIFF2, 1}};

typedef struct pair {
    rig ours;
    Z80EX_CONTEXT *theirs;
    world worlds[2];
    uint64_t random;
    bool wz_differs;
} pair;

static void store(pair *p, unsigned address, uint8_t value)
{
    p->worlds[0].memory[address & 0xFFFF] = p->worlds[1].memory[address & 0xFFFF] = value;
}

/* Writes a fresh instruction at PC, so that no stream is caught in a loop. Returns the flags to leave out. */
static unsigned write_instruction(pair *p, unsigned address)
{
    static const uint8_t prefixes[] = {0xCB, 0xDD, 0xFD, 0xED, 0xED};
    uint8_t bytes[12];
    for (size_t i = 0; i < sizeof bytes; i++) {
        const unsigned choice = test_random(&p->random, i < 2 ? 10 + 20 * i : 0x1000);
        bytes[i] = choice < COUNT(prefixes) ? prefixes[choice] : (uint8_t)test_random(&p->random, 256);
    }
    uint8_t *opcode = bytes;
    while (opcode < bytes + 8 && (*opcode | 0x20) == 0xFD)
        opcode++;
    if (*opcode == 0x76)
        *opcode = 0xFB;
    if (*opcode == 0xED && test_random(&p->random, 4))
        opcode[1] = opcode[1] & 0x80 ? (opcode[1] & 0x1B) | 0xA0 : opcode[1] | 0x40;
    for (unsigned i = 0; i < sizeof bytes; i++)
        store(p, address + i, bytes[i]);

    if (bytes[0] == 0xC3)
        p->wz_differs = false;
    if (*opcode == 0xED && (opcode[1] | 8) == 0x48)
        p->wz_differs = true;
    if (*opcode == 0xED && (opcode[1] & 0xF6) == 0xB2) {
        p->wz_differs = true;
        return FLAGS_3_AND_5 | FLAGS_H_AND_PV;
    }
    const bool tests_memory = *opcode == 0xCB && (opcode[1] & 0xC7) == 0x46;
    const bool repeats = *opcode == 0xED && (opcode[1] & 0xF6) == 0xB0;
    return (*opcode | 8) == 0x3F || repeats || (tests_memory && p->wz_differs) ? FLAGS_3_AND_5 : 0;
}

static void compare_instruction(pair *p)
{
    const uint16_t pc = z80ex_get_reg(p->theirs, regPC);
    const unsigned left_out = write_instruction(p, pc);
    const bool interrupt = test_random(&p->random, 16) == 0;
    uint64_t clocks = s100_clocks(p->ours.bus);
    do {
        clocks += (unsigned)z80ex_step(p->theirs);
    } while (z80ex_last_op_type(p->theirs));
    clocks += interrupt ? (unsigned)z80ex_int(p->theirs) : 0;
    s100_set_line(p->ours.bus, S100_INT, interrupt ? S100_LOW : S100_FLOATING);
    assert_ok(s100_run_to(p->ours.bus, S100_NEXT_INSTRUCTION, 100));

    const unsigned af = rig_register(&p->ours, S100_REG_AF);
    z80ex_set_reg(p->theirs, regAF,
                  (Z80EX_WORD)((z80ex_get_reg(p->theirs, regAF) & ~left_out) | (af & left_out)));
    const uint8_t *code = p->worlds[0].memory;
    for (size_t i = 0; i < COUNT(registers); i++) {
        const unsigned ours = rig_register(&p->ours, registers[i].ours);
        const unsigned theirs = z80ex_get_reg(p->theirs, registers[i].theirs);
        if (ours != theirs)
            fail_msg("after %02X %02X %02X%s, register %d is %04X, not %04X", code[pc],
                     code[(pc + 1) & 0xFFFF], code[(pc + 2) & 0xFFFF], interrupt ? " and INT" : "",
                     registers[i].ours, ours, theirs);
    }
    assert_int_equal(rig_register(&p->ours, S100_REG_R),
                     (z80ex_get_reg(p->theirs, regR) & 0x7F) | (z80ex_get_reg(p->theirs, regR7) & 0x80));
    assert_int_equal(s100_clocks(p->ours.bus), clocks);
    assert_int_equal(p->worlds[0].transfers, p->worlds[1].transfers);
}

static void random_streams_agree_with_libz80ex(void **state)
{
    (void)state;
    static pair p;
    world *w = &p.worlds[1];
    for (uint64_t seed = 1; seed <= STREAMS; seed++) {
        p.random = seed;
        p.wz_differs = true;
        p.ours = rig_open("z80");
        p.theirs =
            z80ex_create(their_read, w, their_write, w, their_input, w, their_output, w, floating_vector, w);
        for (unsigned ports = 0; ports < 2; ports++)
            s100_slave_plug(p.ours.bus,
                            &(s100_slave_config){"world", 0, ports ? 0xFF : 0xFFFF, ports, .read = our_read,
                                                 .write = our_write, .user = p.worlds});
        for (unsigned address = 0; address < 0x10000; address++)
            store(&p, address, (uint8_t)test_random(&p.random, 256));
        for (size_t i = 0; i < COUNT(registers); i++) {
            const uint16_t value = (uint16_t)test_random(&p.random, registers[i].values);
            assert_ok(s100_cpu_set(p.ours.bus, registers[i].ours, value));
            z80ex_set_reg(p.theirs, registers[i].theirs, value);
        }
        for (unsigned i = 0; i < INSTRUCTIONS; i++)
            compare_instruction(&p);
        assert_memory_equal(p.worlds[0].memory, w->memory, sizeof w->memory);
        z80ex_destroy(p.theirs);
        rig_close(&p.ours);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_streams_agree_with_libz80ex)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

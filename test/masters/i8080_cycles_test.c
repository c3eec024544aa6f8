/* Every opcode's machine cycles, read off the bus, against the table of a model traced from the die. */
#include "support/rig.h"

#include <s100/kit_cmocka.h>

#include <stdio.h>
#include <string.h>

enum { ORIGIN = 0x2000, TEXT_SIZE = 64, HLT = 0x76 };

/* The first row whose pattern fits counts. An entry is status:states; those after "+" come if it is taken. */
static const struct {
    const char *pattern, *cycles;
} table[] = {
    {"00...000", "A2:4"},                      /* NOP */
    {"00..0001", "A2:4 82:3 82:3"},            /* LXI */
    {"00..1001", "A2:10"},                     /* DAD */
    {"000.0010", "A2:4 00:3"},                 /* STAX */
    {"000.1010", "A2:4 82:3"},                 /* LDAX */
    {"00100010", "A2:4 82:3 82:3 00:3 00:3"},  /* SHLD */
    {"00101010", "A2:4 82:3 82:3 82:3 82:3"},  /* LHLD */
    {"00110010", "A2:4 82:3 82:3 00:3"},       /* STA */
    {"00111010", "A2:4 82:3 82:3 82:3"},       /* LDA */
    {"00...011", "A2:5"},                      /* INX, DCX */
    {"0011010.", "A2:4 82:3 00:3"},            /* INR M, DCR M */
    {"00110110", "A2:4 82:3 00:3"},            /* MVI M */
    {"00...10.", "A2:5"},                      /* INR, DCR */
    {"00...110", "A2:4 82:3"},                 /* MVI */
    {"00...111", "A2:4"},                      /* rotates, DAA, CMA, STC, CMC */
    {"01110110", "A2:4 8A:36"},                /* HLT, for as long as the test looks */
    {"01110...", "A2:4 00:3"},                 /* MOV M,r */
    {"01...110", "A2:4 82:3"},                 /* MOV r,M */
    {"01......", "A2:5"},                      /* MOV */
    {"1....110", "A2:4 82:3"},                 /* ALU with M or an immediate */
    {"10......", "A2:4"},                      /* ALU */
    {"11...000", "A2:5+ 86:3 86:3"},           /* Rcc */
    {"111.1001", "A2:5"},                      /* PCHL, SPHL */
    {"11...001", "A2:4 86:3 86:3"},            /* POP, RET */
    {"11...010", "A2:4 82:3 82:3"},            /* Jcc */
    {"1100.011", "A2:4 82:3 82:3"},            /* JMP */
    {"11010011", "A2:4 82:3 10:3"},            /* OUT */
    {"11011011", "A2:4 82:3 42:3"},            /* IN */
    {"11100011", "A2:4 86:3 86:3 04:3 04:5"},  /* XTHL */
    {"111..011", "A2:4"},                      /* XCHG, DI, EI */
    {"11...100", "A2:5 82:3 82:3+ 04:3 04:3"}, /* Ccc */
    {"11..1101", "A2:5 82:3 82:3 04:3 04:3"},  /* CALL */
    {"11...1.1", "A2:5 04:3 04:3"},            /* PUSH, RST */
};

static bool fits(const char *pattern, unsigned opcode)
{
    for (unsigned bit = 0; bit < 8; bit++)
        if (pattern[7 - bit] != '.' && pattern[7 - bit] != "01"[(opcode >> bit) & 1])
            return false;
    return true;
}

/* The odd conditions hold when all flags are set, and the even ones when all are clear. */
static void look_up(unsigned opcode, bool flags_set, char *text)
{
    size_t row = 0;
    while (!fits(table[row].pattern, opcode))
        assert_true(++row < COUNT(table));
    const char *cycles = table[row].cycles;
    const char *if_taken = strchr(cycles, '+');
    const bool taken = if_taken && ((opcode >> 3) & 1) == flags_set;
    snprintf(text, TEXT_SIZE, "%02X %.*s%s", opcode, (int)strcspn(cycles, "+"), cycles,
             taken ? if_taken + 1 : "");
}

typedef struct listener {
    char text[TEXT_SIZE];
    uint8_t status;
    uint64_t began;
} listener;

static void close_cycle(listener *heard, uint64_t clock)
{
    const size_t length = strlen(heard->text);
    snprintf(heard->text + length, TEXT_SIZE - length, " %02X:%u", heard->status,
             (unsigned)(clock - heard->began));
}

/* The status byte is on DO as pSYNC rises, and on the status lines too by the time it falls. */
static void listen(void *user, s100_bus *bus, const s100_moment *at)
{
    (void)bus;
    listener *heard = user;
    if (s100_ended(at, S100_PSYNC))
        assert_int_equal((uint8_t)(at->before.transfer >> S100_SINTA), heard->status);
    if (!s100_began(at, S100_PSYNC))
        return;
    if (s100_clock_of(at->edge) > 0)
        close_cycle(heard, s100_clock_of(at->edge));
    heard->status = s100_do(at->now);
    heard->began = s100_clock_of(at->edge);
}

static void try_opcode(unsigned opcode, bool flags_set)
{
    rig r = rig_open("i8080 ram,base=%d,size=1K", ORIGIN);
    s100_bench *bench = s100_bench_attach(r.bus, NULL);
    listener heard = {0};
    snprintf(heard.text, TEXT_SIZE, "%02X", opcode);
    s100_probe_attach(r.bus, &(s100_probe_config){.edge = listen, .user = &heard});
    s100_poke(r.bus, ORIGIN, (uint8_t)opcode);
    assert_int_equal(s100_cpu_set(r.bus, S100_REG_PC, ORIGIN), S100_OK);
    assert_int_equal(s100_cpu_set(r.bus, S100_REG_AF, flags_set ? 0x00FF : 0x0000), S100_OK);
    assert_int_equal(s100_run_to(r.bus, S100_NEXT_INSTRUCTION, 40),
                     opcode == HLT ? S100_ERROR_TIMEOUT : S100_OK);
    close_cycle(&heard, s100_clocks(r.bus));

    char expected[TEXT_SIZE];
    look_up(opcode, flags_set, expected);
    assert_string_equal(heard.text, expected);
    assert_s100_clean(bench);
    rig_close(&r);
}

static void all_256_opcodes_make_the_cycles_of_the_table(void **state)
{
    (void)state;
    for (unsigned opcode = 0; opcode < 0x100; opcode++) {
        try_opcode(opcode, false);
        try_opcode(opcode, true);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(all_256_opcodes_make_the_cycles_of_the_table)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

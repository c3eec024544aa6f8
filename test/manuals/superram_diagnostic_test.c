/* The memory diagnostic of the SuperRam manual, on that card and on a 16KZ. */
#include <s100/image.h>
#include <s100/kit_check.h>

#include "support/rig.h"
#include "support/scenarios.h"

#define PROGRAM "programs/superram-test.hex"

/* Places in the program. */
enum {
    NEW_CYCLE = 0x06,
    STALL = 0x69,
    ERROR_BITS = 0x72,
    BLOCK_PAGE = 0x76,
    ERROR_ADDRESS = 0x77,
    CYCLE_COUNT = 0x7B
};

enum { Z80_PASS = 4654434, I8080_PASS = 4851187, TIME_LIMIT = 6000000 };

static rig machine(const char *cpu, const char *card)
{
    rig r = rig_open("%s ram,size=4K %s", cpu, card);
    ck_assert_int_eq(s100_load_file(r.bus, test_data(PROGRAM), S100_NO_ADDRESS), S100_OK);
    return r;
}

static const struct {
    const char *cpu, *card;
    uint64_t clocks;
} passes[] = {
    {"z80", "superram,base=0x4000", Z80_PASS},
    {"i8080", "superram,base=0x4000", I8080_PASS},
    {"z80", "superram,a=0x7000,b=0x4000,c=0x6000,d=0x5000", Z80_PASS},
    {"z80", "16kz,base=0x4000", Z80_PASS},
    {"z80,pins=cromemco", "16kz,base=0x4000", Z80_PASS},
    {"clock=2000000 z80,pins=cromemco", "16kz,base=0x4000", Z80_PASS},
    {"i8080", "16kz,base=0x4000", I8080_PASS},
};

START_TEST(a_pass_takes_the_same_clocks_on_either_card)
{
    rig r = machine(passes[_i].cpu, passes[_i].card);
    ck_assert_int_eq(s100_run_to(r.bus, NEW_CYCLE, 100), S100_OK);
    const uint64_t began = s100_clocks(r.bus);
    ck_assert_int_eq(s100_run_to(r.bus, NEW_CYCLE, TIME_LIMIT), S100_OK);
    ck_assert_uint_eq(s100_clocks(r.bus) - began, passes[_i].clocks);
    s100_run(r.bus, 20);
    ck_assert_uint_eq(rig_peek(&r, CYCLE_COUNT), 1);
    rig_close(&r);
}
END_TEST

START_TEST(a_protected_block_stalls_it)
{
    rig r = machine("z80", "superram,base=0x4000,protect=c");
    ck_assert_int_eq(s100_run_to(r.bus, STALL, TIME_LIMIT), S100_OK);
    ck_assert_uint_eq(rig_peek(&r, BLOCK_PAGE), 0x60);
    rig_close(&r);
}
END_TEST

START_TEST(it_finds_a_stuck_bit_in_each_chip)
{
    const unsigned block = (unsigned)_i / 8;
    const unsigned bit = (unsigned)_i % 8;
    rig r = machine("z80", "superram,base=0x4000");
    ck_assert_ptr_nonnull(s100_fault_add(r.bus, "superram.%c%u=%u", 'A' + block, bit, (block + bit) % 2));
    ck_assert_int_eq(s100_run_to(r.bus, STALL, TIME_LIMIT), S100_OK);
    ck_assert_uint_eq(rig_peek(&r, ERROR_BITS), 1U << bit);
    ck_assert_uint_eq(rig_peek(&r, BLOCK_PAGE), 0x40 + 0x10 * block);
    ck_assert_uint_eq(rig_peek(&r, ERROR_ADDRESS + 1) >> 4, 4 + block);
    rig_close(&r);
}
END_TEST

START_TEST(it_finds_a_faulty_address_buffer)
{
    rig r = machine("i8080", "superram,base=0x4000");
    ck_assert_ptr_nonnull(s100_fault_add(r.bus, "superram.A5=alias,pin=3"));
    ck_assert_int_eq(s100_run_to(r.bus, STALL, TIME_LIMIT), S100_OK);
    ck_assert_uint_eq(rig_peek(&r, ERROR_BITS), 0x20);
    rig_close(&r);
}
END_TEST

int main(void)
{
    if (!test_data(PROGRAM))
        return 0;
    TCase *tests = tcase_create("diagnostic");
    tcase_add_loop_test(tests, a_pass_takes_the_same_clocks_on_either_card, 0, COUNT(passes));
    tcase_add_test(tests, a_protected_block_stalls_it);
    tcase_add_loop_test(tests, it_finds_a_stuck_bit_in_each_chip, 0, 32);
    tcase_add_test(tests, it_finds_a_faulty_address_buffer);
    return run_scenarios("SuperRam manual", tests);
}

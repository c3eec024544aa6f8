/* More whole runs of our 16KZ memory test, at about 150 million clocks a card. */
#include "16kz_memtest.h"

static const char *const cpus[] = {"z80,pins=cromemco", "i8080"};

START_TEST(each_card_gets_its_turn_and_only_the_bad_one_is_listed)
{
    memtest t;
    memtest_open(&t, cpus[_i], "16kz,base=0x8000,banks=0x03 16kz,base=0x8000,banks=0x80");
    memtest_start(&t, "1 8\r7 8 C\r");
    memtest_expect(&t, "(CARD 8) (BANK 1) OK, IN BANKS 0 1\r\n");
    memtest_expect(&t, "(CARD 8) (BANK 7) OK, IN BANKS 7\r\n");
    ck_assert_ptr_nonnull(
        strstr(memtest_type(&t, "", "3: PVD PVD PVD PVD PVD PVD PVD PVD\r\n", 2 * WHOLE_TEST), "(CARD C)"));
    ck_assert_str_eq(memtest_type(&t, "\x05", NULL, MOMENT), "CARDS WITH ERRORS:\r\n(CARD C) (BANK 7)\r\n");
    memtest_expect(&t, "(CARD 8) (BANK 1) OK, IN BANKS 0 1\r\n");
    rig_close(&t.machine);
}
END_TEST

START_TEST(two_dead_chips_give_the_manuals_picture)
{
    memtest t;
    memtest_open(&t, cpus[_i], "16kz,base=0xC000,banks=0x80");
    memtest_break(&t, "16kz.row1bit1=0");
    memtest_break(&t, "16kz.row2bit3=1");
    memtest_start(&t, "7 C\r");
    memtest_expect(&t, MANUALS_PICTURE);
    rig_close(&t.machine);
}
END_TEST

START_TEST(an_addressing_fault_escapes_only_the_delay_test)
{
    memtest t;
    memtest_open(&t, cpus[_i], "16kz,base=0x4000");
    memtest_break(&t, "16kz.row0bit7=alias,pin=9");
    memtest_start(&t, "0 4\r");
    memtest_expect(&t, "(CARD 4) (BANK 0)\r\n" HEADING "0: ... ... ... ... ... ... ... PV.\r\n" GOOD_ROW(1)
                           GOOD_ROW(2) GOOD_ROW(3));
    rig_close(&t.machine);
}
END_TEST

static uint8_t read_all_but_a_fetch(void *user, const s100_access *access)
{
    const bool missed = access->kind == S100_CYCLE_FETCH && access->address == 0x6000;
    return missed ? 0xFF : ((const uint8_t *)user)[access->address - 0x4000];
}

static void write_byte(void *user, const s100_access *access, uint8_t value)
{
    ((uint8_t *)user)[access->address - 0x4000] = value;
}

START_TEST(a_card_too_slow_for_a_fetch_fails_m1)
{
    static uint8_t bytes[0x4000];
    memtest t;
    memtest_open(&t, cpus[_i], "");
    s100_slave_plug(t.machine.bus, &(s100_slave_config){.name = "slow",
                                                        .first = 0x4000,
                                                        .last = 0x7FFF,
                                                        .whole_cycles = true,
                                                        .read = read_all_but_a_fetch,
                                                        .write = write_byte,
                                                        .user = bytes});
    memtest_start(&t, "2 4\r");
    memtest_expect(&t, "(CARD 4) (BANK 2) M1 ERROR, IN BANKS 0 1 2 3 4 5 6 7\r\n");
    rig_close(&t.machine);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("memory test");
    tcase_add_loop_test(tests, each_card_gets_its_turn_and_only_the_bad_one_is_listed, 0, COUNT(cpus));
    tcase_add_loop_test(tests, two_dead_chips_give_the_manuals_picture, 0, COUNT(cpus));
    tcase_add_loop_test(tests, an_addressing_fault_escapes_only_the_delay_test, 0, COUNT(cpus));
    tcase_add_loop_test(tests, a_card_too_slow_for_a_fetch_fails_m1, 0, COUNT(cpus));
    return run_scenarios("16KZ manual", tests);
}

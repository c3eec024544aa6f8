/* Our 16KZ memory test against section 5 of the card's manual. */
#include "16kz_memtest.h"

#define GREETING "\r\n16KZ MEMORY TEST\r\nBANK: "
#define CLEAN_PICTURE "(CARD 8) (BANK 0)\r\n" HEADING GOOD_ROW(0) GOOD_ROW(1) GOOD_ROW(2) GOOD_ROW(3)
#define CTRL_E "\x05"
#define CTRL_P "\x10"
#define CTRL_Q "\x11"
#define CTRL_S "\x13"

enum { MONITOR = 0xE008 };

static const char *const cpus[] = {"z80,pins=cromemco", "i8080"};

START_TEST(it_starts_anywhere_but_0101h_to_0fffh)
{
    static const uint16_t origins[] = {0x0000, 0x00F0, 0x0100, 0x1000, 0x2345, 0xF800};
    memtest t;
    for (size_t i = 0; i < COUNT(origins); i++) {
        memtest_open(&t, cpus[_i], "ram,base=0xF000,size=4K");
        s100_bus *bus = t.machine.bus;
        const s100_image *tape = s100_image_read(bus, MEMTEST);
        ck_assert_uint_le(tape->size, 0x600);
        for (uint32_t address = 0; address < 0x1000; address++)
            s100_poke(bus, address, 0x76);
        ck_assert_int_eq(s100_load(bus, tape->bytes, tape->size, origins[i]), S100_OK);
        s100_cpu_set(bus, S100_REG_PC, origins[i]);
        ck_assert_str_eq(memtest_type(&t, "", GREETING, MOMENT), GREETING);
        for (uint32_t offset = 0; offset < tape->size; offset++)
            ck_assert(rig_peek(&t.machine, MEMTEST_START + offset) == tape->bytes[offset]);
        rig_close(&t.machine);
    }
}
END_TEST

START_TEST(it_holds_the_manuals_dialogue)
{
    memtest t;
    memtest_open(&t, cpus[_i], "");
    ck_assert_str_eq(memtest_type(&t, "0 8 C\r7 4 8 c\r\n\n", NULL, MOMENT),
                     GREETING "0 CARDS: 8 C\r\nBANK: 7 CARDS: 4 8 c\r\nBANK: \r\n");
    rig_close(&t.machine);
}
END_TEST

START_TEST(a_mistake_clears_the_queue)
{
    static const char *const mistakes[] = {"8", "0x", "0 0", "0 5", "0 48", "0 \r"};
    memtest t;
    memtest_open(&t, cpus[_i], "");
    for (size_t i = 0; i < COUNT(mistakes); i++) {
        memtest_type(&t, "1 4\r", "4\r\nBANK: ", MOMENT);
        ck_assert_ptr_nonnull(strstr(memtest_type(&t, mistakes[i], "?\r\nBANK: ", MOMENT), "?\r\nBANK: "));
        ck_assert_str_eq(memtest_type(&t, "\r", "BANK: ", MOMENT), "\r\nBANK: ");
    }
    const char *too_many = "0 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 4 8";
    ck_assert_ptr_nonnull(strstr(memtest_type(&t, too_many, "?", MOMENT), "4 8?"));
    rig_close(&t.machine);
}
END_TEST

START_TEST(control_keys_work_during_a_test)
{
    memtest t;
    memtest_open(&t, cpus[_i], "16kz,base=0x8000");
    memtest_start(&t, "0 8\r");
    ck_assert_str_eq(memtest_type(&t, CTRL_P, NULL, MOMENT), CLEAN_PICTURE);
    ck_assert_str_eq(memtest_type(&t, CTRL_E, NULL, MOMENT), "CARDS WITH ERRORS:\r\n");
    ck_assert_str_eq(memtest_type(&t, CTRL_P, "BANK", MOMENT), "(CARD 8) (BANK");
    ck_assert_uint_lt(strlen(memtest_type(&t, CTRL_S, NULL, MOMENT)), 6);
    ck_assert_str_eq(memtest_type(&t, "x", NULL, MOMENT), "");
    ck_assert_str_eq(memtest_type(&t, "\x1B", NULL, MOMENT), CLEAN_PICTURE "\r\nBANK: ");
    memtest_start(&t, "0 8\r");
    ck_assert_str_eq(memtest_type(&t, "\xFD", NULL, MOMENT), CLEAN_PICTURE "\r\nBANK: ");
    memtest_start(&t, "0 8\r");
    memtest_type(&t, CTRL_Q, NULL, 0);
    ck_assert_int_eq(s100_run_to(t.machine.bus, MONITOR, MOMENT), S100_OK);
    rig_close(&t.machine);
}
END_TEST

/* Only weak retention needs the Delay test's six seconds, so the other runs make its LD BC,6600 load 200. */
static void shorten_the_pause(const memtest *t)
{
    static const uint8_t load_count[] = {0x01, 6600 & 0xFF, 6600 >> 8};
    const s100_image *tape = s100_image_read(t->machine.bus, MEMTEST);
    uint32_t at = 0;
    while (memcmp(tape->bytes + at, load_count, sizeof load_count) != 0)
        ck_assert(++at + sizeof load_count <= tape->size);
    rig_poke(&t->machine, MEMTEST_START + at, "01 C8 00");
}

START_TEST(a_good_card_passes)
{
    memtest t;
    memtest_open(&t, "z80,pins=cromemco", "16kz,base=0x4000,banks=0x21");
    shorten_the_pause(&t);
    memtest_start(&t, "5 4\r");
    memtest_expect(&t, "(CARD 4) (BANK 5) OK, IN BANKS 0 5\r\n");
    rig_close(&t.machine);
}
END_TEST

/* Marking errors is slow, so only an eighth of each chip is bad here. The long test breaks them whole. */
START_TEST(two_broken_chips_give_the_manuals_picture)
{
    memtest t;
    memtest_open(&t, "i8080", "16kz,base=0xC000,banks=0x80");
    shorten_the_pause(&t);
    memtest_break(&t, "16kz.row1bit1=0,mask=0x3800,match=0x0000");
    memtest_break(&t, "16kz.row2bit3=1,mask=0x3800,match=0x3800");
    memtest_start(&t, "7 C\r");
    memtest_expect(&t, MANUALS_PICTURE);
    ck_assert_str_eq(memtest_type(&t, CTRL_E, NULL, MOMENT), "CARDS WITH ERRORS:\r\n(CARD C) (BANK 7)\r\n");
    rig_close(&t.machine);
}
END_TEST

START_TEST(weak_retention_shows_only_as_d)
{
    memtest t;
    memtest_open(&t, "z80", "16kz,base=0x8000");
    memtest_break(&t, "16kz.row3bit6=weak,ms=5900");
    memtest_start(&t, "0 8\r");
    memtest_expect(&t, "(CARD 8) (BANK 0)\r\n" HEADING GOOD_ROW(0) GOOD_ROW(1)
                           GOOD_ROW(2) "3: ... ... ... ... ... ... ..D ...\r\n");
    rig_close(&t.machine);
}
END_TEST

typedef struct tape_reader {
    const s100_image *tape;
    size_t position;
} tape_reader;

static int read_tape(void *user)
{
    tape_reader *reader = user;
    return reader->position < reader->tape->size ? reader->tape->bytes[reader->position++]
                                                 : S100_SERIAL_NOTHING;
}

START_TEST(the_manuals_loader_reads_the_test_from_tape)
{
    const char *loader = test_data("programs/cromemco-loader.hex");
    if (!loader)
        return;
    memtest t = {.machine = rig_open("%s 16kz,banks=0xFF serial", cpus[_i])};
    s100_bus *bus = t.machine.bus;
    tape_reader reader = {.tape = s100_image_read(bus, MEMTEST)};
    s100_serial_connect(t.machine.card, 0, &(s100_serial_config){.input = read_tape, .user = &reader});
    ck_assert_int_eq(s100_load_file(bus, loader, S100_NO_ADDRESS), S100_OK);
    s100_cpu_set(bus, S100_REG_PC, 0x1000);
    s100_run(bus, 3 * MOMENT);

    terminal_connect(&t.console, t.machine.card, 0, true, "");
    s100_pulse(bus, S100_RESET, 24);
    ck_assert_str_eq(memtest_type(&t, "", GREETING, MOMENT), GREETING);
    rig_close(&t.machine);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("memory test");
    tcase_add_loop_test(tests, it_starts_anywhere_but_0101h_to_0fffh, 0, COUNT(cpus));
    tcase_add_loop_test(tests, it_holds_the_manuals_dialogue, 0, COUNT(cpus));
    tcase_add_loop_test(tests, a_mistake_clears_the_queue, 0, COUNT(cpus));
    tcase_add_loop_test(tests, control_keys_work_during_a_test, 0, COUNT(cpus));
    tcase_add_test(tests, a_good_card_passes);
    tcase_add_test(tests, two_broken_chips_give_the_manuals_picture);
    tcase_add_test(tests, weak_retention_shows_only_as_d);
    tcase_add_loop_test(tests, the_manuals_loader_reads_the_test_from_tape, 0, COUNT(cpus));
    return run_scenarios("16KZ manual", tests);
}

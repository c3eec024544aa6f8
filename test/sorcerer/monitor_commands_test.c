/* The built-in Monitor's commands, typed at its keyboard. */
#include "monitor_dialogue.h"

#include <string.h>

static station *d;

static uint8_t peek(uint32_t address)
{
    return rig_peek(&d->rig, address);
}

static void play(const uint8_t *bytes, size_t size, unsigned recorder)
{
    s100_tape *tape = s100_tape_from_bytes(d->bus, bytes, size, 1200);
    ck_assert_int_eq(s100_sorcerer_insert_tape(d->sorcerer, recorder, tape, S100_SORCERER_PLAY), S100_OK);
}

/* Types commands with recorder 1 recording. The bus owns the bytes. */
static uint8_t *record(const char *commands, size_t *size)
{
    s100_tape *tape = s100_tape_blank(d->bus, 30);
    uint8_t *bytes = NULL;
    ck_assert_int_eq(s100_sorcerer_insert_tape(d->sorcerer, 1, tape, S100_SORCERER_RECORD), S100_OK);
    converse(d, commands);
    s100_sorcerer_insert_tape(d->sorcerer, 1, NULL, S100_SORCERER_PLAY);
    ck_assert_int_eq(s100_tape_to_bytes(tape, &bytes, size), S100_OK);
    return bytes;
}

START_TEST(the_top_of_ram_is_the_last_byte_that_stores)
{
    d = booted("sorcerer,ram=8K ram,base=0x2000,size=4K ram,base=0x4000,size=4K");
    assert_contains(d->printed.text, "THE TOP OF RAM IS 2FFF HEX.\nSTACK BEGINS FROM 2F90 HEX.");
    converse(d, "EN 100\r5A/\r");
    s100_sorcerer_restart(d->sorcerer);
    assert_contains(converse(d, "DU 100\r"), "THE TOP OF RAM IS 2FFF HEX.");
    assert_contains(d->printed.text, "0100:  5A");
    station_close(d);
}
END_TEST

START_TEST(enter_and_dump)
{
    d = booted("sorcerer,ram=8K");
    ck_assert_str_eq(converse(d, "ENTER 10FE\r1 2,345\rAB/\r"),
                     "ENTER 10FE\n\n10FE: 1 2,345\n1101: AB/\n\n>");
    ck_assert_str_eq(converse(d, "DU 110FF\r"), "DU 110FF\n\n10FF:  02\n>");
    ck_assert_str_eq(converse(d, "DU 10F5 1104\r"),
                     "DU 10F5 1104\n\n"
                     "\nADDR   0  1  2  3   4  5  6  7   8  9  A  B   C  D  E  F\n\n"
                     "10F0:  00 00 00 00  00 00 00 00  00 00 00 00  00 00 01 02\n"
                     "1100:  45 AB 00 00  00\n\n>");
    station_close(d);
}
END_TEST

START_TEST(bad_lines_are_refused)
{
    static const char *const commands[] = {"\r", "XX\r", "D\r", "PP\r", "BA\r"};
    static const char *const parameters[] = {"DU\r",     "DU 1G\r",    "DU 2 1\r",  "GO\r",
                                             "MO 1 2\r", "TE 1\r",     "SE T\r",    "PR=\r",
                                             "SE Q=1\r", "SA 1 2 3\r", "SA A 2 1\r"};
    d = booted("sorcerer,ram=8K");
    for (size_t i = 0; i < COUNT(commands); i++)
        assert_contains(converse(d, commands[i]), "ERROR - INVALID COMMAND\n>");
    for (size_t i = 0; i < COUNT(parameters); i++)
        assert_contains(converse(d, parameters[i]), "ERROR - INVALID PARAMETER\n>");
    station_close(d);
}
END_TEST

START_TEST(the_line_can_be_edited_and_cannot_overflow)
{
    char long_line[101] = "";
    d = booted("sorcerer,ram=8K");
    assert_contains(converse(d, "\177XX@DU 129\1773\r"), "0123:  00");
    memset(long_line, 'Z', sizeof long_line - 1);
    ck_assert_uint_eq(strlen(converse(d, long_line)), 59);
    ck_assert_str_eq(converse(d, "\rPR=#\r"), "\nERROR - INVALID COMMAND\n>PR=#\n\n#");
    station_close(d);
}
END_TEST

START_TEST(go_calls_and_move_copies)
{
    d = booted("sorcerer,ram=8K");
    rig_poke(&d->rig, 0x100, "3E 2A C3 1B E0");
    ck_assert_str_eq(converse(d, "GO 100\r"), "GO 100\n*\n>");
    converse(d, "MO 100 102 200\rMO 100 300 S3\r");
    ck_assert(peek(0x200) == 0x3E && peek(0x202) == 0xC3 && peek(0x203) == 0);
    ck_assert(peek(0x300) == 0x3E && peek(0x303) == 0x1B && peek(0x304) == 0);
    station_close(d);
}
END_TEST

START_TEST(the_bit_test_passes_good_ram_and_names_a_bad_bit)
{
    d = booted("sorcerer,ram=8K ram,base=0x4000,size=4K");
    ck_assert_str_eq(converse(d, "TE 4001 4004\r"), "TE 4001 4004\n\n0001:   PASS COMPLETED.\n\n>");
    ck_assert(peek(0x4000) == peek(0x4005) && peek(0x4001) != peek(0x4002));
    station_type(d, "TE 4000 4000 C\r");
    s100_run(d->bus, 3000000);
    assert_contains(d->printed.text, "0002:   PASS COMPLETED.");
    assert_contains(converse(d, "\3"), ">");

    station_type(d, "TE 4002 4002\r");
    ck_assert_ptr_nonnull(s100_fault_add(d->bus, "DI2=1"));
    s100_run(d->bus, 150000);
    assert_contains(d->printed.text,
                    "BIT 0   1   2   3   4   5   6   7\n\n4002:      OK  OK  BAD OK  OK  OK  OK  OK");
    station_close(d);
}
END_TEST

/* The header and its check byte are those that Exidy's Monitor writes for the same commands. */
START_TEST(save_writes_the_standard_format)
{
    static const uint8_t header[] = {0x01, 'T',  'E',  'S',  'T',  ' ', 0x55, 0x00, 0x01,
                                     0x01, 0x00, 0xE0, 0x34, 0x12, 0,   0,    0,    0x13};
    size_t size = 0;
    d = booted("sorcerer,ram=8K");
    const uint8_t *bytes = record("SE X=1234\rSA TEST E000 E100\r", &size);
    ck_assert_uint_eq(size, 478);
    ck_assert_mem_eq(bytes + 100, header, sizeof header);
    ck_assert_uint_eq(bytes[476], peek(0xE100));
    ck_assert_uint_eq(bytes[477], (uint8_t)~peek(0xE100));
    station_close(d);
}
END_TEST

START_TEST(load_finds_a_file_by_name_and_runs_only_programs)
{
    size_t size = 0;
    d = booted("sorcerer,ram=8K");
    rig_poke(&d->rig, 0x100, "3E 2A C3 1B E0");
    /* The first file holds what looks like a leader. */
    rig_poke(&d->rig, 0x210, "01");
    const uint8_t *bytes = record("SE X=100\rSE F=C1\rSA DATA 200 21F\rSE F=50\rSA PROGRAM 100 104\r", &size);
    rig_poke(&d->rig, 0x100, "00 00");

    play(bytes, size, 2);
    assert_contains(converse(d, "LOG PROGR 2\r"),
                    "FOUND - DATA    \xC1   0020 0200 0100 \nFOUND - PROGR   P   0005");
    assert_contains(d->printed.text, "0100 \n*\n>");

    play(bytes, size, 1);
    ck_assert_ptr_null(strchr(converse(d, "LOG 1 400\r"), '*'));
    ck_assert_uint_eq(peek(0x410), 1);

    play(bytes, size, 1);
    station_type(d, "FI\r");
    s100_run(d->bus, 20 * S100_SORCERER_HZ);
    assert_contains(d->printed.text,
                    "GOADDRS\n\nDATA    \xC1   0020 0200 0100 \nPROGR   P   0005 0100 0100 \n");
    ck_assert(sorcerer_view(d->sorcerer).motor[0]);
    converse(d, "\x1B");
    ck_assert(!sorcerer_view(d->sorcerer).motor[0]);
    station_close(d);
}
END_TEST

START_TEST(a_flipped_bit_in_the_header_or_the_data_is_reported)
{
    size_t size = 0;
    d = booted("sorcerer,ram=8K");
    uint8_t *bytes = record("SA A 100 110\r", &size);
    const size_t places[] = {102, size - 2};
    for (size_t i = 0; i < COUNT(places); i++) {
        bytes[places[i]] ^= 1;
        play(bytes, size, 1);
        assert_contains(converse(d, "LO\r"), "ERROR - TAPE CRC ERROR");
        bytes[places[i]] ^= 1;
    }
    station_close(d);
}
END_TEST

static void collect(void *user, uint8_t byte)
{
    char *text = user;
    text[strlen(text)] = (char)byte;
}

START_TEST(output_goes_where_it_is_sent)
{
    char paper[200] = "";
    d = booted("sorcerer,ram=8K,parallel=printer");
    s100_sorcerer_listen(d->sorcerer, S100_SORCERER_PRINTER, collect, paper);
    assert_contains(converse(d, "SE O=L\rDU 0\rSE O=V\r"), "0000:  00");
    ck_assert_str_eq(paper, "\r>DU 0\r\r0000:  00\r>SE O=V\r");
    rig_poke(&d->rig, 0x100, "32 00 02 C9");
    ck_assert_str_eq(converse(d, "SE O=100\rQ"), "SE O=100\n");
    ck_assert_uint_eq(peek(0x200), 'Q');
    station_close(d);
}
END_TEST

START_TEST(input_can_come_from_the_parallel_port)
{
    d = booted("sorcerer,ram=8K");
    station_type(d, "SE I=P\r");
    for (const char *next = "DU 7\r"; *next; next++) {
        s100_sorcerer_parallel_offer(d->sorcerer, (uint8_t)*next);
        s100_run(d->bus, 100000);
    }
    assert_contains(d->printed.text, "0007:  00");
    station_close(d);
}
END_TEST

START_TEST(the_delay_slows_each_character)
{
    d = booted("sorcerer,ram=8K");
    converse(d, "SE S=40\r");
    const uint64_t start = s100_clocks(d->bus);
    converse(d, "A");
    ck_assert_double_eq_tol((double)(s100_clocks(d->bus) - start) / S100_SORCERER_HZ, 0x40 * 0.0032, 0.03);
    station_close(d);
}
END_TEST

/* Its warm entry prints W and its cold entry C, and both go on to the prompt. */
START_TEST(a_rom_pac_is_entered_cold_or_warm)
{
    static uint8_t pac[0x1000];
    static const uint8_t code[] = {0x3E, 'W',  0x18, 0x02, 0x3E, 'C',  0xCD, 0x1B, 0xE0,
                                   0xC3, 0x03, 0xE0, 0xC3, 0xEE, 0xDF, 0xC3, 0xF2, 0xDF};
    memcpy(pac + sizeof pac - sizeof code, code, sizeof code);
    d = booted("sorcerer,ram=8K");
    s100_sorcerer_insert_pac(d->sorcerer, pac, sizeof pac);
    ck_assert_str_eq(converse(d, "PP\rPP X\r"), "PP\nW\n>PP X\nC\n>");
    s100_sorcerer_restart(d->sorcerer);
    ck_assert_str_eq(converse(d, ""), "C\n>");
    s100_sorcerer_key(d->sorcerer, "ESC", true);
    s100_sorcerer_restart(d->sorcerer);
    ck_assert_str_eq(converse(d, ""), "W\n>");
    station_close(d);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("monitor");
    tcase_add_test(tests, the_top_of_ram_is_the_last_byte_that_stores);
    tcase_add_test(tests, enter_and_dump);
    tcase_add_test(tests, bad_lines_are_refused);
    tcase_add_test(tests, the_line_can_be_edited_and_cannot_overflow);
    tcase_add_test(tests, go_calls_and_move_copies);
    tcase_add_test(tests, the_bit_test_passes_good_ram_and_names_a_bad_bit);
    tcase_add_test(tests, save_writes_the_standard_format);
    tcase_add_test(tests, load_finds_a_file_by_name_and_runs_only_programs);
    tcase_add_test(tests, a_flipped_bit_in_the_header_or_the_data_is_reported);
    tcase_add_test(tests, output_goes_where_it_is_sent);
    tcase_add_test(tests, input_can_come_from_the_parallel_port);
    tcase_add_test(tests, the_delay_slows_each_character);
    tcase_add_test(tests, a_rom_pac_is_entered_cold_or_warm);
    return run_scenarios("Monitor commands", tests);
}

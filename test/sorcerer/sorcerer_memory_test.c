/* The memory map, the boot flip-flop, ROM files and the screen. */
#define _POSIX_C_SOURCE 200809L

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "support/station.h"

static uint8_t cpu_reads(station *s, unsigned address)
{
    char program[16];
    snprintf(program, sizeof program, "3A %02X %02X", address & 0xFF, (address >> 8) & 0xFF);
    station_execute(s, program);
    return (uint8_t)(rig_register(&s->rig, S100_REG_AF) >> 8);
}

static void cpu_writes(station *s, unsigned address, uint8_t value)
{
    char program[16];
    snprintf(program, sizeof program, "3E %02X 32 %02X %02X", value, address & 0xFF, (address >> 8) & 0xFF);
    station_execute(s, program);
}

static const char *file_of(char *path, size_t size, uint8_t fill)
{
    FILE *file = fdopen(mkstemp(path), "wb");
    ck_assert_ptr_nonnull(file);
    while (size--)
        fputc(fill, file);
    fclose(file);
    return path;
}

START_TEST(the_monitor_answers_everywhere_until_it_is_read_at_its_own_address)
{
    station *s = station_open("sorcerer");
    rig_poke(&s->rig, 0, "76 76 76");
    ck_assert_uint_eq(rig_peek(&s->rig, 0), 0x76);
    ck_assert_int_eq(s100_run_to(s->bus, 0xE062, 100), S100_OK);
    ck_assert_uint_eq(s100_clocks(s->bus), 10);
    station_boot(s);
    ck_assert_uint_eq(cpu_reads(s, 0), 0x76);
    station_close(s);
}
END_TEST

START_TEST(ram_is_off_under_the_boot_overlay)
{
    station *s = station_open("sorcerer ram,base=0x4000,size=4K");
    rig_poke(&s->rig, 0xE000, "3A 10 40 32 00 20 47 3A 00 E0 00"); /* the second read ends the overlay */
    rig_poke(&s->rig, 0xE010, "5A");
    rig_poke(&s->rig, 0x000A, "3E 77 76");
    s100_run(s->bus, 100);
    ck_assert_uint_eq(rig_register(&s->rig, S100_REG_BC) >> 8, 0x5A);
    ck_assert_uint_eq(rig_register(&s->rig, S100_REG_AF) >> 8, 0x77);
    ck_assert_uint_eq(rig_peek(&s->rig, 0x2000), 0x00);
    station_close(s);
}
END_TEST

START_TEST(setting_pc_at_power_on_gets_past_the_boot_overlay)
{
    station *s = station_open("sorcerer");
    rig_poke(&s->rig, 0, "3E 42 76");
    ck_assert_int_eq(s100_cpu_set(s->bus, S100_REG_PC, 0), S100_OK);
    ck_assert_int_eq(s100_run_to(s->bus, 2, 7), S100_OK);
    ck_assert_uint_eq(rig_register(&s->rig, S100_REG_AF) >> 8, 0x42);
    station_close(s);
}
END_TEST

START_TEST(a_rom_pac_hides_the_bus_and_gives_its_space_back)
{
    const unsigned size = 4096U << _i;
    const unsigned first = 0xE000 - size;
    static uint8_t pac[16384];
    pac[0] = 0x11;
    pac[size - 1] = 0x22;
    station *s = station_open("sorcerer ram,base=0x8000,size=24K");
    cpu_writes(s, first - 1, 0x33);
    cpu_writes(s, first, 0x44);
    cpu_writes(s, 0xDFFF, 0x55);

    ck_assert_int_eq(s100_sorcerer_insert_pac(s->sorcerer, pac, size), S100_OK);
    ck_assert_uint_eq(station_look(s).pac_size, size);
    cpu_writes(s, 0xDFFF, 0x66);
    ck_assert_uint_eq(cpu_reads(s, first - 1), 0x33);
    ck_assert_uint_eq(cpu_reads(s, first), 0x11);
    ck_assert_uint_eq(cpu_reads(s, 0xDFFF), 0x22);

    /* The card saw the write's strobe, but the PROM kept the data from it. */
    ck_assert_int_eq(s100_sorcerer_insert_pac(s->sorcerer, NULL, 0), S100_OK);
    ck_assert_uint_eq(cpu_reads(s, first), 0x44);
    ck_assert_uint_eq(cpu_reads(s, 0xDFFF), 0xFF);
    station_close(s);
}
END_TEST

START_TEST(a_16k_pac_hides_the_top_of_48k)
{
    static const uint8_t pac[16384] = {0x11};
    station *s = station_open("sorcerer,ram=48K");
    cpu_writes(s, 0xA000, 0x22);
    s100_sorcerer_insert_pac(s->sorcerer, pac, sizeof pac);
    cpu_writes(s, 0xA000, 0x33);
    ck_assert_uint_eq(cpu_reads(s, 0xA000), 0x11);
    s100_sorcerer_insert_pac(s->sorcerer, NULL, 0);
    ck_assert_uint_eq(cpu_reads(s, 0xA000), 0x22);
    station_close(s);
}
END_TEST

START_TEST(the_roms_ignore_writes_and_empty_space_reads_ff)
{
    station *s = station_open("sorcerer");
    static const unsigned fixed[] = {0x4000, 0xDFFF, 0xE000, 0xEFFF, 0xF800, 0xFBFF};
    for (size_t i = 0; i < COUNT(fixed); i++) {
        const uint8_t before = cpu_reads(s, fixed[i]);
        cpu_writes(s, fixed[i], before ^ 0x5A);
        ck_assert_uint_eq(cpu_reads(s, fixed[i]), i < 2 ? 0xFF : before);
    }
    static const unsigned writable[] = {0x0000, 0x3FFF, 0xF000, 0xF7FF, 0xFC00, 0xFFFF};
    for (size_t i = 0; i < COUNT(writable); i++) {
        cpu_writes(s, writable[i], 0x5A);
        ck_assert_uint_eq(cpu_reads(s, writable[i]), 0x5A);
    }
    station_close(s);
}
END_TEST

START_TEST(a_card_under_internal_ram_still_makes_the_cpu_wait)
{
    station *s = station_open("sorcerer ram,base=0x2000,size=4K,waits=3");
    cpu_reads(s, 0x2000);
    ck_assert_uint_eq(s100_clocks(s->bus), 13 + 3);
    station_close(s);
}
END_TEST

START_TEST(files_replace_the_roms)
{
    char rom[] = "/tmp/s100-XXXXXX";
    char chargen[] = "/tmp/s100-XXXXXX";
    char pac[] = "/tmp/s100-XXXXXX";
    station *s = station_open("sorcerer,rom=%s,chargen=%s,pac=%s", file_of(rom, 4096, 0x81),
                              file_of(chargen, 1024, 0x82), file_of(pac, 8192, 0x83));
    ck_assert_uint_eq(cpu_reads(s, 0xEFFF), 0x81);
    ck_assert_uint_eq(cpu_reads(s, 0xF800), 0x82);
    ck_assert_uint_eq(cpu_reads(s, 0xC000), 0x83);
    station_close(s);

    s100_bus *bus = s100_bus_create(NULL);
    ck_assert_ptr_null(s100_plug(bus, "sorcerer,rom=%s", chargen));
    assert_contains(s100_error(bus), "has 1024 bytes");
    ck_assert_ptr_null(s100_plug(bus, "sorcerer,chargen=%s", pac));
    assert_contains(s100_error(bus), "has 8192 bytes");
    ck_assert_ptr_null(s100_plug(bus, "sorcerer,pac=%s", chargen));
    assert_contains(s100_error(bus), "4K, 8K or 16K");
    unlink(rom);
    unlink(chargen);
    unlink(pac);
    ck_assert_ptr_null(s100_plug(bus, "sorcerer,rom=%s", rom));
    assert_contains(s100_error(bus), rom);
    ck_assert_ptr_nonnull(s100_plug(bus, "sorcerer"));
    s100_bus_destroy(bus);
}
END_TEST

START_TEST(bad_arguments_are_refused_with_their_cause)
{
    static const uint8_t bytes[S100_SORCERER_QUEUE_SIZE + 1] = {0};
    s100_bus *bus = s100_bus_create(NULL);
    ck_assert_ptr_null(s100_plug(bus, "sorcerer,ram=24K"));
    assert_contains(s100_error(bus), "8K, 16K, 32K or 48K");
    ck_assert_ptr_null(s100_plug(bus, "sorcerer,baud=600"));
    s100_card *sorcerer = s100_plug(bus, "sorcerer");
    s100_card *ram = s100_plug(bus, "ram,base=0x4000,size=4K");

    ck_assert_int_eq(s100_sorcerer_type_text(ram, "A"), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_type_text(NULL, "A"), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_type_text(sorcerer, NULL), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_inspect(ram, &(s100_sorcerer_view){0}), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_inspect(sorcerer, NULL), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_type_text(sorcerer, "caf\xC3\xA9"), S100_ERROR_INPUT);
    assert_contains(s100_error(bus), "C3H");
    ck_assert_uint_eq(sorcerer_view(sorcerer).keys_to_type, 0);
    ck_assert_int_eq(s100_sorcerer_key(sorcerer, "F1", true), S100_ERROR_INPUT);
    assert_contains(s100_error(bus), "F1");
    ck_assert_int_eq(s100_sorcerer_insert_pac(sorcerer, bytes, 100), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_insert_pac(sorcerer, NULL, 4096), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_insert_tape(sorcerer, 3, NULL, 0), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_insert_tape(sorcerer, 1, NULL, 4), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_listen(sorcerer, (s100_sorcerer_stream)9, NULL, NULL), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_rs232_send(sorcerer, bytes, sizeof bytes), S100_ERROR_INPUT);
    ck_assert_int_eq(s100_sorcerer_rs232_send(sorcerer, bytes, sizeof bytes - 1), S100_OK);
    ck_assert_int_eq(s100_sorcerer_screen_text(sorcerer, NULL), S100_ERROR_INPUT);
    s100_bus_destroy(bus);
}
END_TEST

START_TEST(the_screen_is_30_lines_of_text_from_f080)
{
    station *s = station_open("sorcerer");
    rig_poke(&s->rig, 0xF07F, "58 41 00 80 20");
    rig_poke(&s->rig, 0xF0C0, "42");
    rig_poke(&s->rig, 0xF7FF, "7E");
    char expected[S100_SORCERER_TEXT_SIZE];
    snprintf(expected, sizeof expected, "A .\nB\n%.27s%64s\n",
             "\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n", "~");
    ck_assert_str_eq(station_screen(s), expected);
    station_close(s);
}
END_TEST

START_TEST(the_bitmap_shows_each_cells_glyph)
{
    static uint8_t bitmap[S100_SORCERER_BITMAP_SIZE];
    station *s = station_open("sorcerer");
    station_boot(s);
    rig_poke(&s->rig, 0xFFF8, "80 40 20 10 08 04 02 01");
    rig_poke(&s->rig, 0xF7FF, "FF");
    rig_poke(&s->rig, 0xF081, "41");
    ck_assert_int_eq(s100_sorcerer_screen_bitmap(s->sorcerer, bitmap), S100_OK);
    unsigned lit = 0;
    for (size_t line = 0; line < 8; line++) {
        ck_assert_uint_eq(bitmap[(232 + line) * 64 + 63], 0x80U >> line);
        ck_assert_uint_eq(bitmap[line * 64 + 1], rig_peek(&s->rig, 0xF800 + 8 * 'A' + (uint32_t)line));
        lit |= bitmap[line * 64 + 1];
    }
    ck_assert_uint_ne(lit, 0);
    station_close(s);
}
END_TEST

START_TEST(the_frame_rate_follows_the_switch)
{
    station *s = station_open("sorcerer,video=%s", _i ? "50" : "60");
    station_idle(s, 20 * SECOND);
    ck_assert_uint_eq(station_look(s).frame, _i ? 1001 : 1201); /* 50.096 and 60.076 Hz */
    station_close(s);
}
END_TEST

START_TEST(port_fe_bit_5_is_high_in_horizontal_blanking)
{
    station *s = station_open("sorcerer");
    unsigned high = 0;
    for (unsigned sample = 0; sample < 806; sample++) {
        const bool blank = station_in(s, 0xFE) & 0x20;
        const unsigned dot = (station_look(s).dot + 806U - 15) % 806; /* RD fell five edges ago */
        ck_assert(blank == (dot >= 512));
        high += blank;
    }
    ck_assert_uint_eq(high, 806 - 512);
    station_close(s);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("memory");
    tcase_add_test(tests, the_monitor_answers_everywhere_until_it_is_read_at_its_own_address);
    tcase_add_test(tests, ram_is_off_under_the_boot_overlay);
    tcase_add_test(tests, setting_pc_at_power_on_gets_past_the_boot_overlay);
    tcase_add_loop_test(tests, a_rom_pac_hides_the_bus_and_gives_its_space_back, 0, 3);
    tcase_add_test(tests, a_16k_pac_hides_the_top_of_48k);
    tcase_add_test(tests, the_roms_ignore_writes_and_empty_space_reads_ff);
    tcase_add_test(tests, a_card_under_internal_ram_still_makes_the_cpu_wait);
    tcase_add_test(tests, files_replace_the_roms);
    tcase_add_test(tests, bad_arguments_are_refused_with_their_cause);
    tcase_add_test(tests, the_screen_is_30_lines_of_text_from_f080);
    tcase_add_test(tests, the_bitmap_shows_each_cells_glyph);
    tcase_add_loop_test(tests, the_frame_rate_follows_the_switch, 0, 2);
    tcase_add_test(tests, port_fe_bit_5_is_high_in_horizontal_blanking);
    return run_scenarios("Sorcerer", tests);
}

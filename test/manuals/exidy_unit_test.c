/* The Expansion Unit's manual: the pin table, the theory of operation and the performance tests. */
#include <s100/check.h>

#include <stdio.h>
#include <string.h>

#include "support/station.h"

#define PIN(signals, name) (((signals).connector >> S100_SORCERER_PIN_##name) & 1)

static unsigned binary(const char *digits)
{
    unsigned value = 0;
    for (; *digits; digits++)
        value = value << 1 | (*digits == '1');
    return value;
}

static void step_until(station *s, s100_line line, bool asserted)
{
    for (unsigned edges = 0; s100_asserted(s100_lines(s->bus), line) != asserted; edges++) {
        ck_assert_uint_lt(edges, 1000);
        s100_step(s->bus);
    }
}

static void step_to_strobe(station *s, s100_line strobe, uint16_t address)
{
    do {
        ck_assert_uint_lt(s100_clocks(s->bus), 1000);
        step_until(s, strobe, false);
        step_until(s, strobe, true);
    } while ((uint16_t)s100_address(s100_lines(s->bus)) != address);
}

static station *open_with_program(const char *specs, const char *hex_bytes)
{
    station *s = station_open("%s", specs);
    rig_poke(&s->rig, 0, hex_bytes);
    ck_assert_int_eq(s100_cpu_set(s->bus, S100_REG_PC, 0), S100_OK);
    return s;
}

static bool unit_drives(const station *s, uint64_t pins)
{
    return (s100_drivers(s->bus, s100_group(pins), S100_FLOATING) >> s100_card_slot(s->sorcerer)) & 1;
}

START_TEST(the_prom_divides_32_inputs_into_five_cases)
{
    static const char *const cases[][2] = {{"00010", "101011"}, {"00110", "101011"}, {"00111", "101011"},
                                           {"01010", "001100"}, {"01110", "001100"}, {"01111", "001100"},
                                           {"10011", "000011"}, {"11011", "101110"}};
    for (unsigned inputs = 0; inputs < 32; inputs++) {
        unsigned outputs = binary("111111");
        for (size_t i = 0; i < COUNT(cases); i++)
            if (binary(cases[i][0]) == inputs)
                outputs = binary(cases[i][1]);
        ck_assert_uint_eq(s100_sorcerer_prom(inputs), outputs);
    }
}
END_TEST

static const struct {
    const char *inputs, *outputs;
    s100_line strobe;
    uint16_t address;
    bool drives_do, drives_di;
    uint8_t on_connector;
} wire_cases[] = {
    {"00111", "101011", S100_PDBIN, 0x2000, false, true, 0x11},  /* DMA read */
    {"01111", "001100", S100_PWR, 0x2001, false, false, 0x11},   /* DMA write */
    {"10011", "000011", S100_PDBIN, 0x4000, false, false, 0x22}, /* normal read */
    {"11011", "101110", S100_PWR, 0x4001, true, false, 0x22},    /* normal write */
    {"11111", "111111", S100_PWR, 0x2002, false, false, 0xFF},   /* the rest: internal RAM */
    {"11010", "111111", S100_PWR, 0x22FF, false, false, 0xFF},   /* and an internal port */
};

START_TEST(the_five_cases_show_on_the_wires)
{
    station *s =
        open_with_program("sorcerer ram,base=0x4000,size=4K dma,from=0x2000,to=0x2001,length=1,start=200",
                          "3A 00 40 32 01 40 32 02 20 D3 FF 18 FE");
    rig_poke(&s->rig, 0x2000, "11");
    rig_poke(&s->rig, 0x4000, "22");
    step_to_strobe(s, wire_cases[_i].strobe, wire_cases[_i].address);

    const s100_sorcerer_view signals = station_look(s);
    const unsigned outputs = binary(wire_cases[_i].outputs);
    ck_assert_uint_eq(signals.prom_inputs, binary(wire_cases[_i].inputs));
    ck_assert_uint_eq(signals.prom_outputs, outputs);
    ck_assert_uint_eq(PIN(signals, DATA_DIRECTION), outputs >> 5);
    ck_assert_uint_eq(PIN(signals, DATA_ENABLE), (outputs >> 4) & 1);
    ck_assert_uint_eq(signals.address, wire_cases[_i].address);
    ck_assert_uint_eq(signals.data, wire_cases[_i].on_connector);
    ck_assert(unit_drives(s, S100_DO_BITS) == wire_cases[_i].drives_do);
    ck_assert(unit_drives(s, S100_DI_BITS) == wire_cases[_i].drives_di);
    station_close(s);
}
END_TEST

START_TEST(the_connector_has_its_address_and_data_pins_in_the_tables_order)
{
    static const uint8_t address_pins[] = {29, 32, 31, 34, 33, 36, 35, 38, 21, 24, 23, 26, 30, 27, 28, 25};
    static const uint8_t data_pins[] = {37, 40, 39, 42, 41, 44, 43, 46};
    station *s = open_with_program("sorcerer", "C3 00 03");
    rig_poke(&s->rig, 0x0300, "21 01 00 77 29 18 FC");
    for (unsigned bit = 0; bit < 16; bit++) {
        step_to_strobe(s, S100_PWR, (uint16_t)(1U << bit));
        for (unsigned other = 0; other < 16; other++)
            ck_assert_uint_eq((station_look(s).connector >> address_pins[other]) & 1, other == bit);
    }
    station_close(s);

    s = open_with_program("sorcerer", "3E 01 32 00 40 07 18 FA");
    for (unsigned bit = 0; bit < 8; bit++) {
        step_to_strobe(s, S100_PWR, 0x4000);
        for (unsigned other = 0; other < 8; other++)
            ck_assert_uint_eq((station_look(s).connector >> data_pins[other]) & 1, other == bit);
    }
    station_close(s);
}
END_TEST

START_TEST(the_connector_says_whose_address_it_is)
{
    static const uint8_t pac[4096] = {0};
    static const struct {
        uint16_t address;
        const char *ram_pac_up8k_io;
    } writes[] = {{0x3FFF, "0001"}, {0xCFFF, "1001"}, {0xD000, "1101"}, {0xE000, "1011"}, {0x40FC, "1000"}};
    station *s = open_with_program("sorcerer", "32 FF 3F 32 FF CF 32 00 D0 32 00 E0 3E 40 D3 FC");
    s100_sorcerer_insert_pac(s->sorcerer, pac, sizeof pac);
    for (size_t i = 0; i < COUNT(writes); i++) {
        step_to_strobe(s, S100_PWR, writes[i].address);
        const s100_sorcerer_view now = station_look(s);
        ck_assert_uint_eq(PIN(now, RAM_OR_ROM) << 3 | PIN(now, ROM_PRE) << 2 | PIN(now, UP8K) << 1 |
                              PIN(now, IO),
                          binary(writes[i].ram_pac_up8k_io));
        ck_assert(PIN(now, PHI2) && !PIN(now, PHI1) && !PIN(now, WR) && PIN(now, RD) && PIN(now, M1));
        ck_assert(PIN(now, MREQ) == !PIN(now, IO) && PIN(now, IORQ) == PIN(now, IO) && PIN(now, RFSH));
    }
    station_close(s);
}
END_TEST

/* Runs LD (HL),A with a wait state and IN A,(20H), and draws one wire's level after each edge. */
static const char *draw(s100_line line)
{
    static char levels[80];
    station *s = open_with_program("sorcerer ram,base=0x4000,size=4K,waits=1", "77 DB 20");
    s100_cpu_set(s->bus, S100_REG_HL, 0x4000);
    for (size_t edge = 0; edge < 38; edge++) {
        s100_step(s->bus);
        levels[edge] = s100_has(s100_lines(s->bus), line) ? '#' : '_';
    }
    station_close(s);
    return levels;
}

START_TEST(the_z80s_signals_become_those_of_the_pin_table)
{
    /* clang-format off */
    /*                                   fetch     write     fetch     read    input */
    ck_assert_str_eq(draw(S100_PHI2),  "_#_#_#_#" "_#_#_#_#" "_#_#_#_#" "_#_#_#" "_#_#_#_#");
    ck_assert_str_eq(draw(S100_PHI1),  "#_#_#_#_" "#_#_#_#_" "#_#_#_#_" "#_#_#_" "#_#_#_#_");
    ck_assert_str_eq(draw(S100_PSYNC), "_##_____" "_##_____" "_##_____" "_##___" "___##___");
    ck_assert_str_eq(draw(S100_PDBIN), "___#____" "________" "___#____" "___##_" "_____##_");
    ck_assert_str_eq(draw(S100_PWR),   "########" "###____#" "########" "######" "########");
    ck_assert_str_eq(draw(S100_MWRT),  "________" "___####_" "________" "______" "________");
    ck_assert_str_eq(draw(S100_PWAIT), "________" "____##__" "________" "______" "________");
    ck_assert_str_eq(draw(S100_RFSH),  "####____" "########" "####____" "######" "########");
    ck_assert_str_eq(draw(S100_SM1),   "_###____" "________" "_###____" "______" "________");
    ck_assert_str_eq(draw(S100_SMEMR), "_###____" "________" "_###____" "_#####" "________");
    ck_assert_str_eq(draw(S100_SWO),   "########" "#_______" "########" "######" "########");
    ck_assert_str_eq(draw(S100_SINP),  "________" "________" "________" "______" "__######");
    /* clang-format on */
}
END_TEST

START_TEST(pins_that_the_table_calls_unused_float)
{
    station *s = open_with_program("sorcerer", "D3 20 76");
    s100_cpu_set(s->bus, S100_REG_AF, 0x5A00);
    step_to_strobe(s, S100_PWR, 0x5A20); /* the port number is not repeated on A8-A15 */
    ck_assert(s100_asserted(s100_lines(s->bus), S100_SOUT) && !s100_asserted(s100_lines(s->bus), S100_MWRT));
    const s100_pins unused = S100_PINS(S100_A16, S100_A23, S100_SXTRQ, S100_MREQ, S100_SSTACK, S100_PHANTOM);
    ck_assert(!s100_any(s100_without(unused, s100_floating(s->bus))));

    s100_set_line(s->bus, S100_ADSB, S100_LOW);
    s100_set_line(s->bus, S100_CDSB, S100_LOW);
    ck_assert(unit_drives(s, 0xFFFF) && unit_drives(s, S100_BIT(S100_PWR)));
    step_until(s, S100_SHLTA, true);
    ck_assert_uint_eq(PIN(station_look(s), HALT), 0);
    station_close(s);
}
END_TEST

START_TEST(clock_is_a_separate_2_mhz)
{
    station *s = station_open("sorcerer");
    ck_assert_uint_eq(s100_clock_hz(s->bus), 12638000 / 6);
    unsigned rises = 0;
    for (unsigned edge = 0; edge < 2 * 21063; edge++) { /* 10 ms */
        const bool was_high = s100_has(s100_lines(s->bus), S100_CLOCK);
        s100_step(s->bus);
        rises += !was_high && s100_has(s100_lines(s->bus), S100_CLOCK);
    }
    ck_assert(rises >= 19999 && rises <= 20001);
    station_close(s);
}
END_TEST

START_TEST(either_ready_line_holds_the_cpu)
{
    const s100_line ready = _i ? S100_XRDY : S100_RDY;
    station *s = open_with_program("sorcerer", "00 00");
    s100_set_line(s->bus, ready, S100_LOW);
    s100_run(s->bus, 50);
    ck_assert_int_eq(s100_state(s->bus), S100_BSW);
    ck_assert(s100_asserted(s100_lines(s->bus), S100_PWAIT) && !PIN(station_look(s), WAIT));
    s100_set_line(s->bus, ready, S100_FLOATING);
    ck_assert_int_eq(s100_run_to(s->bus, 1, 4), S100_OK);
    station_close(s);
}
END_TEST

static void supply_rst_28(void *state, const s100_moment *at, s100_outputs *out)
{
    (void)state;
    s100_drive_di(out, 0xEF, s100_asserted(at->now, S100_SINTA) && s100_asserted(at->now, S100_PDBIN));
}

static s100_status wake_on_reads(void *state, s100_card *card, const s100_settings *settings)
{
    (void)state;
    (void)settings;
    return s100_card_wake_on(card, S100_WHEN_ALWAYS, S100_PINS(S100_PDBIN));
}

/* PC is then in internal RAM, and its low byte is the number of an internal port. */
START_TEST(a_card_supplies_the_interrupt_vector_wherever_the_cpu_is)
{
    static const s100_card_type vector = {.name = "vector", .create = wake_on_reads, .react = supply_rst_28};
    station *s = open_with_program("sorcerer", "31 00 10 FB C3 FE 00");
    rig_poke(&s->rig, 0x00FE, "18 FE");
    ck_assert_ptr_nonnull(s100_plug_type(s->bus, &vector, NULL, NULL));
    s100_run(s->bus, 100);
    s100_set_line(s->bus, S100_INT, S100_LOW);
    ck_assert_uint_eq(PIN(station_look(s), INT), 0);
    ck_assert_int_eq(s100_run_to(s->bus, 0x0028, 40), S100_OK);

    s100_set_line(s->bus, S100_NMI, S100_LOW);
    ck_assert_int_eq(s100_run_to(s->bus, 0x0066, 40), S100_OK);
    station_close(s);
}
END_TEST

START_TEST(resets_pass_both_ways)
{
    station *s = open_with_program("sorcerer", "18 FE");
    s100_sorcerer_key(s->sorcerer, "RESET1", true);
    ck_assert(!s100_asserted(s100_lines(s->bus), S100_RESET));
    s100_sorcerer_key(s->sorcerer, "RESET2", true);
    ck_assert(s100_asserted(s100_lines(s->bus), S100_RESET) && !PIN(station_look(s), PRESET));
    ck_assert(s100_asserted(s100_lines(s->bus), S100_SLAVE_CLR));
    s100_run(s->bus, 20);
    s100_sorcerer_key(s->sorcerer, "RESET1", false);
    ck_assert_int_eq(s100_run_to(s->bus, 0xE062, 20), S100_OK);

    s100_run(s->bus, 100);
    s100_set_line(s->bus, S100_RESET, S100_LOW);
    s100_run(s->bus, 20);
    ck_assert(PIN(station_look(s), PRESET) && !PIN(station_look(s), RESET) &&
              PIN(station_look(s), RESET_ACK));
    ck_assert(s100_asserted(s100_lines(s->bus), S100_SLAVE_CLR));
    s100_set_line(s->bus, S100_RESET, S100_FLOATING);
    ck_assert(!s100_asserted(s100_lines(s->bus), S100_SLAVE_CLR));
    ck_assert_int_eq(s100_run_to(s->bus, 0xE062, 20), S100_OK);
    station_close(s);
}
END_TEST

START_TEST(refresh_shows_its_address_with_no_strobe_and_no_data)
{
    station *s = open_with_program("sorcerer ram,base=0x4000,size=4K", "3E 45 ED 47 3E 2A ED 4F 00");
    ck_assert_int_eq(s100_run_to(s->bus, 8, 100), S100_OK); /* past LD I,A and LD R,A */
    step_until(s, S100_RFSH, false);
    step_until(s, S100_RFSH, true);
    for (unsigned edge = 0; edge < 4; edge++) {
        ck_assert_uint_eq((uint16_t)s100_address(s100_lines(s->bus)), 0x452A);
        ck_assert(!s100_strobed(s100_lines(s->bus)) && !unit_drives(s, S100_DO_BITS));
        s100_step(s->bus);
    }
    station_close(s);
}
END_TEST

START_TEST(phantom_hides_a_card_but_not_the_sorcerers_own_memory)
{
    station *s = open_with_program("sorcerer,ram=16K ram,base=0x4000,size=4K", "2A FF 3F");
    rig_poke(&s->rig, 0x3FFF, "12 34");
    s100_set_line(s->bus, S100_PHANTOM, S100_LOW);
    ck_assert_int_eq(s100_run_to(s->bus, 3, 20), S100_OK);
    ck_assert_uint_eq(rig_register(&s->rig, S100_REG_HL), 0xFF12);
    station_close(s);
}
END_TEST

START_TEST(a_stuck_phi2_stops_the_cpu_until_it_is_mended)
{
    station *s = open_with_program("sorcerer", "00 00");
    s100_fault *stuck = s100_fault_add(s->bus, "phi2=1");
    ck_assert_int_eq(s100_run_to(s->bus, 1, 100), S100_ERROR_TIMEOUT);
    s100_fault_remove(stuck);
    ck_assert_int_eq(s100_run_to(s->bus, 1, 5), S100_OK);
    station_close(s);
}
END_TEST

START_TEST(there_are_six_slots)
{
    station *s = station_open("sorcerer");
    for (unsigned card = 0; card < 6; card++)
        ck_assert_ptr_nonnull(s100_plug(s->bus, "ram,base=%u,size=4K", 0x4000 + 0x1000 * card));
    ck_assert_ptr_null(s100_plug(s->bus, "ram,base=0xA000,size=4K"));
    station_close(s);
}
END_TEST

/* Performance tests */

static bool bit_test_passes(station *s, unsigned first, unsigned last)
{
    char command[32];
    snprintf(command, sizeof command, "TE %X %X", first, last);
    const char *report = station_command(s, command);
    ck_assert_ptr_nonnull(strstr(report, "PASS COMPLETED"));
    return strstr(report, "BAD") == NULL;
}

/* Where the card follows internal RAM the stack is at its top, so the test keeps below that. */
START_TEST(ram_passes_the_bit_test_in_all_parts_of_the_s100_area)
{
    const unsigned base = 0x4000 + 0x1000 * (unsigned)_i;
    station *s = station_open("sorcerer ram,base=%u,size=4K", base);
    station_boot(s);
    ck_assert(bit_test_passes(s, base, base + 0x1F));
    ck_assert(bit_test_passes(s, base + 0xEF0, base + 0xF0F));
    station_close(s);
}
END_TEST

START_TEST(ram_under_the_rom_pac_passes_only_with_the_pac_out)
{
    static const uint8_t pac[8192] = {0};
    station *s = station_open("sorcerer superram,base=0xA000");
    station_boot(s);
    s100_sorcerer_insert_pac(s->sorcerer, pac, sizeof pac);
    ck_assert(bit_test_passes(s, 0xBFF0, 0xBFFF));
    s100_sorcerer_type_text(s->sorcerer, "TE BFFF C000\r");
    ck_assert_ptr_null(strstr(station_await(s, "BAD"), "BFFF:"));
    ck_assert_ptr_nonnull(strstr(s->printed.text, "C000:"));
    s100_sorcerer_type_text(s->sorcerer, "\003");
    station_boot(s);

    s100_sorcerer_insert_pac(s->sorcerer, NULL, 0);
    ck_assert(bit_test_passes(s, 0xBFF0, 0xC00F));
    station_close(s);
}
END_TEST

static uint8_t read_port(void *user, const s100_access *access)
{
    return ((const uint8_t *)user)[access->address & 0xFF];
}

static void write_port(void *user, const s100_access *access, uint8_t value)
{
    ((uint8_t *)user)[access->address & 0xFF] = value;
}

/* The byte sent is on A8-A15 too, where it spells every kind of memory address. */
START_TEST(data_reaches_every_port_but_fc_to_ff)
{
    uint8_t latches[256] = {0};
    station *s = station_open("sorcerer");
    const s100_slave_config device = {.name = "latches",
                                      .ports = true,
                                      .last = 0xFF,
                                      .read = read_port,
                                      .write = write_port,
                                      .user = latches};
    ck_assert_ptr_nonnull(s100_slave_plug(s->bus, &device));
    for (unsigned port = 0; port < 0xFC; port++) {
        station_out(s, (uint8_t)port, (uint8_t)~port);
        ck_assert_uint_eq(latches[port], (uint8_t)~port);
        latches[port] = (uint8_t)(port + 1);
        ck_assert_uint_eq(station_in(s, (uint8_t)port), port + 1);
    }
    station_out(s, 0xFF, 0x12);
    ck_assert_uint_eq(latches[0xFF], 0xFF);
    latches[0xFF] = 0x34;
    ck_assert_uint_eq(station_in(s, 0xFF), 0xFF);
    station_close(s);
}
END_TEST

static void copy_by_dma(station *s, uint32_t from, uint32_t to, size_t length)
{
    ck_assert_int_eq(s100_dma_copy(s->rig.card, from, to, length), S100_OK);
    s100_run(s->bus, 40 * length + 100);
    ck_assert(!s100_dma_busy(s->rig.card));
}

START_TEST(dma_reaches_cards_internal_ram_the_rom_and_the_screen)
{
    station *s =
        station_open("sorcerer ram,base=0x8000,size=4K,waits=1 dma,mode=%s", _i ? "single" : "burst");
    station_boot(s);
    s100_checker *checker = s100_check_attach(s->bus, NULL);
    rig_poke(&s->rig, 0x8000, "44 4D 41 21");
    copy_by_dma(s, 0x8000, 0x1000, 4);
    copy_by_dma(s, 0x1000, 0xF7C0, 4);
    copy_by_dma(s, 0xE000, 0x8100, 3);
    ck_assert_ptr_nonnull(strstr(station_screen(s), "\nDMA!\n"));
    ck_assert_ptr_nonnull(strstr(station_command(s, "DU 8100 8102"), "C3 62 E0"));
    if (s100_check_violations(checker))
        s100_check_report(checker, stderr);
    ck_assert_uint_eq(s100_check_violations(checker), 0);
    station_close(s);
}
END_TEST

START_TEST(dma_reads_the_monitor_everywhere_under_the_boot_overlay)
{
    station *s = station_open("sorcerer master,temporary=on");
    ck_assert_uint_eq(s100_read(s->rig.master, 0x5000).data, rig_peek(&s->rig, 0xE000));
    s100_run(s->bus, 100);
    ck_assert_uint_eq(s100_read(s->rig.master, 0x5000).data, 0xFF);
    station_close(s);
}
END_TEST

START_TEST(dma_reaches_the_internal_ports)
{
    station *s = station_open("sorcerer,parallel=loopback master,temporary=on");
    s100_out(s->rig.master, 0xFF, 0xA5);
    ck_assert_uint_eq(s100_in(s->rig.master, 0xFF).data, 0xA5);
    station_close(s);
}
END_TEST

START_TEST(the_control_lines_never_float_while_the_bus_changes_hands)
{
    const s100_pins control = S100_PINS(S100_PSYNC, S100_PDBIN, S100_PWR, S100_PHLDA, S100_MWRT);
    station *s = open_with_program("sorcerer dma,from=0x1000,to=0x2000,length=2,start=20", "18 FE");
    unsigned held = 0;
    for (unsigned edge = 0; edge < 200; edge++) {
        s100_step(s->bus);
        ck_assert(!s100_any(s100_and(control, s100_floating(s->bus))));
        ck_assert(!s100_any(s100_contended(s->bus)));
        const bool granted = s100_asserted(s100_lines(s->bus), S100_PHLDA);
        ck_assert(granted == !PIN(station_look(s), BUSAK) && granted != unit_drives(s, 0xFFFF));
        held += granted;
    }
    ck_assert_uint_ge(held, 4 * 6);
    station_close(s);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("manual");
    tcase_add_test(tests, the_prom_divides_32_inputs_into_five_cases);
    tcase_add_loop_test(tests, the_five_cases_show_on_the_wires, 0, COUNT(wire_cases));
    tcase_add_test(tests, the_connector_has_its_address_and_data_pins_in_the_tables_order);
    tcase_add_test(tests, the_connector_says_whose_address_it_is);
    tcase_add_test(tests, the_z80s_signals_become_those_of_the_pin_table);
    tcase_add_test(tests, pins_that_the_table_calls_unused_float);
    tcase_add_test(tests, clock_is_a_separate_2_mhz);
    tcase_add_loop_test(tests, either_ready_line_holds_the_cpu, 0, 2);
    tcase_add_test(tests, a_card_supplies_the_interrupt_vector_wherever_the_cpu_is);
    tcase_add_test(tests, resets_pass_both_ways);
    tcase_add_test(tests, refresh_shows_its_address_with_no_strobe_and_no_data);
    tcase_add_test(tests, phantom_hides_a_card_but_not_the_sorcerers_own_memory);
    tcase_add_test(tests, a_stuck_phi2_stops_the_cpu_until_it_is_mended);
    tcase_add_test(tests, there_are_six_slots);
    tcase_add_loop_test(tests, ram_passes_the_bit_test_in_all_parts_of_the_s100_area, 0, 10);
    tcase_add_test(tests, ram_under_the_rom_pac_passes_only_with_the_pac_out);
    tcase_add_test(tests, data_reaches_every_port_but_fc_to_ff);
    tcase_add_loop_test(tests, dma_reaches_cards_internal_ram_the_rom_and_the_screen, 0, 2);
    tcase_add_test(tests, dma_reads_the_monitor_everywhere_under_the_boot_overlay);
    tcase_add_test(tests, dma_reaches_the_internal_ports);
    tcase_add_test(tests, the_control_lines_never_float_while_the_bus_changes_hands);
    return run_scenarios("Expansion Unit", tests);
}

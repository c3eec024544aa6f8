/* The decoder against the machine cycles that the CPU manuals give, and the breaks that stand on it. */
#include "support/capture.h"
#include "support/rig.h"
#include "support/rogue.h"

#include <s100/kit_cmocka.h>
#include <s100/panel.h>

#include <string.h>

static s100_probe *begin_trace(const rig *r)
{
    return s100_trace_attach(r->bus, &(s100_trace_config){.file = capture_begin()});
}

static const char *end_trace(rig *r)
{
    rig_close(r);
    return capture_end();
}

static const char *trace_of(const char *cage, const char *program, uint64_t clocks)
{
    rig r = rig_open("%s", cage);
    rig_poke(&r, 0, program);
    s100_cpu_set(r.bus, S100_REG_PC, 0);
    s100_cpu_set(r.bus, S100_REG_SP, 0x0800);
    s100_cpu_set(r.bus, S100_REG_AF, 0x5A00);
    s100_cpu_set(r.bus, S100_REG_BC, 0x1234);
    begin_trace(&r);
    s100_run(r.bus, clocks);
    return end_trace(&r);
}

/* LD (0100H),A is 4+3+3+3 clocks, IN A,(10H) 4+3+4, HALT 4; an I/O cycle's pSYNC comes in its second clock.
 */
static void z80_cycles(void **state)
{
    (void)state;
    assert_string_equal(trace_of("z80 ram,size=4K", "32 00 01 DB 10 76 00", 32),
                        "       0 fetch   000000 32 from ram (slot 2)\n"
                        "       4 read    000001 00 from ram (slot 2)\n"
                        "       7 read    000002 01 from ram (slot 2)\n"
                        "      10 write   000100 5A\n"
                        "      13 fetch   000003 DB from ram (slot 2)\n"
                        "      17 read    000004 10 from ram (slot 2)\n"
                        "      21 input   005A10 FF unanswered\n"
                        "      24 fetch   000005 76 from ram (slot 2)\n"
                        "      28 halt    000006 00 from ram (slot 2)\n");
}

/* PUSH B is 5+3+3 states and OUT 4+3+3, and each memory cycle here has a wait. */
static void i8080_cycles(void **state)
{
    (void)state;
    assert_string_equal(trace_of("i8080 ram,size=4K,waits=1", "C5 D3 10 76", 50),
                        "       0 fetch   0000 C5 waits=1 from ram (slot 2)\n"
                        "       6 write   07FF 12 waits=1 stack\n"
                        "      10 write   07FE 34 waits=1 stack\n"
                        "      14 fetch   0001 D3 waits=1 from ram (slot 2)\n"
                        "      19 read    0002 10 waits=1 from ram (slot 2)\n"
                        "      23 output  1010 5A\n"
                        "      26 fetch   0003 76 waits=1 from ram (slot 2)\n"
                        "      31 halt    0003 --\n");
}

static void a_sorcerers_own_memory_shows_without_data(void **state)
{
    (void)state;
    assert_string_equal(trace_of("sorcerer,ram=16K ram,base=0x8000,size=4K", "32 00 80 7E", 13),
                        "       0 fetch   0000 -- internal\n"
                        "       4 read    0001 -- internal\n"
                        "       7 read    0002 -- internal\n"
                        "      10 write   8000 5A\n");
}

static void words_and_their_fallback_to_bytes(void **state)
{
    (void)state;
    rig r = rig_open("master z205,base=0x30000 ram,base=0x80000,size=4K");
    begin_trace(&r);
    s100_write16(r.master, 0x30000, 0xBEEF);
    s100_read16(r.master, 0x30000);
    s100_write16(r.master, 0x80000, 0xBEEF);
    s100_acknowledge(r.master);
    assert_string_equal(end_trace(&r), "       0 write   030000 BEEF word\n"
                                       "       3 read    030000 BEEF word from z205 (slot 2)\n"
                                       "       6 write   080000 EF\n"
                                       "       9 write   080001 BE\n"
                                       "      12 inta    000000 FF unanswered\n");
}

static void temporary_masters_phantom_and_contention_are_marked(void **state)
{
    (void)state;
    rig r = rig_open("master ram,size=4K");
    rig_poke(&r, 0x10, "0F");
    s100_plug(r.bus, "superram,base=0,phantom=off");
    s100_master *guest = s100_master_plug(r.bus, "temporary=on");
    begin_trace(&r);
    s100_read(r.master, 0x10);
    s100_set_line(r.bus, S100_PHANTOM, S100_LOW);
    s100_write(guest, 0x20, 0x77);
    const char *trace = end_trace(&r);
    assert_non_null(strstr(trace, " contended from ram (slot 2)\n"));
    assert_non_null(strstr(trace, " write   000020 77 phantom by master (slot 4)\n"));
}

static void keep_cycle(void *user, s100_bus *bus, const s100_decoded_cycle *cycle)
{
    assert_true(cycle->last_edge <= s100_edges(bus));
    *(s100_decoded_cycle *)user = *cycle;
}

static void a_cycle_under_way_is_left_out(void **state)
{
    (void)state;
    for (unsigned edges = 2; edges < 8; edges++) {
        rig r = rig_open("master ram,size=4K,waits=1");
        s100_begin(r.master, &(s100_request){.kind = S100_CYCLE_READ});
        for (unsigned i = 0; i < edges; i++)
            s100_step(r.bus);
        s100_decoded_cycle cycle = {0};
        s100_trace_attach(r.bus, &(s100_trace_config){.cycle = keep_cycle, .user = &cycle});
        s100_finish(r.master);
        assert_int_equal(cycle.last_edge, 0);
        s100_write(r.master, 0x123, 0x45);
        assert_true(cycle.kind == S100_CYCLE_WRITE && cycle.address == 0x123 && cycle.data == 0x45);
        assert_true(cycle.first_edge == 9 && cycle.last_edge == 16 && cycle.waits == 1);
        rig_close(&r);
    }
}

static void illegal_cycles_still_show(void **state)
{
    (void)state;
    rig r = rig_open("master ram,size=4K,waits=2");
    begin_trace(&r);
    const s100_request requests[] = {
        {.kind = S100_CYCLE_READ, .address = 0x8000, .invert = s100_pin(S100_SOUT)},
        {.kind = S100_CYCLE_OUTPUT,
         .address = 1,
         .invert = s100_pin(S100_PSYNC),
         .invert_from = 2,
         .invert_to = 3},
        {.kind = S100_CYCLE_OUTPUT,
         .address = 2,
         .invert = s100_pin(S100_PWR),
         .invert_from = 4,
         .invert_to = 5},
        {.kind = S100_CYCLE_WRITE, .address = 3, .ignore_ready = true}};
    for (size_t i = 0; i < COUNT(requests); i++) {
        s100_begin(r.master, &requests[i]);
        s100_finish(r.master);
    }
    assert_string_equal(end_trace(&r), "       0 illegal 008000 FF unanswered\n"
                                       "       4 output  000001 00\n"
                                       "       6 output  000002 --\n"
                                       "       9 write   000003 00\n");
}

static void a_full_disk_stops_the_run_and_is_reported(void **state)
{
    (void)state;
    rig r = rig_open("z80 ram,size=64K");
    FILE *file = full_file();
    s100_probe *trace = s100_trace_attach(r.bus, &(s100_trace_config){.file = file});
    assert_int_equal(s100_run(r.bus, 100000), S100_STOPPED);
    assert_int_equal(s100_probe_detach(trace), S100_ERROR_FILE);
    assert_non_null(strstr(s100_error(r.bus), "cannot write the trace"));
    fclose(file);
    assert_null(s100_trace_attach(r.bus, &(s100_trace_config){0}));
    rig_close(&r);
}

static void breaks_stop_before_the_data_moves(void **state)
{
    (void)state;
    static const char *const hosts[] = {"z80", "i8080"};
    for (size_t i = 0; i < COUNT(hosts); i++) {
        rig r = rig_open("%s ram,size=4K", hosts[i]);
        rig_poke(&r, 0x100, "5A 00");
        rig_poke(&r, 0, "3A 00 01 32 FF 00 32 01 01 D3 10 76");
        s100_probe *on_write = s100_break_on_cycle(r.bus, S100_KIND(S100_CYCLE_WRITE), 0x100, 0x1FF);
        s100_break_on_cycle(r.bus, S100_ANY_KIND, 0x10, 0x10);

        assert_int_equal(s100_run(r.bus, 100), S100_STOPPED);
        assert_int_equal(s100_address(s100_lines(r.bus)) & 0xFFFF, 0x101);
        assert_int_equal(s100_state(r.bus), S100_BS2);
        assert_int_equal(rig_peek(&r, 0x101), 0);
        assert_int_equal(s100_probe_detach(on_write), S100_OK);

        assert_int_equal(s100_run(r.bus, 100), S100_STOPPED);
        assert_int_equal(s100_decode_status(s100_lines(r.bus)), S100_CYCLE_OUTPUT);
        assert_int_equal(s100_run(r.bus, 100), S100_OK);
        rig_close(&r);
    }
}

static void breaks_on_a_line_stop_at_its_edges(void **state)
{
    (void)state;
    rig r = rig_open("z80 ram,size=4K");
    rig_poke(&r, 0, "77 76");
    s100_break_on_line(r.bus, S100_PWR, true);
    assert_int_equal(s100_run(r.bus, 100), S100_STOPPED);
    assert_int_equal(s100_edges(r.bus), 8 + 4);
    s100_break_on_line(r.bus, S100_PWR, false);
    assert_int_equal(s100_run(r.bus, 100), S100_STOPPED);
    assert_int_equal(s100_edges(r.bus), 8 + 6);

    assert_null(s100_break_on_line(r.bus, S100_NO_LINE, true));
    assert_null(s100_break_on_cycle(r.bus, 0, 0, 1));
    assert_null(s100_break_on_cycle(r.bus, S100_ANY_KIND, 2, 1));
    rig_close(&r);
}

static void supply_a_call(rogue *self, const s100_moment *at, s100_outputs *out)
{
    (void)self;
    s100_pull_low(out, S100_INT, true);
    s100_drive_di(out, 0xCD, s100_asserted(at->now, S100_PDBIN) && !s100_asserted(at->now, S100_SMEMR));
}

static void an_8080_interrupted_with_a_call_acknowledges_three_times(void **state)
{
    (void)state;
    rig r = rig_open("i8080 ram,size=4K");
    rig_poke(&r, 0, "FB 00");
    rogue controller = {.act = supply_a_call};
    rogue_plug(r.bus, &controller);
    s100_bench *bench = s100_bench_attach(r.bus, NULL);
    begin_trace(&r);
    s100_run(r.bus, 20);
    assert_s100_clean(bench);
    const char *trace = end_trace(&r);
    for (int i = 0; i < 3; i++) {
        trace = strstr(trace + 1, "inta    0002 CD from rogue");
        assert_non_null(trace);
    }
}

static void a_deposit_shows_inside_the_fetch_that_the_panel_holds(void **state)
{
    (void)state;
    static const char *const hosts[] = {"i8080", "z80,pins=cromemco", "z80"};
    for (size_t i = 0; i < COUNT(hosts); i++) {
        rig r = rig_open("%s superram,base=0 panel,run=off", hosts[i]);
        s100_bench *bench = s100_bench_attach(r.bus, NULL);
        begin_trace(&r);
        s100_run(r.bus, 10);
        s100_panel_set_switches(r.card, 0x0123);
        assert_int_equal(s100_panel_press(r.card, S100_PANEL_EXAMINE), S100_OK);
        s100_panel_set_switches(r.card, 0xDB);
        assert_int_equal(s100_panel_press(r.card, S100_PANEL_DEPOSIT), S100_OK);
        s100_panel_set_switches(r.card, 0xFF);
        s100_panel_press(r.card, S100_PANEL_DEPOSIT_NEXT);
        s100_panel_set_switches(r.card, 0x0123);
        s100_panel_press(r.card, S100_PANEL_EXAMINE);
        s100_panel_press(r.card, S100_PANEL_SINGLE_STEP);
        s100_panel_press(r.card, S100_PANEL_RUN);
        s100_run(r.bus, 10);
        assert_s100_clean(bench);
        assert_null(s100_check_finding(bench->checker, 0));

        const char *deposit = strstr(end_trace(&r), "0123 DB deposit\n");
        assert_non_null(deposit);
        assert_true(strstr(deposit, "0123 DB waits=") < strstr(deposit, "0124 FF deposit\n"));
        assert_non_null(strstr(deposit, "FF -- internal\n"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(z80_cycles),
        cmocka_unit_test(i8080_cycles),
        cmocka_unit_test(a_sorcerers_own_memory_shows_without_data),
        cmocka_unit_test(an_8080_interrupted_with_a_call_acknowledges_three_times),
        cmocka_unit_test(a_deposit_shows_inside_the_fetch_that_the_panel_holds),
        cmocka_unit_test(words_and_their_fallback_to_bytes),
        cmocka_unit_test(temporary_masters_phantom_and_contention_are_marked),
        cmocka_unit_test(a_cycle_under_way_is_left_out),
        cmocka_unit_test(illegal_cycles_still_show),
        cmocka_unit_test(a_full_disk_stops_the_run_and_is_reported),
        cmocka_unit_test(breaks_stop_before_the_data_moves),
        cmocka_unit_test(breaks_on_a_line_stop_at_its_edges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The 16KZ in the machines that its manual describes: under either CPU, with a front panel and with DMA. */
#include <s100/16kz.h>
#include <s100/kit_check.h>
#include <s100/panel.h>

#include "support/rig.h"
#include "support/scenarios.h"

/* LD SP,3000H / LD HL,2000H, then for ever: INC (HL) / PUSH HL / POP DE / INC L / IN A,(40H) / JP 0006H */
#define COUNTING "31 00 30 21 00 20 34 E5 D1 2C DB 40 C3 06 00"

enum { COUNTING_LOOP = 0x0006, COUNTERS = 0x2000, KEEPSAKE = 0x1234 };

static const char *const cpus[] = {"z80", "z80,pins=cromemco", "i8080"};

static uint64_t rows_lost(const rig *r)
{
    s100_16kz_view view;
    ck_assert_int_eq(s100_16kz_inspect(s100_find_card(r->bus, "16kz"), &view), S100_OK);
    return view.rows_lost;
}

static void press(const rig *r, s100_panel_control control, uint16_t switches)
{
    s100_panel_set_switches(r->card, switches);
    ck_assert_int_eq(s100_panel_press(r->card, control), S100_OK);
}

START_TEST(code_runs_from_it_with_no_wait_and_no_violation)
{
    rig dynamic = rig_open("%s 16kz", cpus[_i]);
    rig plain = rig_open("%s superram", cpus[_i]);
    s100_bench *bench = s100_bench_attach(dynamic.bus, NULL);
    rig_poke(&dynamic, 0, COUNTING);
    rig_poke(&plain, 0, COUNTING);
    for (int turn = 0; turn <= 300; turn++) {
        ck_assert_int_eq(s100_run_to(dynamic.bus, COUNTING_LOOP, 100), S100_OK);
        ck_assert_int_eq(s100_run_to(plain.bus, COUNTING_LOOP, 100), S100_OK);
    }
    ck_assert_uint_eq(s100_clocks(dynamic.bus), s100_clocks(plain.bus));
    ck_assert_uint_eq(rig_peek(&dynamic, COUNTERS + 43), 2);
    ck_assert_uint_eq(rig_peek(&dynamic, COUNTERS + 44), 1);
    ck_assert_s100_clean(bench);
    rig_close(&dynamic);
    rig_close(&plain);
}
END_TEST

/* EI / HALT / JP 0000H, with an interrupt routine that counts, and DMA between and within it all. */
START_TEST(no_master_spoils_a_row)
{
    rig r = rig_open("%s 16kz 16kz,base=0xC000 dma,mode=single", cpus[_i]);
    rig_poke(&r, 0, "31 00 30 21 00 20 FB 76 C3 06 00");
    rig_poke(&r, 0x38, "34 C9");
    uint64_t seed = 1;
    for (int turn = 0; turn < 200; turn++) {
        if (!s100_dma_busy(r.card))
            s100_dma_copy(r.card, 0x0000, 0xC100, 3);
        s100_run(r.bus, test_random(&seed, 100));
        s100_pulse(r.bus, S100_INT, 20);
    }
    ck_assert_uint_ge(rig_peek(&r, COUNTERS), 50);
    ck_assert_uint_eq(rig_peek(&r, 0xC102), 0x30);
    for (unsigned slot = 2; slot <= 3; slot++) {
        s100_16kz_view view;
        s100_16kz_inspect(s100_slot(r.bus, slot), &view);
        ck_assert_uint_eq(view.rows_lost, 0);
    }
    rig_close(&r);
}
END_TEST

START_TEST(a_reset_at_any_edge_loses_nothing)
{
    for (int n = 0; n < 2 * 170; n++) {
        const int edges = n / 2;
        rig r = rig_open("%s 16kz", cpus[_i]);
        rig_poke(&r, 0, COUNTING);
        for (int edge = 0; edge < edges; edge++)
            s100_step(r.bus);
        ck_assert_int_eq(n % 2 ? s100_power_on(r.bus) : s100_pulse(r.bus, S100_RESET, 24), S100_OK);
        s100_run(r.bus, 20);
        ck_assert_msg(rows_lost(&r) == 0, "%s, reset after edge %d", cpus[_i], edges);
        ck_assert_uint_eq(rig_peek(&r, 0), 0x31);
        rig_close(&r);
    }
}
END_TEST

typedef enum stoppage { BY_WAIT, BY_HOLD, BY_RESET, BY_PANEL, STOPPAGES } stoppage;

static void stop_for(const rig *r, stoppage how, uint64_t clocks)
{
    static const s100_line lines[] = {S100_RDY, S100_HOLD, S100_RESET};
    if (how == BY_PANEL)
        press(r, S100_PANEL_STOP, 0);
    else
        s100_set_line(r->bus, lines[how], S100_LOW);
    s100_run(r->bus, 100);
    const uint16_t hl = rig_register(r, S100_REG_HL);
    s100_run(r->bus, clocks);
    ck_assert_uint_eq(rig_register(r, S100_REG_HL), hl);
    if (how == BY_PANEL)
        press(r, S100_PANEL_RUN, 0);
    else
        s100_set_line(r->bus, lines[how], S100_FLOATING);
}

START_TEST(data_outlasts_a_stopped_cpu_only_with_refresh)
{
    enum { SECOND = 2000000 };
    const stoppage how = (stoppage)(_i % STOPPAGES);
    rig r = rig_open("clock=%d %s 16kz%s", SECOND, cpus[1 + _i / STOPPAGES], how == BY_PANEL ? " panel" : "");
    rig_poke(&r, 0, COUNTING);
    rig_poke(&r, KEEPSAKE, "5A");
    s100_run(r.bus, 1000);
    stop_for(&r, how, SECOND);
    ck_assert_int_eq(s100_run_to(r.bus, COUNTING_LOOP, SECOND), S100_OK);
    ck_assert_uint_eq(rows_lost(&r), 0);
    ck_assert_uint_eq(rig_peek(&r, KEEPSAKE), 0x5A);

    ck_assert_ptr_nonnull(s100_fault_add(r.bus, "16kz.refresh=dead"));
    stop_for(&r, how, SECOND / 400);
    ck_assert_uint_eq(rows_lost(&r), 256);
    ck_assert_uint_ne(rig_peek(&r, KEEPSAKE), 0x5A);
    rig_close(&r);
}
END_TEST

/* LD A,42H / LD (1234H),A / JP 0105H, with a pause before each deposit that meets every phase of refresh. */
START_TEST(a_program_toggled_in_runs)
{
    static const uint8_t program[] = {0x3E, 0x42, 0x32, 0x34, 0x12, 0xC3, 0x05, 0x01};
    for (unsigned pause = 0; pause < 32; pause++) {
        rig r = rig_open("%s 16kz panel,run=off", cpus[_i]);
        press(&r, S100_PANEL_EXAMINE, 0x0100);
        for (size_t i = 0; i < sizeof program; i++) {
            s100_run(r.bus, pause);
            press(&r, i ? S100_PANEL_DEPOSIT_NEXT : S100_PANEL_DEPOSIT, program[i]);
            ck_assert_uint_eq(s100_panel_lamps(r.card)->data, program[i]);
        }
        press(&r, S100_PANEL_EXAMINE, 0x0100);
        for (int cycle = 0; cycle < 6; cycle++) {
            s100_run(r.bus, pause);
            press(&r, S100_PANEL_SINGLE_STEP, 0);
        }
        press(&r, S100_PANEL_RUN, 0);
        ck_assert_int_eq(s100_run_to(r.bus, 0x0105, 100), S100_OK);
        ck_assert_uint_eq(rig_peek(&r, KEEPSAKE), 0x42);
        ck_assert_uint_eq(rows_lost(&r), 0);
        rig_close(&r);
    }
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("machines");
    tcase_add_loop_test(tests, code_runs_from_it_with_no_wait_and_no_violation, 0, COUNT(cpus));
    tcase_add_loop_test(tests, no_master_spoils_a_row, 0, COUNT(cpus));
    tcase_add_loop_test(tests, a_reset_at_any_edge_loses_nothing, 0, COUNT(cpus));
    tcase_add_loop_test(tests, data_outlasts_a_stopped_cpu_only_with_refresh, 0, 2 * STOPPAGES);
    tcase_add_loop_test(tests, a_program_toggled_in_runs, 0, COUNT(cpus));
    return run_scenarios("16KZ manual", tests);
}

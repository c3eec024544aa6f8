/* Interrupts and HALT on the z80 card. Clock counts are Zilog's. */
#include "support/benches.h"
#include "support/rogue.h"

/* The program follows LD SP,9000H, and the CPU is about to fetch it at 0003H. */
static s100_bench *about_to_run(void **state, const char *cards, const char *program)
{
    s100_bench *b = bench_with(state, "%s ram", cards);
    rig_poke(rig_of(b), 0, "31 00 90");
    rig_poke(rig_of(b), 3, program);
    bench_clocks_to(b, 3);
    return b;
}

static unsigned pushed(const s100_bench *b)
{
    assert_int_equal(rig_register(rig_of(b), S100_REG_SP), 0x8FFE);
    return rig_peek(rig_of(b), 0x8FFF) << 8 | rig_peek(rig_of(b), 0x8FFE);
}

static unsigned flip_flops(const s100_bench *b)
{
    return rig_register(rig_of(b), S100_REG_IFF1) << 4 | rig_register(rig_of(b), S100_REG_IFF2);
}

/* Gives CALL 1234H: the opcode in the acknowledge, and the rest in two reads under PHANTOM*. */
static void supply_call(rogue *self, const s100_moment *at, s100_outputs *out)
{
    static const uint8_t call[] = {0xCD, 0x34, 0x12, 0x00};
    const bool under_way = self->memory == 1 || self->memory == 2;
    if (s100_ended(at, S100_PDBIN) && s100_any(s100_and(out->high, s100_group(S100_DI_BITS))))
        self->memory++;
    const bool ours = under_way || s100_asserted(at->now, S100_SINTA);
    s100_pull_low(out, S100_INT, self->memory == 0);
    s100_pull_low(out, S100_PHANTOM, under_way);
    s100_drive_di(out, call[self->memory], ours && s100_asserted(at->now, S100_PDBIN));
}

static void mode_0_takes_a_whole_call_from_the_bus(void **state)
{
    s100_bench *b = about_to_run(state, "z80", "FB 00");
    static rogue controller = {.act = supply_call};
    rogue_plug(b->bus, &controller);
    assert_int_equal(bench_clocks_to(b, 0x1234), 4 + 4 + 19);
    assert_int_equal(pushed(b), 0x0005);
    assert_int_equal(flip_flops(b), 0x00);
    assert_int_equal(s100_history_cycle(b->history, 4)->kind, S100_CYCLE_INTA);
    assert_int_equal(s100_history_cycle(b->history, 3)->kind, S100_CYCLE_READ);
    assert_int_equal(s100_history_cycle(b->history, 2)->kind, S100_CYCLE_READ);
}

static void mode_0_with_no_answer_is_rst_7(void **state)
{
    s100_bench *b = about_to_run(state, "z80", "00 FB FB 00");
    s100_set_line(b->bus, S100_INT, S100_LOW);
    assert_int_equal(bench_clocks_to(b, 0x38), 4 * 4 + 13);
    assert_int_equal(pushed(b), 0x0007);
}

static void mode_1_ignores_the_vector(void **state)
{
    s100_bench *b = about_to_run(state, "z80 vi", "ED 56 FB 00");
    s100_set_line(b->bus, S100_VI2, S100_LOW);
    assert_int_equal(bench_clocks_to(b, 0x38), 8 + 4 + 4 + 13);
    assert_int_equal(pushed(b), 0x0007);
}

static void mode_2_reads_its_table_with_all_eight_bits_of_the_vector(void **state)
{
    s100_bench *b = about_to_run(state, "z80 vi", "ED 5E FB 00");
    rig_poke(rig_of(b), 0x40D7, "34 12");
    s100_cpu_set(b->bus, S100_REG_I, 0x40);
    s100_set_line(b->bus, S100_VI2, S100_LOW);
    assert_int_equal(bench_clocks_to(b, 0x1234), 8 + 4 + 4 + 19);
    assert_int_equal(pushed(b), 0x0007);
}

static void int_counts_only_as_the_last_state_of_an_instruction_begins(void **state)
{
    for (unsigned clock = 0; clock < 7; clock++) {
        s100_bench *b = about_to_run(state, "z80", "FB 3E 00");
        s100_run(b->bus, 4 + clock);
        s100_pulse(b->bus, S100_INT, 1);
        assert_int_equal(s100_run_to(b->bus, 0x38, 30), clock == 6 ? S100_OK : S100_ERROR_TIMEOUT);
    }
}

static void nmi_during_ei_is_taken_next(void **state)
{
    s100_bench *b = about_to_run(state, "z80", "FB 00");
    rig_poke(rig_of(b), 0x66, "ED 45");
    s100_run(b->bus, 1);
    s100_pulse(b->bus, S100_NMI, 1);
    assert_int_equal(bench_clocks_to(b, 0x66), 2 + 11);
    assert_int_equal(pushed(b), 0x0004);
    assert_int_equal(flip_flops(b), 0x01);
    assert_int_equal(bench_clocks_to(b, 4), 14);
    assert_int_equal(flip_flops(b), 0x11);
}

static void nmi_acts_once_for_each_fall_and_before_int(void **state)
{
    s100_bench *b = about_to_run(state, "z80", "FB 00");
    s100_run(b->bus, 4);
    s100_set_line(b->bus, S100_INT, S100_LOW);
    s100_set_line(b->bus, S100_NMI, S100_LOW);
    assert_int_equal(bench_clocks_to(b, 0x66), 4 + 11);
    s100_run(b->bus, 100);
    assert_int_equal(pushed(b), 0x0005);
    s100_set_line(b->bus, S100_NMI, S100_FLOATING);
    s100_pulse(b->bus, S100_NMI, 0);
    assert_int_equal(bench_clocks_to(b, 0x66), 4 + 11);
}

static void no_interrupt_comes_between_a_prefix_and_its_instruction(void **state)
{
    for (unsigned nmi = 0; nmi < 2; nmi++) {
        s100_bench *b = about_to_run(state, "z80", "FB 00 FD DD 21 34 12");
        s100_run(b->bus, 9);
        s100_set_line(b->bus, nmi ? S100_NMI : S100_INT, S100_LOW);
        assert_int_equal(bench_clocks_to(b, nmi ? 0x66 : 0x38), 3 + 14 + (nmi ? 11 : 13));
        assert_int_equal(rig_register(rig_of(b), S100_REG_IX), 0x1234);
        assert_int_equal(pushed(b), 0x000A);
    }
}

static void a_block_move_is_interrupted_between_bytes(void **state)
{
    s100_bench *b = about_to_run(state, "z80", "01 05 00 FB ED B0");
    s100_cpu_set(b->bus, S100_REG_DE, 0x4000);
    s100_run(b->bus, 10 + 4 + 21 + 1);
    s100_set_line(b->bus, S100_INT, S100_LOW);
    assert_int_equal(bench_clocks_to(b, 0x38), 20 + 13);
    assert_int_equal(rig_register(rig_of(b), S100_REG_BC), 3);
    assert_int_equal(pushed(b), 0x0007);
}

static void error_reaches_nmi_only_by_its_switch(void **state)
{
    for (unsigned on = 0; on < 2; on++) {
        s100_bench *b = about_to_run(state, on ? "z80,error=nmi" : "z80", "00");
        s100_pulse(b->bus, S100_ERROR, 1);
        assert_int_equal(s100_run_to(b->bus, 0x66, 30), on ? S100_OK : S100_ERROR_TIMEOUT);
    }
}

static void halt_goes_on_fetching_and_refreshing_until_an_interrupt(void **state)
{
    for (unsigned nmi = 0; nmi < 2; nmi++) {
        s100_bench *b = about_to_run(state, "z80", "FB 76 3C");
        const uint16_t af = rig_register(rig_of(b), S100_REG_AF);
        s100_run(b->bus, 8 + 5 * 4);
        assert_s100_wave(b, "sHLTA -------- --------\n"
                            "pSYNC _--_____ _--_____\n");
        assert_int_equal(rig_register(rig_of(b), S100_REG_HALTED), 1);
        assert_int_equal(rig_register(rig_of(b), S100_REG_R), 3 + 5);
        s100_set_line(b->bus, nmi ? S100_NMI : S100_INT, S100_LOW);
        assert_int_equal(bench_clocks_to(b, nmi ? 0x66 : 0x38), 4 + (nmi ? 11 : 13));
        assert_s100_level(b, S100_SHLTA, S100_LOW);
        assert_int_equal(pushed(b), 0x0005);
        assert_int_equal(rig_register(rig_of(b), S100_REG_AF), af);
    }
}

static void with_interrupts_off_a_halt_lasts_until_pc_is_set(void **state)
{
    s100_bench *b = about_to_run(state, "z80", "76");
    s100_set_line(b->bus, S100_INT, S100_LOW);
    assert_int_equal(s100_run_to(b->bus, 4, 400), S100_ERROR_TIMEOUT);
    assert_ok(s100_cpu_set(b->bus, S100_REG_PC, 0x100));
    assert_int_equal(bench_clocks_to(b, 0x101), 4);
    assert_s100_level(b, S100_SHLTA, S100_LOW);
}

int main(void)
{
    const struct CMUnitTest tests[] = {bench_test(mode_0_takes_a_whole_call_from_the_bus),
                                       bench_test(mode_0_with_no_answer_is_rst_7),
                                       bench_test(mode_1_ignores_the_vector),
                                       bench_test(mode_2_reads_its_table_with_all_eight_bits_of_the_vector),
                                       bench_test(int_counts_only_as_the_last_state_of_an_instruction_begins),
                                       bench_test(nmi_during_ei_is_taken_next),
                                       bench_test(nmi_acts_once_for_each_fall_and_before_int),
                                       bench_test(no_interrupt_comes_between_a_prefix_and_its_instruction),
                                       bench_test(a_block_move_is_interrupted_between_bytes),
                                       bench_test(error_reaches_nmi_only_by_its_switch),
                                       bench_test(halt_goes_on_fetching_and_refreshing_until_an_interrupt),
                                       bench_test(with_interrupts_off_a_halt_lasts_until_pc_is_set)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

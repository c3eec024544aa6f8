/* The i8080 card's lines, edge by edge. */
#include "support/rig.h"

#include <s100/i8080.h>
#include <s100/kit_cmocka.h>

#include <string.h>

typedef struct machine {
    rig r;
    s100_bus *bus;
    s100_bench *bench;
} machine;

static machine *start(void **state, const char *specs, const char *program)
{
    machine *m = *state;
    m->r = rig_open("%s", specs);
    m->bus = m->r.bus;
    m->bench = s100_bench_attach(m->bus, NULL);
    rig_poke(&m->r, 0, program);
    assert_int_equal(s100_cpu_set(m->bus, S100_REG_SP, 0x0800), S100_OK);
    return m;
}

static int set_up(void **state)
{
    *state = test_calloc(1, sizeof(machine));
    return 0;
}

static int tear_down(void **state)
{
    rig_close(&((machine *)*state)->r);
    test_free(*state);
    return 0;
}

static unsigned stacked_word(const machine *m)
{
    return rig_peek(&m->r, 0x07FF) * 256U + rig_peek(&m->r, 0x07FE);
}

static void a_fetch_shows_its_status_on_do_and_then_in_the_latch(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "3E 5A"); /* MVI A,5AH */
    s100_run(m->bus, 7);
    assert_s100_wave(m->bench, "state BS1 =  BS2 =  BS3 =  BSi = BS1 =  BS2 =  BS3 =\n"
                               "phi1  -   _  -   _  -   _  -   _ -   _  -   _  -   _\n"
                               "pSYNC _   -  -   _  _   _  _   _ _   -  -   _  _   _\n"
                               "pDBIN _   _  _   -  -   _  _   _ _   _  _   -  -   _\n"
                               "sM1   _   _  -   -  -   -  -   - -   -  _   _  _   _\n"
                               "DO    FF  A2 =   3E =   FF =   = =   82 =   5A =   FF\n");
    assert_int_equal(rig_register(&m->r, S100_REG_AF) >> 8, 0x5A);
    assert_int_equal(s100_clock_hz(m->bus), 2000000);
    assert_s100_level(m->bench, S100_A16, S100_FLOATING);
    assert_s100_clean(m->bench);
}

static void pwr_is_low_through_the_wait_states_and_ends_in_the_next_state(void **state)
{
    machine *m = start(state, "i8080 ram,size=1K ram,base=0x400,size=1K,waits=1", "3E 5A F5"); /* PUSH PSW */
    s100_run(m->bus, 7 + 5 + 5);
    assert_s100_wave(m->bench, "state  BS1 =  BS2 =  BSw = BS3 = BS1 =\n"
                               "pSYNC  _   -  -   _  _   _ _   _ _   -\n"
                               "pWAIT  _   _  _   _  -   - _   _ _   _\n"
                               "pWR*   -   -  -   -  _   _ _   _ -   -\n"
                               "MWRT   _   _  _   _  -   - -   - _   _\n"
                               "sSTACK _   _  -   -  -   - -   - -   -\n"
                               "DO     FF  04 =   5A =   = =   = =   04\n");
    assert_int_equal(rig_peek(&m->r, 0x07FF), 0x5A);
    assert_s100_clean(m->bench);
}

static void xrdy_holds_the_cpu_as_rdy_does(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "00");
    s100_set_line(m->bus, S100_XRDY, S100_LOW);
    s100_run(m->bus, 20);
    assert_s100_state(m->bench, S100_BSW);
    s100_set_line(m->bus, S100_XRDY, S100_FLOATING);
    assert_int_equal(s100_run_to(m->bus, 1, 3), S100_OK);
}

static void a_port_number_is_on_both_address_bytes_and_out_makes_no_mwrt(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "DB 12 D3 34"); /* IN 12H; OUT 34H */
    s100_run(m->bus, 10);
    assert_int_equal(s100_address(s100_lines(m->bus)) & 0xFFFF, 0x1212);
    s100_run(m->bus, 10);
    assert_int_equal(s100_address(s100_lines(m->bus)) & 0xFFFF, 0x3434);
    assert_s100_level(m->bench, S100_PWR, S100_LOW);
    assert_s100_level(m->bench, S100_MWRT, S100_LOW);
}

static void mwrt_off_leaves_pin_68_floating(void **state)
{
    machine *m = start(state, "i8080,mwrt=off ram,size=4K", "F5");
    s100_run(m->bus, 8);
    assert_s100_level(m->bench, S100_PWR, S100_LOW);
    assert_s100_level(m->bench, S100_MWRT, S100_FLOATING);
}

/* Nothing answers the acknowledge, so the CPU reads FFH: RST 7. */
static void an_interrupt_waits_for_the_instruction_after_ei(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "FB 00 00");
    s100_set_line(m->bus, S100_INT, S100_LOW);
    s100_run(m->bus, 10);
    assert_s100_wave(m->bench, "pSYNC __ _- -_ __ __ _- -_\n"
                               "pINTE __ _- -- -- -- -_ __\n"
                               "sINTA __ __ __ __ __ __ --\n"
                               "DO    ? ? ? A2 ? ? ? ? ? ? ? 23 ? ?\n");
    assert_int_equal(s100_run_to(m->bus, 0x0038, 100), S100_OK);
    assert_int_equal(s100_clocks(m->bus), 4 + 4 + 11);
    assert_int_equal(stacked_word(m), 0x0002);
    assert_int_equal(rig_register(&m->r, S100_REG_IFF1), 0);
    assert_s100_clean(m->bench);
}

static void di_shuts_out_an_interrupt_at_once_and_nmi_goes_unheard(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "FB F3 00 00");
    s100_set_line(m->bus, S100_INT, S100_LOW);
    s100_set_line(m->bus, S100_NMI, S100_LOW);
    assert_int_equal(s100_run_to(m->bus, 0x0004, 16), S100_OK);
}

/* Supplies CALL 0234H: the opcode under sINTA, and the address while neither memory nor a port is asked. */
static void supply_call(void *user, const s100_moment *at, s100_outputs *out)
{
    unsigned *supplied = user;
    const bool asked = !s100_asserted(at->now, S100_SMEMR) && s100_began(at, S100_PDBIN) && *supplied < 3;
    s100_drive_di(out, asked ? (uint8_t) "\xCD\x34\x02"[(*supplied)++] : 0, asked);
}

static s100_status wake_on_pdbin(void *user, s100_card *card, const s100_settings *settings)
{
    (void)user, (void)settings;
    return s100_card_wake_on(card, S100_WHEN_ALWAYS, S100_PINS(S100_PDBIN));
}

static void a_call_that_answers_an_interrupt_pushes_the_unmoved_pc(void **state)
{
    static const s100_card_type controller = {
        .name = "controller", .create = wake_on_pdbin, .react = supply_call};
    machine *m = start(state, "i8080 ram,size=4K", "FB 00 00");
    unsigned supplied = 0;
    s100_plug_type(m->bus, &controller, &supplied, NULL);
    s100_set_line(m->bus, S100_INT, S100_LOW);
    assert_int_equal(s100_run_to(m->bus, 0x0234, 4 + 4 + 17), S100_OK);
    assert_int_equal(stacked_word(m), 0x0002);
    assert_s100_clean(m->bench);
}

static void a_halted_cpu_shows_pwait_until_an_interrupt(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "FB 76");
    s100_run(m->bus, 12);
    assert_s100_wave(m->bench, "pSYNC _- -_ __ __\n"
                               "pDBIN __ __ __ __\n"
                               "sHLTA __ -- -- --\n"
                               "pWAIT __ __ -- --\n"
                               "DO    FF 8A = FF = = = =\n");
    s100_run(m->bus, 100);
    assert_int_equal(rig_register(&m->r, S100_REG_HALTED), 1);
    s100_set_line(m->bus, S100_INT, S100_LOW);
    s100_run(m->bus, 4);
    assert_s100_wave(m->bench, "pWAIT -- -- -- __\n"
                               "pSYNC __ __ __ _-\n");
    assert_int_equal(s100_do(s100_lines(m->bus)), S100_8080_INTA_HALTED);
    assert_int_equal(s100_run_to(m->bus, 0x0038, 10), S100_OK);
    assert_int_equal(stacked_word(m), 0x0002);
    assert_s100_clean(m->bench);
}

static void hold_is_granted_in_t3_of_a_read(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "00 00");
    s100_set_line(m->bus, S100_HOLD, S100_LOW);
    s100_run(m->bus, 6);
    s100_set_line(m->bus, S100_HOLD, S100_FLOATING);
    s100_run(m->bus, 2);
    assert_s100_wave(m->bench, "pSYNC _- -_ __ __ __ __ __ _-\n"
                               "pDBIN __ _- -_ __ __ __ __ __\n"
                               "pHLDA __ __ -- -- -- -- -- __\n");
}

static void hold_is_granted_after_t3_of_a_write(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "F5");
    s100_run(m->bus, 5);
    s100_set_line(m->bus, S100_HOLD, S100_LOW);
    s100_run(m->bus, 5);
    assert_s100_wave(m->bench, "pSYNC _- -_ __ __ __\n"
                               "pWR*  -- -- __ -- --\n"
                               "pHLDA __ __ __ -- --\n");
    s100_set_line(m->bus, S100_CDSB, S100_LOW);
    const s100_pins controls =
        S100_PINS(S100_PSYNC, S100_PDBIN, S100_PWR, S100_PHLDA, S100_PWAIT, S100_PINTE);
    assert_false(s100_any(s100_without(controls, s100_floating(m->bus))));
}

static void dma_falls_between_two_reads_of_one_instruction(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K dma", "2A 00 04"); /* LHLD 0400H */
    rig_poke(&m->r, 0x0400, "11 22");
    s100_run(m->bus, 10);
    s100_dma_write(m->r.card, 0x0400, (const uint8_t[]){0x33, 0x44}, 2);
    assert_int_equal(s100_run_to(m->bus, 0x0003, 100), S100_OK);
    assert_int_equal(rig_register(&m->r, S100_REG_HL), 0x4411);
    assert_s100_clean(m->bench);
}

static void a_halted_cpu_grants_the_bus_and_stays_halted(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K dma", "76");
    s100_run(m->bus, 20);
    s100_dma_copy(m->r.card, 0x0000, 0x0400, 1);
    s100_run(m->bus, 40);
    assert_false(s100_dma_busy(m->r.card));
    assert_int_equal(rig_peek(&m->r, 0x0400), 0x76);
    assert_s100_level(m->bench, S100_SHLTA, S100_HIGH);
    assert_s100_clean(m->bench);
}

static void reset_clears_pc_inte_and_a_halt_and_keeps_the_other_registers(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "03 FB 76"); /* INX B; EI; HLT */
    s100_cpu_set(m->bus, S100_REG_BC, 0x1233);
    s100_run(m->bus, 30);
    s100_pulse(m->bus, S100_RESET, 12);
    assert_int_equal(rig_register(&m->r, S100_REG_PC), 0);
    assert_s100_level(m->bench, S100_PINTE, S100_LOW);
    assert_int_equal(s100_run_to(m->bus, 0x0001, 5), S100_OK);
    assert_int_equal(rig_register(&m->r, S100_REG_BC), 0x1235);
}

static void registers_are_set_only_between_instructions(void **state)
{
    machine *m = start(state, "i8080 ram,size=4K", "21 34 12 76"); /* LXI H,1234H; HLT */
    uint16_t value = 0;
    s100_cpu_set(m->bus, S100_REG_AF, 0x12FF);
    assert_int_equal(rig_register(&m->r, S100_REG_AF), 0x12D7);
    assert_int_equal(s100_cpu_get(m->bus, S100_REG_IX, &value), S100_ERROR_INPUT);

    s100_run(m->bus, 9);
    assert_int_equal(rig_register(&m->r, S100_REG_PC), 0);
    assert_int_equal(s100_cpu_set(m->bus, S100_REG_DE, 0), S100_ERROR_BUSY);
    assert_non_null(strstr(s100_error(m->bus), "middle of the instruction"));

    s100_run(m->bus, 20);
    assert_int_equal(s100_cpu_set(m->bus, S100_REG_PC, 0x0100), S100_OK);
    assert_int_equal(s100_run_to(m->bus, 0x0101, 4), S100_OK);
    assert_int_equal(rig_register(&m->r, S100_REG_HL), 0x1234);
}

#define TEST(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_fetch_shows_its_status_on_do_and_then_in_the_latch),
        TEST(pwr_is_low_through_the_wait_states_and_ends_in_the_next_state),
        TEST(xrdy_holds_the_cpu_as_rdy_does),
        TEST(a_port_number_is_on_both_address_bytes_and_out_makes_no_mwrt),
        TEST(mwrt_off_leaves_pin_68_floating),
        TEST(an_interrupt_waits_for_the_instruction_after_ei),
        TEST(di_shuts_out_an_interrupt_at_once_and_nmi_goes_unheard),
        TEST(a_call_that_answers_an_interrupt_pushes_the_unmoved_pc),
        TEST(a_halted_cpu_shows_pwait_until_an_interrupt),
        TEST(hold_is_granted_in_t3_of_a_read),
        TEST(hold_is_granted_after_t3_of_a_write),
        TEST(dma_falls_between_two_reads_of_one_instruction),
        TEST(a_halted_cpu_grants_the_bus_and_stays_halted),
        TEST(reset_clears_pc_inte_and_a_halt_and_keeps_the_other_registers),
        TEST(registers_are_set_only_between_instructions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

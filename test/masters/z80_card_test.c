/* The z80 card's cycles edge by edge, with waits and bus requests. Clock counts are Zilog's. */
#include "support/benches.h"
#include "support/rogue.h"

/* The CPU is about to fetch the program at 0101H, with 5AH in A and 1280H in I and R. */
static s100_bench *about_to_run(void **state, const char *cards, const char *program)
{
    s100_bench *b = bench_with(state, "%s", cards);
    rig_poke(rig_of(b), 0x101, program);
    assert_ok(s100_cpu_set(b->bus, S100_REG_PC, 0x100));
    bench_clocks_to(b, 0x101);
    s100_cpu_set(b->bus, S100_REG_AF, 0x5A00);
    s100_cpu_set(b->bus, S100_REG_I, 0x12);
    s100_cpu_set(b->bus, S100_REG_R, 0x80);
    return b;
}

static s100_bench *after_running(void **state, const char *cards, const char *instruction, uint64_t clocks)
{
    s100_bench *b = about_to_run(state, cards, instruction);
    assert_int_equal(bench_clocks_to(b, S100_NEXT_INSTRUCTION), clocks);
    return b;
}

static void a_fetch_ends_as_bs3_begins_and_refresh_follows(void **state)
{
    s100_bench *b = after_running(state, "z80 ram", "3C", 4);
    assert_s100_wave(b, "state   BS1 =    BS2 =  BS3  = BSi =\n"
                        "phi2    _   -    _   -  _    - _   -\n"
                        "A       ?   0101 =   =  1280 = =   =\n"
                        "pSYNC   _   -    -   _  _    _ _   _\n"
                        "pSTVAL* -   -    _   -  -    - -   -\n"
                        "sM1     ?   -    -   -  _    _ _   _\n"
                        "sMEMR   ?   -    -   -  _    _ _   _\n"
                        "pDBIN   _   _    _   -  _    _ _   _\n"
                        "DI      .   .    .   3C .    . .   .\n"
                        "A23     _   _    _   _  _    _ _   _\n"
                        "sXTRQ*  -   -    -   -  -    - -   -\n"
                        "MREQ*   .   .    .   .  .    . .   .\n");
}

static void a_read_takes_its_data_in_the_middle_of_bs3(void **state)
{
    s100_bench *b = after_running(state, "z80 ram", "3A 01 01", 13);
    assert_s100_wave(b, "state   BS1 =    BS2 =  BS3 =\n"
                        "A       ?   0101 =   =  =   =\n"
                        "pSYNC   _   -    -   _  _   _\n"
                        "pSTVAL* -   -    _   -  -   -\n"
                        "sM1     ?   _    _   _  _   _\n"
                        "sMEMR   ?   -    -   -  -   -\n"
                        "pDBIN   _   _    _   -  -   _\n"
                        "DI      .   .    .   3A =   .\n"
                        "DO      FF  =    =   =  =   =\n");
    assert_int_equal(rig_register(rig_of(b), S100_REG_AF), 0x3A00);
}

static void a_write_makes_mwrt(void **state)
{
    s100_bench *b = after_running(state, "z80 ram", "32 00 80", 13);
    assert_s100_wave(b, "state   BS1 =    BS2 =  BS3 =\n"
                        "A       ?   8000 =   =  =   =\n"
                        "pSYNC   _   -    -   _  _   _\n"
                        "pSTVAL* -   -    _   -  -   -\n"
                        "sWO*    ?   _    _   _  _   _\n"
                        "sOUT    ?   _    _   _  _   _\n"
                        "pWR*    -   -    -   _  _   -\n"
                        "MWRT    _   _    _   -  -   _\n"
                        "DO      ?   ?    5A  =  =   =\n");
}

static void input_and_output_open_with_an_idle_state(void **state)
{
    s100_bench *b = after_running(state, "z80 ram", "DB 10", 11);
    assert_s100_wave(b, "state   BSi = BS1 =    BS2 = BS3 =\n"
                        "A       ?   ? ?   5A10 =   = =   =\n"
                        "pSYNC   _   _ _   -    -   _ _   _\n"
                        "pSTVAL* -   - -   -    _   - -   -\n"
                        "sINP    _   _ ?   -    -   - -   -\n"
                        "pDBIN   _   _ _   _    _   - -   _\n");
    assert_int_equal(rig_register(rig_of(b), S100_REG_AF), 0xFF00);
    b = after_running(state, "z80 ram", "D3 10", 11);
    assert_s100_wave(b, "state   BSi = BS1 =    BS2 =  BS3 =\n"
                        "A       ?   ? ?   5A10 =   =  =   =\n"
                        "pSYNC   _   _ _   -    -   _  _   _\n"
                        "sOUT    _   _ ?   -    -   -  -   -\n"
                        "sWO*    -   - ?   _    _   _  _   _\n"
                        "pWR*    -   - -   -    -   _  _   -\n"
                        "MWRT    _   _ _   _    _   _  _   _\n"
                        "DO      ?   ? ?   ?    5A  =  =   =\n");
}

static void an_acknowledge_opens_with_two_idle_states(void **state)
{
    s100_bench *b = about_to_run(state, "z80 ram vi", "00");
    s100_cpu_set(b->bus, S100_REG_IFF1, 1);
    s100_set_line(b->bus, S100_VI2, S100_LOW);
    s100_run(b->bus, 4 + 6);
    assert_s100_wave(b, "state   BSi = = = BS1 = BS2 =  BS3  = BSi =\n"
                        "pSYNC   _   _ _ _ _   - -   _  _    _ _   _\n"
                        "pSTVAL* -   - - - -   - _   -  -    - -   -\n"
                        "sINTA   _   _ _ _ ?   - -   -  _    _ _   _\n"
                        "sMEMR   _   _ _ _ _   _ _   _  _    _ _   _\n"
                        "pDBIN   _   _ _ _ _   _ _   -  _    _ _   _\n"
                        "DI      .   . . . .   . .   D7 .    . .   .\n"
                        "A       ?   ? ? ? ?   ? ?   ?  1281 = =   =\n");
}

static void internal_states_are_idle(void **state)
{
    s100_bench *b = after_running(state, "z80 ram", "09", 11);
    assert_s100_wave(b, "state BS3 = BSi = = = = = = = = = = = = = = =\n"
                        "pSYNC _   _ _   _ _ _ _ _ _ _ _ _ _ _ _ _ _ _\n");
}

static void wait_states_hold_the_strobe(void **state)
{
    s100_bench *b = after_running(state, "z80 ram,waits=2", "3C", 6);
    assert_s100_wave(b, "state BS1 = BS2 = BSw = = = BS3 = BSi =\n"
                        "RDY   ?   ? ?   _ _   _ ? - -   - -   -\n"
                        "pDBIN _   _ _   - -   - - - _   _ _   _\n");
}

static void cromemco_pins_show_phi1_mreq_rfsh_and_pwait(void **state)
{
    s100_bench *b = after_running(state, "z80,pins=cromemco ram,waits=1", "3C", 5);
    assert_int_equal(s100_bus_era(b->bus), S100_ERA_CROMEMCO);
    assert_s100_wave(b, "state BS1 = BS2 = BSw = BS3 = BSi =\n"
                        "phi1  -   _ -   _ -   _ -   _ -   _\n"
                        "MREQ* -   _ _   _ _   _ -   _ _   -\n"
                        "RFSH* -   - -   - -   - _   _ _   _\n"
                        "pWAIT _   _ _   _ -   - _   _ _   _\n"
                        "A16   _   _ _   _ _   _ _   _ _   _\n"
                        "sXTRQ .   . .   . .   . .   . .   .\n");
}

static uint8_t count_read(void *user, const s100_access *access)
{
    (void)access;
    return (uint8_t)++ * (unsigned *)user;
}

static void count_write(void *user, const s100_access *access, uint8_t value)
{
    (void)value;
    count_read(user, access);
}

static void waits_decoded_from_the_address_lengthen_one_transfer(void **state)
{
    static const struct {
        const char *instruction;
        uint64_t clocks;
    } cases[] = {{"3A 00 80", 15}, {"32 00 80", 15}, {"DB 10", 13}, {"D3 10", 13}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        s100_bench *b = about_to_run(state, "z80 ram,size=4K", cases[i].instruction);
        unsigned transfers = 0;
        for (unsigned ports = 0; ports < 2; ports++) {
            const uint32_t address = ports ? 0x10 : 0x8000;
            s100_slave_plug(b->bus, &(s100_slave_config){"slow", address, address, ports, .waits = 2,
                                                         .read = count_read, .write = count_write,
                                                         .user = &transfers});
        }
        assert_int_equal(bench_clocks_to(b, S100_NEXT_INSTRUCTION), cases[i].clocks);
        assert_int_equal(transfers, 1);
    }
}

/* At 8000H it shows 00H and holds its ready line low for five edges, then shows 5AH. */
static void answer_late(rogue *self, const s100_moment *at, s100_outputs *out)
{
    const bool selected = s100_address(at->now) == 0x8000 && s100_asserted(at->now, S100_SMEMR);
    self->memory = selected ? self->memory + s100_changed(at, S100_PHI2) : 0;
    s100_pull_low(out, self->line, selected && self->memory < 6);
    s100_drive_di(out, self->memory < 6 ? 0x00 : 0x5A, selected && s100_asserted(at->now, S100_PDBIN));
}

static void late_data_is_read_once_either_ready_line_is_high(void **state)
{
    static const char *const programs[] = {"3A 00 80", "C3 00 80"};
    for (unsigned i = 0; i < 4; i++) {
        s100_bench *b = about_to_run(state, "z80 ram,size=4K", programs[i / 2]);
        static rogue late;
        late = (rogue){answer_late, .line = i % 2 ? S100_XRDY : S100_RDY};
        rogue_plug(b->bus, &late);
        s100_cpu_set(b->bus, S100_REG_AF, 0);
        s100_cpu_set(b->bus, S100_REG_DE, 0x5A00);
        /* As an opcode, 5AH is LD E,D. */
        assert_int_equal(bench_clocks_to(b, i / 2 ? 0x8001 : 0x104), i / 2 ? 10 + 4 + 2 : 13 + 2);
        assert_int_equal(rig_register(rig_of(b), i / 2 ? S100_REG_DE : S100_REG_AF), i / 2 ? 0x5A5A : 0x5A00);
    }
}

static void a_bus_request_is_granted_between_the_reads_of_one_instruction(void **state)
{
    s100_bench *b = about_to_run(state, "z80 ram dma", "2A 00 80");
    rig_poke(rig_of(b), 0x8000, "11 22");
    s100_run(b->bus, 10);
    assert_ok(s100_dma_write(s100_find_card(b->bus, "dma"), 0x8001, (const uint8_t[]){0x99}, 1));
    bench_step_until(b, S100_PHLDA, true);
    while (bench_asserts(b, S100_PHLDA)) {
        assert_true(!bench_asserts(b, S100_SM1) || s100_has(s100_floating(b->bus), S100_SM1));
        bench_steps(b, 1);
    }
    bench_clocks_to(b, 0x104);
    assert_int_equal(rig_register(rig_of(b), S100_REG_HL), 0x9911);
    assert_int_equal(s100_history_cycle(b->history, 2)->address, 0x8000);
    assert_int_equal(s100_history_cycle(b->history, 1)->kind, S100_CYCLE_WRITE);
    assert_int_equal(s100_history_cycle(b->history, 0)->address, 0x8001);
}

/* EX (SP),HL has machine cycles of 4, 3, 4, 3 and 5 clocks; BUSRQ is sampled as the last of each begins. */
static void hold_is_granted_only_as_a_machine_cycle_ends(void **state)
{
    static const unsigned ends[] = {4, 4, 4, 4, 7, 7, 7, 11, 11, 11, 11, 14, 14, 14, 19, 19, 19, 19, 19};
    for (unsigned clock = 0; clock < COUNT(ends); clock++) {
        s100_bench *b = about_to_run(state, "z80 ram", "E3");
        const uint64_t start = s100_clocks(b->bus);
        s100_run(b->bus, clock);
        s100_set_line(b->bus, S100_HOLD, S100_LOW);
        bench_step_until(b, S100_PHLDA, true);
        assert_int_equal(s100_clocks(b->bus) - start, ends[clock]);
        s100_run(b->bus, 5);
        assert_s100_wave(b, "pSYNC __________\n"
                            "sM1   __________\n"
                            "pHLDA ----------\n");
    }
}

static void each_disable_line_floats_its_own_group(void **state)
{
    const struct {
        s100_line line;
        uint64_t bits;
    } groups[] = {{S100_ADSB, S100_ADDRESS_BITS},
                  {S100_DODSB, S100_DO_BITS},
                  {S100_SDSB, S100_STATUS_BITS | S100_BIT(S100_SXTRQ)},
                  {S100_CDSB, S100_PINS(S100_PSYNC, S100_PSTVAL, S100_PDBIN, S100_PWR, S100_PHLDA).transfer}};
    (void)state;
    rig r = rig_open("z80");
    const uint64_t before = s100_floating(r.bus).transfer;
    for (size_t i = 0; i < COUNT(groups); i++) {
        s100_set_line(r.bus, groups[i].line, S100_LOW);
        s100_run(r.bus, 5);
        assert_int_equal(s100_floating(r.bus).transfer ^ before, groups[i].bits);
        s100_set_line(r.bus, groups[i].line, S100_FLOATING);
    }
    rig_close(&r);
}

static void with_mwrt_off_the_checker_names_pin_68_as_floating(void **state)
{
    s100_bench *b = bench_with(state, "z80,mwrt=off");
    s100_run(b->bus, 30);
    assert_s100_level(b, S100_MWRT, S100_FLOATING);
    bool named = false;
    for (size_t i = 0; s100_check_finding(b->checker, i); i++)
        named |= strstr(s100_check_finding(b->checker, i)->text, "68") != NULL;
    assert_true(named);
    assert_only_finds(b, S100_RULE_MWRT_SOURCE);
}

static void reset_restarts_at_0_from_any_edge(void **state)
{
    for (unsigned edges = 0; edges < 2 * 19; edges++) {
        s100_bench *b = about_to_run(state, "z80 ram", "E3");
        s100_cpu_set(b->bus, S100_REG_IM, 2);
        s100_cpu_set(b->bus, S100_REG_IFF1, 1);
        s100_cpu_set(b->bus, S100_REG_IFF2, 1);
        s100_cpu_set(b->bus, S100_REG_BC, 0x1234);
        s100_cpu_set(b->bus, S100_REG_SP, 0x9000);
        bench_steps(b, edges);
        assert_ok(s100_pulse(b->bus, S100_RESET, 24));
        assert_s100_wave(b, "pSYNC ________\npDBIN ________\npWR* --------\n");
        static const s100_register cleared[] = {S100_REG_PC, S100_REG_I,    S100_REG_R,
                                                S100_REG_IM, S100_REG_IFF1, S100_REG_IFF2};
        for (size_t i = 0; i < COUNT(cleared); i++)
            assert_int_equal(rig_register(rig_of(b), cleared[i]), 0);
        assert_int_equal(rig_register(rig_of(b), S100_REG_BC), 0x1234);
        assert_in_range(bench_clocks_to(b, 1), 4, 7);
    }
}

static void registers_are_set_only_between_instructions(void **state)
{
    s100_bench *b = about_to_run(state, "z80 ram", "21 34 12");
    assert_int_equal(rig_register(rig_of(b), S100_REG_SP), 0xFFFF);
    assert_refused(b->bus, s100_cpu_set(b->bus, S100_REG_IM, 3) == S100_ERROR_INPUT, "too large");
    s100_run(b->bus, 8);
    assert_int_equal(rig_register(rig_of(b), S100_REG_PC), 0x101);
    assert_int_equal(rig_register(rig_of(b), S100_REG_HL), 0xFFFF);
    assert_refused(b->bus, s100_cpu_set(b->bus, S100_REG_BC, 0) == S100_ERROR_BUSY,
                   "middle of an instruction");
    assert_refused(b->bus, s100_run_to(b->bus, 0x102, 50) == S100_ERROR_TIMEOUT, "50 clocks");
    assert_int_equal(rig_register(rig_of(b), S100_REG_HL), 0x1234);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        bench_test(a_fetch_ends_as_bs3_begins_and_refresh_follows),
        bench_test(a_read_takes_its_data_in_the_middle_of_bs3),
        bench_test(a_write_makes_mwrt),
        bench_test(input_and_output_open_with_an_idle_state),
        bench_test(an_acknowledge_opens_with_two_idle_states),
        bench_test(internal_states_are_idle),
        bench_test(wait_states_hold_the_strobe),
        bench_test(cromemco_pins_show_phi1_mreq_rfsh_and_pwait),
        bench_test(waits_decoded_from_the_address_lengthen_one_transfer),
        bench_test(late_data_is_read_once_either_ready_line_is_high),
        bench_test(a_bus_request_is_granted_between_the_reads_of_one_instruction),
        bench_test(hold_is_granted_only_as_a_machine_cycle_ends),
        bench_test(each_disable_line_floats_its_own_group),
        bench_test(with_mwrt_off_the_checker_names_pin_68_as_floating),
        bench_test(reset_restarts_at_0_from_any_edge),
        bench_test(registers_are_set_only_between_instructions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

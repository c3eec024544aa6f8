/* The scripted master as the permanent one: every kind of cycle, words, time-outs and illegal cycles. */
#include "support/benches.h"

static s100_result make(const s100_bench *b, s100_request request)
{
    assert_ok(s100_begin(b->master, &request));
    const s100_result result = s100_finish(b->master);
    assert_ok(result.status);
    return result;
}

static void a_write_and_a_read_follow_the_standard_cycle(void **state)
{
    s100_bench *b = bench_with(state, "master ram,base=0x120000");
    assert_false(s100_write(b->master, 0x123456, 0x5A).answered);
    const s100_result read = s100_read(b->master, 0x123456);
    assert_true(read.status == S100_OK && read.data == 0x5A && read.answered && !read.waits && !read.word);
    assert_s100_wave(b, "state   BS1 =      BS2 = BS3 =  BS1 = BS2 =  BS3 =\n"
                        "phi2    _   -      _   - _   -  _   - _   -  _   -\n"
                        "A       ?   123456 =   = =   =  =   = =   =  =   =\n"
                        "pSYNC   _   -      -   _ _   _  _   - -   _  _   _\n"
                        "pSTVAL* -   -      _   - -   -  -   - _   -  -   -\n"
                        "pWR*    -   -      -   _ _   -  -   - -   -  -   -\n"
                        "MWRT    _   _      _   - -   _  _   _ _   _  _   _\n"
                        "pDBIN   _   _      _   _ _   _  _   _ _   -  -   _\n"
                        "DO      ?   ?      5A  = =   =  ?   ? ?   ?  ?   ?\n"
                        "DI      .   .      .   . .   .  .   . .   5A =   .\n");
}

static void every_kind_of_cycle_has_its_status_and_its_strobe(void **state)
{
    static const struct {
        s100_cycle_kind kind;
        uint8_t status; /* as in the 8080's status byte */
        s100_line strobe;
    } cycles[] = {{S100_CYCLE_FETCH, 0xA2, S100_PDBIN}, {S100_CYCLE_READ, 0x82, S100_PDBIN},
                  {S100_CYCLE_WRITE, 0x00, S100_PWR},   {S100_CYCLE_INPUT, 0x42, S100_PDBIN},
                  {S100_CYCLE_OUTPUT, 0x10, S100_PWR},  {S100_CYCLE_INTA, 0x23, S100_PDBIN},
                  {S100_CYCLE_HALT, 0x0A, S100_NO_LINE}};
    for (size_t i = 0; i < COUNT(cycles); i++) {
        s100_bench *b = bench_with(state, "master");
        assert_ok(s100_begin(b->master, &(s100_request){.kind = cycles[i].kind, .address = 0x1234}));
        assert_int_equal(s100_edges(b->bus), 0);
        bench_steps(b, 5);
        assert_int_equal((s100_lines(b->bus).transfer & S100_STATUS_BITS) >> S100_SINTA, cycles[i].status);
        assert_int_equal(s100_address(s100_lines(b->bus)), 0x1234);
        assert_int_equal(bench_asserts(b, S100_PDBIN), cycles[i].strobe == S100_PDBIN);
        assert_int_equal(bench_asserts(b, S100_PWR), cycles[i].strobe == S100_PWR);
        assert_int_equal(bench_asserts(b, S100_MWRT), cycles[i].kind == S100_CYCLE_WRITE);
        assert_true(s100_master_busy(b->master));
        bench_steps(b, 1);
        assert_false(s100_master_busy(b->master));
        const s100_result result = s100_finish(b->master);
        assert_true(!result.answered && (cycles[i].strobe != S100_PDBIN || result.data == 0xFF));
        assert_int_equal(s100_edges(b->bus), 6);
    }
}

static void an_idle_cycle_is_one_clock_and_a_cycle_waits_for_a_falling_edge(void **state)
{
    s100_bench *b = bench_with(state, "master");
    make(b, (s100_request){.kind = S100_CYCLE_IDLE});
    bench_steps(b, 1);
    s100_read(b->master, 0);
    assert_int_equal(s100_edges(b->bus), 10);
    assert_s100_wave(b, "state BSi = = = BS1 = BS2 = BS3 =\n"
                        "pSYNC _   _ _ _ _   - -   _ _   _\n");
}

static void a_card_that_drives_ff_has_answered(void **state)
{
    s100_bench *b = bench_with(state, "master rom,size=1");
    assert_true(s100_read(b->master, 0).answered);
    assert_false(s100_read(b->master, 1).answered);
}

static void ready_is_sampled_as_phi2_rises_on_both_lines(void **state)
{
    for (unsigned xrdy = 0; xrdy < 2; xrdy++) {
        s100_bench *b = bench_with(state, "master ram");
        s100_begin(b->master, &(s100_request){.kind = S100_CYCLE_READ});
        bench_steps(b, 3);
        s100_pulse(b->bus, xrdy ? S100_XRDY : S100_RDY, 2);
        assert_int_equal(s100_finish(b->master).waits, 2);
        assert_s100_wave(b, "state BS1 = BS2 = BSw = = = BS3 =\n"
                            "pDBIN _   _ _   - -   - - - -   _\n");
    }
}

static void a_word_moves_in_one_cycle_with_its_even_byte_on_do(void **state)
{
    s100_bench *b = bench_with(state, "master z205,base=0");
    assert_true(s100_write16(b->master, 0x100, 0xBEEF).word);
    const s100_result read = s100_read16(b->master, 0x100);
    assert_true(read.word && read.answered && read.data == 0xBEEF);
    assert_s100_wave(b, "sXTRQ* ? _ _ _ _  _  ? _ _ _ _  _\n"
                        "SIXTN* ? ? _ _ ?  ?  ? ? _ _ ?  ?\n"
                        "DO     ? ? ? EF = ?  ? ? ? ? EF ?\n"
                        "DI     ? ? ? BE = ?  ? ? ? ? BE ?\n");
    assert_s100_reads(b, 0x101, 0xBE);
}

static void a_word_falls_back_to_two_bytes(void **state)
{
    static const struct {
        const char *card;
        uint32_t address, next, waits;
    } cases[] = {{"ram,waits=1", 0x100, 0x101, 2}, {"z205,base=0", 0x101, 0x102, 0}, {"ram", 0xFFFFFF, 0, 0}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        s100_bench *b = bench_with(state, "master %s", cases[i].card);
        assert_false(s100_write16(b->master, cases[i].address, 0xBEEF).word);
        assert_int_equal(s100_clocks(b->bus), 6 + cases[i].waits);
        assert_int_equal(rig_peek(rig_of(b), cases[i].address), 0xEF);
        assert_int_equal(rig_peek(rig_of(b), cases[i].next), 0xBE);
        const s100_result read = s100_read16(b->master, cases[i].address);
        assert_true(!read.word && read.answered && read.data == 0xBEEF && read.waits == cases[i].waits);
        assert_int_equal(s100_history_cycle(b->history, 1)->address, cases[i].address);
        assert_int_equal(s100_history_cycle(b->history, 0)->address, cases[i].next);
    }
}

static void a_time_out_names_what_was_not_ready(void **state)
{
    (void)state;
    rig r = rig_open("master,timeout=20 ram,size=4K ram,base=0x8000,size=4K,waits=30");
    assert_refused(r.bus, s100_read(r.master, 0x8000).status == S100_ERROR_TIMEOUT,
                   "read at 8000H timed out after 20 clocks: ram (slot 3) holds RDY low");
    s100_run(r.bus, 30);
    assert_ok(s100_read(r.master, 0).status);

    s100_set_line(r.bus, S100_XRDY, S100_LOW);
    assert_refused(r.bus, s100_write16(r.master, 0, 0).status == S100_ERROR_TIMEOUT,
                   "XRDY is held low by hand");
    s100_set_line(r.bus, S100_XRDY, S100_FLOATING);
    s100_fault *stuck = s100_fault_add(r.bus, "RDY=0");
    assert_refused(r.bus, s100_in(r.master, 0).status == S100_ERROR_TIMEOUT, "RDY is held low by a fault");
    s100_fault_remove(stuck);
    s100_set_line(r.bus, S100_HOLD, S100_LOW);
    s100_run(r.bus, 2);
    assert_refused(r.bus, s100_read(r.master, 0).status == S100_ERROR_TIMEOUT, "HOLD* is held low by hand");
    s100_set_line(r.bus, S100_HOLD, S100_FLOATING);
    assert_ok(s100_read(r.master, 0).status);
    rig_close(&r);
}

static void a_time_out_is_the_same_on_both_paths(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 4; i++) {
        rig r = rig_open("master,timeout=5 ram,waits=%u", 2 + i / 2);
        s100_force_edges(r.bus, i % 2);
        for (unsigned again = 0; again < 2; again++) {
            assert_int_equal(s100_read(r.master, 0).status, i / 2 ? S100_ERROR_TIMEOUT : S100_OK);
            s100_run(r.bus, 5);
            assert_int_equal(s100_write(r.master, 0, 0).status, i / 2 ? S100_ERROR_TIMEOUT : S100_OK);
        }
        rig_close(&r);
    }
}

static void illegal_cycles_are_made_as_asked(void **state)
{
    s100_bench *b = bench_with(state, "master ram,size=4K ram,base=0x8000,waits=1");
    make(b, (s100_request){.kind = S100_CYCLE_ILLEGAL});
    assert_only_finds(b, S100_RULE_ILLEGAL_STATUS);

    make(b, (s100_request){S100_CYCLE_WRITE, 0x100, 0x5A, .invert = s100_pin(S100_A0), .invert_from = 5,
                           .invert_to = 6});
    assert_s100_wave(b, "A 100 = = = 101 =");
    assert_only_finds(b, S100_RULE_ADDRESS_MOVED);
    assert_s100_reads(b, 0x100, 0x5A);
    assert_s100_reads(b, 0x101, 0x5A);

    assert_int_equal(make(b, (s100_request){S100_CYCLE_READ, 0x8000, .ignore_ready = true}).waits, 0);
    assert_s100_finds(b, S100_RULE_READY_IGNORED);
    s100_check_clear(b->checker);
    assert_int_equal(make(b, (s100_request){S100_CYCLE_READ, 0x103, .invert = s100_pin(S100_A1)}).data, 0x5A);
}

static void a_second_cycle_cannot_be_begun(void **state)
{
    s100_bench *b = bench_with(state, "master ram");
    s100_begin(b->master, &(s100_request){S100_CYCLE_WRITE, 1, .data = 0x5A});
    assert_refused(b->bus, s100_read(b->master, 2).status == S100_ERROR_BUSY, "last cycle is not finished");
    assert_ok(s100_finish(b->master).status);
    assert_refused(b->bus, s100_read(b->master, 0x1000000).status == S100_ERROR_INPUT, "out of range");
    assert_s100_reads(b, 1, 0x5A);
}

static void mwrt_can_be_left_to_another_card(void **state)
{
    s100_bench *b = bench_with(state, "master,mwrt=off");
    s100_write(b->master, 0, 0);
    assert_s100_wave(b, "MWRT ......");
    assert_only_finds(b, S100_RULE_MWRT_SOURCE);
}

static void an_emulator_catches_up_or_learns_that_it_is_behind(void **state)
{
    (void)state;
    rig r = rig_open("master ram,waits=2");
    uint64_t clock = 4;
    s100_fetch(r.master, 0);
    assert_ok(s100_catch_up(r.master, &clock));
    assert_int_equal(clock, 5);
    clock = 1000;
    assert_ok(s100_catch_up(r.master, &clock));
    assert_true(clock == 1000 && s100_clocks(r.bus) == 1000 && s100_state(r.bus) == S100_BSI);
    rig_close(&r);
}

static void levels_are_reported_while_they_last_and_falls_once(void **state)
{
    s100_bench *b = bench_with(state, "master");
    s100_run(b->bus, 1);
    assert_int_equal(s100_interrupts(b->master), 0);
    s100_pulse(b->bus, S100_RESET, 24);
    s100_set_line(b->bus, S100_NMI, S100_LOW);
    s100_set_line(b->bus, S100_INT, S100_LOW);
    assert_int_equal(s100_interrupts(b->master), S100_WANTS_INT | S100_WANTS_NMI | S100_WANTS_RESET);
    s100_set_line(b->bus, S100_HOLD, S100_LOW);
    assert_int_equal(s100_interrupts(b->master), S100_WANTS_INT | S100_WANTS_HOLD);
    s100_set_line(b->bus, S100_HOLD, S100_FLOATING);
    s100_set_line(b->bus, S100_INT, S100_FLOATING);
    assert_int_equal(s100_interrupts(b->master), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        bench_test(a_write_and_a_read_follow_the_standard_cycle),
        bench_test(every_kind_of_cycle_has_its_status_and_its_strobe),
        bench_test(an_idle_cycle_is_one_clock_and_a_cycle_waits_for_a_falling_edge),
        bench_test(a_card_that_drives_ff_has_answered),
        bench_test(ready_is_sampled_as_phi2_rises_on_both_lines),
        bench_test(a_word_moves_in_one_cycle_with_its_even_byte_on_do),
        bench_test(a_word_falls_back_to_two_bytes),
        bench_test(a_time_out_names_what_was_not_ready),
        bench_test(a_time_out_is_the_same_on_both_paths),
        bench_test(illegal_cycles_are_made_as_asked),
        bench_test(a_second_cycle_cannot_be_begun),
        bench_test(mwrt_can_be_left_to_another_card),
        bench_test(an_emulator_catches_up_or_learns_that_it_is_behind),
        bench_test(levels_are_reported_while_they_last_and_falls_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

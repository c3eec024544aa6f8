/* The helper that makes a slave card from callbacks. */
#include "support/benches.h"

typedef struct device {
    uint8_t bytes[256];
    unsigned reads, writes, resets, asked;
    s100_access last;
} device;

static uint8_t read_byte(void *user, const s100_access *access)
{
    device *d = user;
    d->reads++;
    d->last = *access;
    return d->bytes[access->address & 0xFF];
}

static void write_byte(void *user, const s100_access *access, uint8_t value)
{
    device *d = user;
    d->writes++;
    d->last = *access;
    d->bytes[access->address & 0xFF] = value;
}

static uint32_t waits_by_address(void *user, const s100_access *access)
{
    ((device *)user)->asked++;
    return access->address & 3;
}

static void count_reset(void *user)
{
    ((device *)user)->resets++;
}

static uint8_t peek_byte(void *user, uint32_t address)
{
    return ((device *)user)->bytes[address & 0xFF];
}

static void poke_byte(void *user, uint32_t address, uint8_t value)
{
    ((device *)user)->bytes[address & 0xFF] = value;
}

static s100_slave_config config_for(device *d, bool ports, uint32_t first, uint32_t last)
{
    *d = (device){.reads = 0};
    return (s100_slave_config){.name = "device",
                               .first = first,
                               .last = last,
                               .ports = ports,
                               .read = read_byte,
                               .write = write_byte,
                               .user = d};
}

static void each_callback_comes_once_as_its_strobe_begins(void **state)
{
    s100_bench *b = bench_with(state, "master");
    device d;
    s100_slave_config config = config_for(&d, false, 0x8000, 0x80FF);
    config.waits = 2;
    assert_string_equal(s100_card_label(s100_slave_plug(b->bus, &config)), "device (slot 2)");
    s100_write(b->master, 0x128005, 0x5A);
    assert_true(d.last.kind == S100_CYCLE_WRITE && d.last.address == 0x8005 && d.last.clock == 1);
    assert_s100_reads(b, 0x8005, 0x5A);
    assert_true(d.last.kind == S100_CYCLE_READ && d.last.clock == 6);
    assert_s100_waits(b, 2);
    s100_fetch(b->master, 0x80FF);
    assert_int_equal(d.last.kind, S100_CYCLE_FETCH);
    s100_read(b->master, 0x8100);
    s100_in(b->master, 0x8005);
    s100_out(b->master, 0x8005, 0);
    assert_true(d.reads == 2 && d.writes == 1);

    assert_false(s100_write16(b->master, 0x8010, 0xBEEF).word);
    assert_true(d.writes == 3 && d.bytes[0x10] == 0xEF && d.bytes[0x11] == 0xBE);
}

static void a_port_is_the_low_byte_and_the_callback_gets_both(void **state)
{
    s100_bench *b = bench_with(state, "master");
    device d;
    const s100_slave_config config = config_for(&d, true, 0x20, 0x21);
    s100_slave_plug(b->bus, &config);
    s100_set_line(b->bus, S100_PHANTOM, S100_LOW);
    s100_out(b->master, 0x7721, 0x5A);
    assert_true(d.last.kind == S100_CYCLE_OUTPUT && d.last.address == 0x7721);
    assert_s100_inputs(b, 0x0021, 0x5A);
    assert_int_equal(d.last.kind, S100_CYCLE_INPUT);
    s100_in(b->master, 0x2022);
    s100_write(b->master, 0x0021, 0);
    assert_true(d.reads == 1 && d.writes == 1);
}

static void it_passes_the_conformance_suite(void **state)
{
    static const s100_conformance claims[] = {
        {.first = 0x4000, .last = 0x40FF},
        {.first = 0x4000, .last = 0x40FF, .extended = true},
        {.first = 0x54000, .last = 0x540FF},
        {.first = 0x20, .last = 0x2F, .ports = true},
        {.first = 0x20, .last = 0x2F, .ports = true, .behaviour = S100_WRITE_ONLY}};
    static device d;
    for (size_t i = 0; i < COUNT(claims); i++) {
        s100_bench *b = bench_with(state, "master");
        s100_slave_config config = config_for(&d, claims[i].ports, claims[i].first, claims[i].last);
        config.extended = claims[i].extended;
        config.waits_for = waits_by_address;
        if (claims[i].behaviour == S100_WRITE_ONLY)
            config.read = NULL;
        s100_slave_plug(b->bus, &config);
        assert_s100_conforms(b, &claims[i]);
    }
}

/* Each host runs LDA 8002H, STA 8003H, IN 21H, OUT 22H, which the 8080 and the Z80 share. */
static void it_works_under_every_cpu_on_both_paths(void **state)
{
    (void)state;
    static const struct {
        const char *cards;
        uint64_t clocks;
    } hosts[] = {{"z80 ram,size=4K", 48},
                 {"z80,pins=cromemco ram,size=4K", 48},
                 {"i8080 ram,size=4K", 46},
                 {"sorcerer", 48}};
    for (size_t i = 0; i < 2 * COUNT(hosts); i++) {
        rig r = rig_open("%s", hosts[i / 2].cards);
        device memory;
        device ports;
        s100_slave_config configs[] = {config_for(&memory, false, 0x8000, 0x80FF),
                                       config_for(&ports, true, 0x20, 0x23)};
        for (size_t j = 0; j < COUNT(configs); j++) {
            configs[j].whole_cycles = i % 2;
            configs[j].waits = 2;
            configs[j].waits_for = i % 2 ? NULL : waits_by_address;
            assert_non_null(s100_slave_plug(r.bus, &configs[j]));
        }
        memory.bytes[2] = 0x5A;
        ports.bytes[0x21] = 0xA5;
        rig_poke(&r, 0x100, "00  3A 02 80  32 03 80  DB 21  D3 22");
        assert_ok(s100_cpu_set(r.bus, S100_REG_PC, 0x100));
        assert_ok(s100_run_to(r.bus, 0x101, 100));
        const uint64_t start = s100_clocks(r.bus);
        assert_ok(s100_run_to(r.bus, 0x10B, 1000));
        assert_int_equal(s100_clocks(r.bus) - start, hosts[i / 2].clocks + 8);
        assert_true(memory.reads == 1 && memory.writes == 1 && ports.reads == 1 && ports.writes == 1);
        assert_int_equal(memory.asked + ports.asked, i % 2 ? 0 : 4);
        assert_true(memory.bytes[3] == 0x5A && ports.bytes[0x22] == 0xA5);
        rig_close(&r);
    }
}

static void reset_comes_with_power_and_slave_clear_alone(void **state)
{
    (void)state;
    rig r = rig_open("master");
    device d;
    s100_slave_config config = config_for(&d, true, 0, 0);
    config.reset = count_reset;
    s100_slave_plug(r.bus, &config);
    s100_power_on(r.bus);
    s100_pulse(r.bus, S100_RESET, 24);
    assert_int_equal(d.resets, 1);
    s100_pulse(r.bus, S100_SLAVE_CLR, 24);
    s100_pulse(r.bus, S100_POC, 24);
    assert_int_equal(d.resets, 3);
    rig_close(&r);
}

static void peek_and_poke_use_their_own_callbacks(void **state)
{
    s100_bench *b = bench_with(state, "master");
    device d;
    s100_slave_config config = config_for(&d, false, 0x8000, 0x80FF);
    s100_slave_plug(b->bus, &config);
    assert_false(s100_poke(b->bus, 0x8001, 0x5A));
    config.peek = peek_byte;
    assert_refused(b->bus, !s100_slave_plug(b->bus, &config), "peek and poke come together");
    config.poke = poke_byte;
    s100_slave_plug(b->bus, &config);
    assert_true(s100_poke(b->bus, 0x8001, 0x5A));
    assert_int_equal(rig_peek(rig_of(b), 0x8001), 0x5A);
    assert_false(s100_poke(b->bus, 0x8100, 0x5A));
    assert_int_equal(d.reads + d.writes, 0);
}

static void it_pulls_interrupt_lines_and_no_others(void **state)
{
    static const s100_line lines[] = {S100_INT, S100_NMI, S100_ERROR, S100_VI0, S100_VI7};
    s100_bench *b = bench_with(state, "master");
    device d;
    const s100_slave_config config = config_for(&d, true, 0, 0);
    s100_card *card = s100_slave_plug(b->bus, &config);
    for (size_t i = 0; i < COUNT(lines); i++)
        assert_ok(s100_slave_interrupt(card, lines[i], true));
    s100_in(b->master, 0);
    for (size_t i = 0; i < COUNT(lines); i++) {
        assert_int_equal(s100_drivers(b->bus, s100_pin(lines[i]), S100_LOW), slot_mask(card));
        assert_ok(s100_slave_interrupt(card, lines[i], false));
        assert_s100_level(b, lines[i], S100_FLOATING);
    }
    assert_refused(b->bus, s100_slave_interrupt(card, S100_HOLD, true) < 0, "a slave can pull INT*");
}

static uint8_t give_vector(void *user)
{
    ((device *)user)->asked++;
    return 0xD7;
}

static void it_answers_an_acknowledge_only_while_it_pulls_int(void **state)
{
    s100_bench *b = bench_with(state, "master");
    device d;
    s100_slave_config config = config_for(&d, true, 0x20, 0x20);
    config.acknowledge = give_vector;
    s100_card *card = s100_slave_plug(b->bus, &config);
    assert_false(s100_acknowledge(b->master).answered);
    s100_slave_interrupt(card, S100_INT, true);
    assert_false(s100_fetch(b->master, 0x20).answered);
    assert_int_equal(s100_acknowledge(b->master).data, 0xD7);
    assert_s100_wave(b, "DI . . . D7 = .");
    assert_true(d.asked == 1 && d.reads == 0);
}

static void impossible_ranges_are_refused(void **state)
{
    s100_bus *bus = bench_with(state, "master")->bus;
    device d;
    s100_slave_config config = config_for(&d, true, 0, 0x100);
    assert_refused(bus, !s100_slave_plug(bus, &config), "device: ports go up to FFH");
    config = config_for(&d, false, 2, 1);
    assert_refused(bus, !s100_slave_plug(bus, &config), "not a range");
    config = config_for(&d, false, 0, 0x1000000);
    assert_refused(bus, !s100_slave_plug(bus, &config), "not a range");
    assert_null(s100_slot(bus, 2));
}

int main(void)
{
    const struct CMUnitTest tests[] = {bench_test(each_callback_comes_once_as_its_strobe_begins),
                                       bench_test(a_port_is_the_low_byte_and_the_callback_gets_both),
                                       bench_test(it_passes_the_conformance_suite),
                                       bench_test(it_works_under_every_cpu_on_both_paths),
                                       bench_test(reset_comes_with_power_and_slave_clear_alone),
                                       bench_test(peek_and_poke_use_their_own_callbacks),
                                       bench_test(it_pulls_interrupt_lines_and_no_others),
                                       bench_test(it_answers_an_acknowledge_only_while_it_pulls_int),
                                       bench_test(impossible_ranges_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* With every probe on a badly broken machine: nothing is allocated, and the machine runs as it would alone.
 */
#include "support/capture.h"
#include "support/rig.h"

#include <s100/kit_cmocka.h>

#include <stdlib.h>

static void *counted(void *user, size_t size)
{
    ++*(unsigned *)user;
    return malloc(size);
}

static void release(void *user, void *block)
{
    (void)user;
    free(block);
}

static rig broken_machine(uint64_t seed, unsigned *allocations)
{
    static const char *const hosts[] = {"z80", "z80,pins=cromemco", "i8080", "sorcerer"};
    rig r = {.bus = s100_bus_create(
                 &(s100_bus_config){.allocate = counted, .release = release, .user = allocations})};
    assert_non_null(s100_plug(r.bus, "%s", hosts[seed % COUNT(hosts)]));
    s100_plug(r.bus, "ram,size=32K,waits=1");
    s100_plug(r.bus, "superram,base=0x4000");
    s100_plug(r.bus, "dma,mode=single,from=0x4000,to=0x5000,length=100");
    for (uint32_t address = 0; address < 0x1000; address++)
        s100_poke(r.bus, address, (uint8_t)test_random(&seed, 256));
    for (unsigned i = 0; i < 12; i++) {
        const s100_line_info *line =
            s100_line_describe(S100_DI7 + (int)test_random(&seed, S100_LINE_COUNT - S100_DI7));
        assert_non_null(s100_fault_add(r.bus, "%u=%u,chance=3,seed=%u", line->pin, test_random(&seed, 2), i));
    }
    return r;
}

static void probes_allocate_nothing_and_change_nothing(void **state)
{
    (void)state;
    uint64_t violations = 0;
    for (uint64_t seed = 0; seed < 24; seed++) {
        unsigned allocations = 0;
        rig alone = broken_machine(seed, &allocations);
        rig watched = broken_machine(seed, &allocations);
        FILE *file = capture_begin();
        s100_bench *bench = s100_bench_attach(watched.bus, NULL);
        s100_trace_attach(watched.bus, &(s100_trace_config){.file = file});
        s100_vcd_attach(watched.bus, &(s100_vcd_config){.file = file, .bits = seed & 4});

        allocations = 0;
        assert_int_equal(s100_run(watched.bus, 2000), s100_run(alone.bus, 2000));
        assert_int_equal(s100_bench_report(bench, file), S100_OK);
        assert_int_equal(s100_wave_write(bench->history, file, &(s100_wave_config){.format = S100_WAVE_SVG}),
                         S100_OK);
        assert_int_equal(allocations, 0);
        assert_true(rig_same_state(&alone, &watched));

        violations += s100_check_violations(bench->checker);
        rig_close(&alone);
        rig_close(&watched);
        capture_end();
    }
    assert_true(violations > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(probes_allocate_nothing_and_change_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

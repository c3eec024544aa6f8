/* How much memory a machine takes, and that running takes no more. */
#include "support/rig.h"

#include <s100/kit_cmocka.h>

#include <stdlib.h>

static void *count_bytes(void *total, size_t size)
{
    *(size_t *)total += size;
    return malloc(size);
}

static void release(void *total, void *block)
{
    (void)total;
    free(block);
}

static void a_cpu_with_64k_takes_under_a_megabyte_however_long_it_runs(void **state)
{
    (void)state;
    static const char *const hosts[] = {"z80", "i8080", "sorcerer"};
    for (size_t i = 0; i < COUNT(hosts); i++) {
        size_t total = 0;
        s100_bus *bus =
            s100_bus_create(&(s100_bus_config){.allocate = count_bytes, .release = release, .user = &total});
        FILE *sink = tmpfile();
        assert_non_null(s100_plug(bus, "%s", hosts[i]));
        assert_non_null(s100_plug(bus, "ram,size=64K"));
        const size_t plugged = total;
        assert_int_equal(s100_run(bus, 1000000), S100_OK);
        assert_int_equal(total, plugged);

        assert_non_null(s100_check_attach(bus, NULL));
        assert_non_null(s100_vcd_attach(bus, &(s100_vcd_config){.file = sink}));
        const size_t traced = total;
        assert_int_equal(s100_run(bus, 20000), S100_OK);
        assert_int_equal(total, traced);
        assert_in_range(total, 0x10000, 1000000);
        s100_bus_destroy(bus);
        fclose(sink);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cpu_with_64k_takes_under_a_megabyte_however_long_it_runs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

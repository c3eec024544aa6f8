/* Testing a card with cmocka. Change an expected value to see a failure drawn as a timing diagram. */
#include <s100/kit_cmocka.h>

static void protected_block_ignores_writes(void **state)
{
    s100_bench *bench = *state;
    s100_plug(bench->bus, "superram,base=0x4000,protect=b");
    s100_poke(bench->bus, 0x5000, 0x11);
    s100_write(bench->master, 0x5000, 0x22);
    assert_s100_reads(bench, 0x5000, 0x11);
    assert_s100_clean(bench);
}

static void slow_ram_stretches_the_read_strobe(void **state)
{
    s100_bench *bench = *state;
    s100_plug(bench->bus, "ram,base=0x4000,size=4K,waits=1");
    s100_poke(bench->bus, 0x4000, 0x5A);
    assert_s100_reads(bench, 0x4000, 0x5A);
    assert_s100_waits(bench, 1);
    assert_s100_wave(bench, "state  BS1 =  BS2 =  BSw =  BS3 =\n"
                            "pSYNC  _   -  -   _  _   _  _   _\n"
                            "RDY    ?   ?  _   ?  -   -  -   -\n"
                            "pDBIN  _   _  _   -  -   -  -   _\n"
                            "DI     .   .  .   ?  ?   ?  5A  .\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        s100_unit_test(protected_block_ignores_writes),
        s100_unit_test(slow_ram_stretches_the_read_strobe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

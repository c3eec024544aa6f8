/* Testing a cage with Check: a DMA transfer, and two cards that fight over one address. */
#include <s100/dma.h>
#include <s100/kit_check.h>

START_TEST(dma_card_copies_a_byte_between_cards)
{
    s100_bench *bench = s100_bench_create();
    s100_plug(bench->bus, "ram,base=0,size=4K");
    s100_plug(bench->bus, "superram,base=0x4000");
    s100_card *dma = s100_plug(bench->bus, "dma");

    s100_write(bench->master, 0x0100, 0x5A);
    s100_dma_copy(dma, 0x0100, 0x4000, 1);
    s100_run(bench->bus, 20);
    ck_assert_s100_level(bench, S100_PHLDA, S100_LOW);
    ck_assert_s100_reads(bench, 0x4000, 0x5A);
    ck_assert_s100_clean(bench);
    s100_bus_destroy(bench->bus);
}
END_TEST

START_TEST(overlapping_cards_are_found_out)
{
    s100_bench *bench = s100_bench_create();
    s100_plug(bench->bus, "ram,base=0x4000,size=4K");
    s100_write(bench->master, 0x4000, 0x5A);
    s100_plug(bench->bus, "superram,base=0x4000");

    s100_read(bench->master, 0x4000);
    ck_assert_s100_finds(bench, S100_RULE_CONTENTION);
    s100_bus_destroy(bench->bus);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("cage");
    tcase_add_test(tests, dma_card_copies_a_byte_between_cards);
    tcase_add_test(tests, overlapping_cards_are_found_out);
    Suite *suite = suite_create("example");
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed != 0;
}

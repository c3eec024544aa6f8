#include "chips/dram.h"

#include <s100/kit_cmocka.h>

#include "support/rig.h"

#include <string.h>

enum { BANKS = 2, DEPTH = 256, ROWS = 8, RETENTION = 200, FILL = 0x5A };

typedef struct array {
    s100_dram dram;
    uint8_t bytes[BANKS * DEPTH];
} array;

/* 100 us at 1 MHz is RETENTION edges. */
static void make_array(array *a, uint32_t seed)
{
    a->dram = (s100_dram){.cells = {.bytes = a->bytes, .banks = BANKS, .depth = DEPTH, .address_pins = 8},
                          .rows = ROWS,
                          .retention_us = 100,
                          .seed = seed};
    memset(a->bytes, FILL, sizeof a->bytes);
    s100_dram_start(&a->dram, 1000000, 0);
}

static cell_site at(uint32_t bank, uint32_t cell)
{
    return (cell_site){.bank = bank, .cell = cell};
}

static bool row_holds(array *a, uint32_t bank, uint32_t row, uint64_t now)
{
    for (uint32_t cell = row; cell < DEPTH; cell += ROWS)
        if (s100_dram_peek(&a->dram, at(bank, cell), now) != FILL)
            return false;
    return true;
}

static void a_row_holds_for_its_retention_time_and_no_longer(void **state)
{
    (void)state;
    array a;
    make_array(&a, 0);
    assert_true(row_holds(&a, 0, 0, RETENTION));
    assert_int_equal(a.dram.losses.rows, 0);
    assert_false(row_holds(&a, 0, 0, RETENTION + 1));
    assert_int_equal(a.dram.losses.rows, BANKS * ROWS);
    assert_int_equal(a.dram.losses.first_edge, RETENTION + 1);
}

static void refresh_renews_a_row_of_every_bank_and_an_access_only_its_own(void **state)
{
    (void)state;
    array a;
    make_array(&a, 0);
    s100_dram_refresh(&a.dram, ROWS + 1, 150);
    s100_dram_read(&a.dram, at(0, 5 * ROWS + 2), 150);
    s100_dram_write(&a.dram, at(1, 3), FILL, 150);
    s100_dram_peek(&a.dram, at(0, 4), 150);
    s100_dram_poke(&a.dram, at(0, 5), FILL, 150);
    for (uint32_t bank = 0; bank < BANKS; bank++)
        for (uint32_t row = 0; row < ROWS; row++)
            assert_int_equal(row_holds(&a, bank, row, 300), row == 1 || row == 2 + bank);
}

static void a_late_refresh_brings_nothing_back(void **state)
{
    (void)state;
    array a;
    make_array(&a, 0);
    s100_dram_refresh(&a.dram, 0, RETENTION + 1);
    assert_false(row_holds(&a, 0, 0, RETENTION + 1));
}

static void dead_refresh_does_nothing_but_accesses_still_renew(void **state)
{
    (void)state;
    array a;
    make_array(&a, 0);
    a.dram.refresh_faults = 1;
    s100_dram_refresh(&a.dram, 0, 150);
    s100_dram_skip_refreshes(&a.dram, 150);
    s100_dram_read(&a.dram, at(0, 1), 150);
    assert_false(row_holds(&a, 0, 0, 300));
    assert_true(row_holds(&a, 0, 1, 300));
}

static void the_seed_alone_decides_what_is_left(void **state)
{
    (void)state;
    array a[3];
    for (uint32_t i = 0; i < 3; i++) {
        make_array(&a[i], i / 2);
        s100_dram_settle(&a[i].dram, 1000 + i);
    }
    assert_memory_equal(a[0].bytes, a[1].bytes, sizeof a[0].bytes);
    assert_memory_not_equal(a[0].bytes, a[2].bytes, sizeof a[0].bytes);
}

static void a_spoilt_row_is_lost_at_once_and_reported(void **state)
{
    (void)state;
    array a;
    make_array(&a, 0);
    s100_dram_spoil(&a.dram, 1, 3 * ROWS + 6, 20);
    assert_false(row_holds(&a, 1, 6, 20));
    assert_true(row_holds(&a, 0, 6, 20));
    assert_memory_equal(&a.dram.losses, &((dram_losses){1, 20, 1, 6}), sizeof(dram_losses));
}

static void a_poke_into_a_lost_row_lasts_one_retention_time(void **state)
{
    (void)state;
    array a;
    make_array(&a, 0);
    const uint8_t fresh = (uint8_t)~s100_dram_peek(&a.dram, at(0, 0), 1000);
    s100_dram_poke(&a.dram, at(0, 0), fresh, 1000);
    assert_int_equal(s100_dram_peek(&a.dram, at(0, 0), 1000 + RETENTION), fresh);
    assert_int_equal(s100_dram_peek(&a.dram, at(0, 0), 1001 + RETENTION), (uint8_t)~fresh);
}

/* One array is looked at on every edge, so it loses each row as that falls due; the other never is. */
static void looking_changes_no_result(void **state)
{
    (void)state;
    const s100_chip_fault alias = {.kind = S100_CHIP_ALIAS, .pin = 1};
    for (uint64_t seed = 0; seed < 40; seed++) {
        uint64_t random = seed;
        array watched;
        array left;
        make_array(&watched, 7);
        make_array(&left, 7);
        if (seed % 2) {
            s100_cells_break(&watched.dram.cells, (broken_chip){.fault = &alias}, 0);
            s100_cells_break(&left.dram.cells, (broken_chip){.fault = &alias}, 0);
        }
        for (uint64_t now = 1; now <= 5000; now++) {
            const cell_site site = at(test_random(&random, BANKS), test_random(&random, DEPTH));
            s100_dram_peek(&watched.dram, site, now);
            switch (test_random(&random, 30)) {
            case 0:
                assert_int_equal(s100_dram_read(&watched.dram, site, now),
                                 s100_dram_read(&left.dram, site, now));
                break;
            case 1:
                s100_dram_write(&watched.dram, site, (uint8_t)now, now);
                s100_dram_write(&left.dram, site, (uint8_t)now, now);
                break;
            case 2:
                s100_dram_refresh(&watched.dram, site.cell, now);
                s100_dram_refresh(&left.dram, site.cell, now);
                break;
            default:
                break;
            }
        }
        s100_dram_settle(&left.dram, 5000);
        assert_true(left.dram.losses.rows > 0);
        assert_memory_equal(&watched.dram.losses, &left.dram.losses, sizeof(dram_losses));
        assert_memory_equal(watched.dram.due, left.dram.due, sizeof left.dram.due);
        assert_memory_equal(watched.bytes, left.bytes, sizeof left.bytes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_row_holds_for_its_retention_time_and_no_longer),
        cmocka_unit_test(refresh_renews_a_row_of_every_bank_and_an_access_only_its_own),
        cmocka_unit_test(a_late_refresh_brings_nothing_back),
        cmocka_unit_test(dead_refresh_does_nothing_but_accesses_still_renew),
        cmocka_unit_test(the_seed_alone_decides_what_is_left),
        cmocka_unit_test(a_spoilt_row_is_lost_at_once_and_reported),
        cmocka_unit_test(a_poke_into_a_lost_row_lasts_one_retention_time),
        cmocka_unit_test(looking_changes_no_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

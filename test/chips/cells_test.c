#include "chips/cells.h"

#include <s100/kit_cmocka.h>

#include <stdlib.h>

enum { BANKS = 2, DEPTH = 256, CLOCK_HZ = 1000000, EDGES_PER_MS = 2000 };

typedef struct array {
    s100_cells cells;
    uint8_t bytes[BANKS * DEPTH], parity[BANKS * DEPTH];
    uint64_t written[DEPTH];
} array;

static int make_array(void **state)
{
    array *a = calloc(1, sizeof *a);
    if (!a)
        return -1;
    a->cells = (s100_cells){
        .bytes = a->bytes, .parity = a->parity, .banks = BANKS, .depth = DEPTH, .address_pins = 8};
    s100_cells_start(&a->cells, CLOCK_HZ);
    *state = a;
    return 0;
}

static int free_array(void **state)
{
    free(*state);
    return 0;
}

/* The array lies at 0, bank after bank. */
static cell_site at(uint32_t address)
{
    return (cell_site){address / DEPTH, address % DEPTH, address};
}

static void break_chip(array *a, uint8_t bank, uint8_t bit, const s100_chip_fault *fault, uint64_t now)
{
    s100_cells_break(&a->cells,
                     (broken_chip){fault, fault->kind == S100_CHIP_WEAK ? a->written : NULL, bank, bit}, now);
}

static void sound_chips_are_plain_bytes(void **state)
{
    array *a = *state;
    s100_cells_write(&a->cells, at(0x123), 0x5A, 0);
    a->bytes[0x45] = 0xC3;
    assert_int_equal(a->bytes[0x123], 0x5A);
    assert_int_equal(s100_cells_read(&a->cells, at(0x45), 0), 0xC3);
}

static void a_stuck_chip_spoils_one_bit_of_one_bank_until_mended(void **state)
{
    array *a = *state;
    const s100_chip_fault low = {.kind = S100_CHIP_STUCK_LOW};
    for (uint8_t bit = 0; bit < 8; bit++) {
        break_chip(a, 1, bit, &low, 0);
        s100_cells_write(&a->cells, at(0x010), 0xFF, 0);
        s100_cells_write(&a->cells, at(0x110), 0xFF, 0);
        assert_int_equal(s100_cells_read(&a->cells, at(0x010), 0), 0xFF);
        assert_int_equal(s100_cells_read(&a->cells, at(0x110), 0), 0xFF ^ 1 << bit);
        s100_cells_mend(&a->cells, &low, 0);
        assert_true(s100_cells_sound(&a->cells));
        assert_int_equal(s100_cells_read(&a->cells, at(0x110), 0), 0xFF);
    }
}

static void a_mask_confines_a_stuck_bit(void **state)
{
    array *a = *state;
    const s100_chip_fault high = {.kind = S100_CHIP_STUCK_HIGH, .mask = 0x7F, .match = 0x1F};
    break_chip(a, 0, 4, &high, 0);
    for (uint32_t address = 0; address < DEPTH; address++)
        assert_int_equal(s100_cells_read(&a->cells, at(address), 0),
                         address == 0x1F || address == 0x9F ? 0x10 : 0);
}

static void low_wins_and_faults_are_mended_one_by_one(void **state)
{
    array *a = *state;
    const s100_chip_fault high = {.kind = S100_CHIP_STUCK_HIGH};
    const s100_chip_fault low = {.kind = S100_CHIP_STUCK_LOW};
    break_chip(a, 0, 0, &low, 0);
    break_chip(a, 0, 0, &high, 0);
    assert_int_equal(s100_cells_read(&a->cells, at(0), 0), 0);
    s100_cells_mend(&a->cells, &low, 0);
    assert_int_equal(s100_cells_read(&a->cells, at(0), 0), 1);
}

static void the_parity_chip_is_written_and_broken_apart_from_the_data(void **state)
{
    array *a = *state;
    const s100_chip_fault low = {.kind = S100_CHIP_STUCK_LOW, .mask = 1, .match = 1};
    break_chip(a, 0, CELLS_PARITY_BIT, &low, 0);
    for (uint32_t address = 0; address < 2; address++) {
        s100_cells_write_parity(&a->cells, at(address), true, 0);
        s100_cells_write(&a->cells, at(address), 0x7E, 0);
        assert_int_equal(s100_cells_read_word(&a->cells, at(address), 0), address ? 0x07E : 0x17E);
    }
}

static void a_chip_that_ignores_a_pin_joins_two_cells(void **state)
{
    array *a = *state;
    const s100_chip_fault alias = {.kind = S100_CHIP_ALIAS, .pin = 3};
    break_chip(a, 0, 7, &alias, 0);
    s100_cells_write(&a->cells, at(0x08), 0xFF, 0);
    for (uint32_t address = 1; address < DEPTH; address++)
        assert_int_equal(s100_cells_read(&a->cells, at(address), 0), address == 0x08 ? 0xFF : 0);
    assert_int_equal(s100_cells_read(&a->cells, at(0x00), 0), 0x80);
    s100_cells_write(&a->cells, at(0x00), 0x00, 0);
    assert_int_equal(s100_cells_read(&a->cells, at(0x08), 0), 0x7F);
}

static void a_multiplexed_pin_joins_four(void **state)
{
    array *a = *state;
    const s100_chip_fault alias = {.kind = S100_CHIP_ALIAS, .pin = 1};
    a->cells.address_pins = 4;
    break_chip(a, 0, 0, &alias, 0);
    s100_cells_write(&a->cells, at(0x02), 0x01, 0);
    for (uint32_t address = 0; address < DEPTH; address++)
        assert_int_equal(s100_cells_read(&a->cells, at(address), 0), (address & ~0x22U) == 0);
}

static void a_weak_bit_fades_on_time_from_its_last_write(void **state)
{
    array *a = *state;
    const s100_chip_fault weak = {.kind = S100_CHIP_WEAK, .milliseconds = 3};
    s100_cells_write(&a->cells, at(1), 0xFF, 0);
    break_chip(a, 0, 2, &weak, 100);
    s100_cells_write(&a->cells, at(2), 0xFF, 500);

    assert_int_equal(s100_cells_read(&a->cells, at(1), 100 + 3 * EDGES_PER_MS - 1), 0xFF);
    assert_int_equal(s100_cells_read(&a->cells, at(1), 100 + 3 * EDGES_PER_MS), 0xFB);
    assert_int_equal(s100_cells_read(&a->cells, at(2), 500 + 3 * EDGES_PER_MS - 1), 0xFF);

    assert_ptr_equal(s100_cells_mend(&a->cells, &weak, 100 + 3 * EDGES_PER_MS), a->written);
    assert_int_equal(s100_cells_read(&a->cells, at(1), 1000000), 0xFB);
    assert_int_equal(s100_cells_read(&a->cells, at(2), 1000000), 0xFF);
}

static void a_mask_confines_weakness(void **state)
{
    array *a = *state;
    const s100_chip_fault weak = {.kind = S100_CHIP_WEAK, .milliseconds = 1, .mask = 0xFF, .match = 7};
    s100_cells_write(&a->cells, at(5), 0x01, 0);
    break_chip(a, 0, 0, &weak, 0);
    s100_cells_write(&a->cells, at(6), 0x01, 0);
    s100_cells_write(&a->cells, at(7), 0x01, 0);
    for (uint32_t address = 5; address <= 7; address++)
        assert_int_equal(s100_cells_read(&a->cells, at(address), 9 * EDGES_PER_MS), address != 7);
}

#define array_test(test) cmocka_unit_test_setup_teardown(test, make_array, free_array)

int main(void)
{
    const struct CMUnitTest tests[] = {
        array_test(sound_chips_are_plain_bytes),
        array_test(a_stuck_chip_spoils_one_bit_of_one_bank_until_mended),
        array_test(a_mask_confines_a_stuck_bit),
        array_test(low_wins_and_faults_are_mended_one_by_one),
        array_test(the_parity_chip_is_written_and_broken_apart_from_the_data),
        array_test(a_chip_that_ignores_a_pin_joins_two_cells),
        array_test(a_multiplexed_pin_joins_four),
        array_test(a_weak_bit_fades_on_time_from_its_last_write),
        array_test(a_mask_confines_weakness),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

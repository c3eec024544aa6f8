/* The Z-205 manual's tables, examples and procedures, from the scripted master. */
#include <s100/kit_cmocka.h>

#include "support/rig.h"
#include "support/z205_view.h"

/* The address table: for each setting of SW2 0-3, bit n says that the card answers Xn0000H-XnFFFFH. */
static const struct {
    const char *jumpers;
    uint16_t blocks[16];
} address_table[] = {
    {"j1=off,j2=off,j7=2-3+4-5",
     {0x000F, 0x001E, 0x003C, 0x0078, 0x00F0, 0x01E0, 0x03C0, 0x0780, 0x0F00, 0x1E00, 0x3C00, 0x7800, 0xF000,
      0xE001, 0xC003, 0x8007}},
    {"j1=on,j2=off,j7=2-3+4-5",
     {0x0003, 0x0006, 0x000C, 0x0018, 0x0030, 0x0060, 0x00C0, 0x0180, 0x0300, 0x0600, 0x0C00, 0x1800, 0x3000,
      0x6000, 0xC000, 0x8001}},
    {"j1=on,j2=on,j7=1-2+3-4",
     {0x0001, 0x0002, 0x0004, 0x0008, 0x0010, 0x0020, 0x0040, 0x0080, 0x0100, 0x0200, 0x0400, 0x0800, 0x1000,
      0x2000, 0x4000, 0x8000}},
};

/* Tries both ends of all 256 blocks. Those of the card must each hold bytes of their own. */
static void assert_answers_only(const rig *r, uint32_t megabyte, unsigned blocks)
{
    static const uint32_t offsets[] = {0x0000, 0x0001, 0xFFFE, 0xFFFF};
    for (uint32_t block = 0; block < 256; block++)
        for (uint32_t i = 0; i < COUNT(offsets); i++)
            s100_write(r->master, block << 16 | offsets[i], (uint8_t)(block * 4 + i));

    for (uint32_t block = 0; block < 256; block++) {
        const bool selected = block >> 4 == megabyte && (blocks >> (block & 0xF) & 1);
        for (uint32_t i = 0; i < COUNT(offsets); i++) {
            const s100_result read = s100_read(r->master, block << 16 | offsets[i]);
            assert_int_equal(read.answered, selected);
            assert_int_equal(read.data, selected ? (uint8_t)(block * 4 + i) : 0xFF);
        }
    }
}

/* Every row of the first table, each with another row of the second. */
static void address_tables(void **state)
{
    (void)state;
    for (unsigned column = 0; column < COUNT(address_table); column++) {
        for (unsigned row = 0; row < 16; row++) {
            const unsigned megabyte = (row * 7 + column) % 16;
            rig r = rig_open("master z205,sw2=%u,%s", megabyte << 4 | row, address_table[column].jumpers);
            s100_force_edges(r.bus, true);
            assert_answers_only(&r, megabyte, address_table[column].blocks[row]);
            s100_force_edges(r.bus, false);
            assert_answers_only(&r, megabyte, address_table[column].blocks[row]);
            rig_close(&r);
        }
    }
}

static void configuration_examples(void **state)
{
    (void)state;
    static const struct {
        const char *switches, *friendly;
        uint32_t megabyte;
        unsigned blocks;
    } examples[] = {
        {"j1=on,j2=on,j7=1-2+3-4,sw2=0x0B", "base=0x0B0000,size=64K", 0x0, 0x0800},
        {"j1=on,j2=off,j7=2-3+4-5,sw2=0x28", "base=0x280000,size=128K", 0x2, 0x0300},
        {"j1=off,j2=off,j7=2-3+4-5,sw2=0xCC", "base=0xCC0000,size=256K", 0xC, 0xF000},
        {"j6=on,j7=2-3+4-5,sw1=0x98,sw2=0x03", "seed=0", 0x0, 0x0078}, /* the typical one is the default */
    };
    for (size_t i = 0; i < 2 * COUNT(examples); i++) {
        rig r = rig_open("master z205,%s", i % 2 ? examples[i / 2].friendly : examples[i / 2].switches);
        assert_answers_only(&r, examples[i / 2].megabyte, examples[i / 2].blocks);
        rig_close(&r);
    }
}

static void buffer_table(void **state)
{
    static const struct {
        s100_request cycle;
        unsigned buffers;
        int on_do, on_di; /* what the card drives, or -1 */
    } rows[] = {
        {{.kind = S100_CYCLE_WRITE, .address = 0x30000, .data = 0x12}, S100_Z205_U45, -1, -1},
        {{.kind = S100_CYCLE_WRITE, .address = 0x30001, .data = 0x34}, S100_Z205_U44, -1, -1},
        {{.kind = S100_CYCLE_READ, .address = 0x30000, .word = true},
         S100_Z205_U48 | S100_Z205_U49,
         0x12,
         0x34},
        {{.kind = S100_CYCLE_WRITE, .address = 0x30000, .data = 0x7856, .word = true},
         S100_Z205_U45 | S100_Z205_U46,
         -1,
         -1},
        {{.kind = S100_CYCLE_READ, .address = 0x30000}, S100_Z205_U47, -1, 0x56},
        {{.kind = S100_CYCLE_READ, .address = 0x30001}, S100_Z205_U48, -1, 0x78},
    };
    s100_bench *bench = *state;
    s100_card *card = s100_plug(bench->bus, "z205");
    const uint64_t slot = UINT64_C(1) << s100_card_slot(card);

    for (size_t i = 0; i < COUNT(rows); i++) {
        s100_begin(bench->master, &rows[i].cycle);
        for (int edge = 1; edge <= 5; edge++)
            s100_step(bench->bus);
        const s100_pins lines = s100_lines(bench->bus);
        const bool drives_do = s100_drivers(bench->bus, s100_group(S100_DO_BITS), S100_FLOATING) & slot;
        const bool drives_di = s100_drivers(bench->bus, s100_group(S100_DI_BITS), S100_FLOATING) & slot;
        assert_int_equal(z205_view(card).buffers, rows[i].buffers);
        assert_int_equal(drives_do ? s100_do(lines) : -1, rows[i].on_do);
        assert_int_equal(drives_di ? s100_di(lines) : -1, rows[i].on_di);
        assert_int_equal(s100_finish(bench->master).word, rows[i].cycle.word);
        assert_int_equal(z205_view(card).buffers, 0);
    }
    assert_s100_clean(bench);
}

/* The manual fills 3000:0 with 33H, 4000:0 with 44H, and so on. */
static void fill_and_dump(const rig *r, uint32_t first, uint32_t last)
{
    for (uint32_t address = first; address <= last; address++)
        s100_write(r->master, address, (uint8_t)((address >> 16) * 0x11));
    for (uint32_t address = first; address <= last; address++)
        assert_int_equal(s100_read(r->master, address).data, (address >> 16) * 0x11);
    assert_int_equal(s100_read(r->master, first - 1).data, 0xFF);
    assert_int_equal(s100_read(r->master, last + 1).data, 0xFF);
}

static void initial_test(void **state)
{
    (void)state;
    rig r = rig_open("clock=5000000 master z205,sw1=0x98,sw2=0x03,j6=on");
    s100_out(r.master, Z205_PORT, Z205_PARITY_ON);
    fill_and_dump(&r, 0x30000, 0x6FFFF);
    assert_false(z205_view(r.card).parity_error);
    assert_true(z205_view(r.card).collisions > 0);
    rig_close(&r);
}

static void two_cards_give_512k_and_each_port_tells_of_its_own_errors(void **state)
{
    (void)state;
    rig r = rig_open("clock=5000000 master z205,sw1=0x98,sw2=0x03 z205,sw1=0x99,sw2=0x07");
    s100_out(r.master, 0x98, Z205_PARITY_ON);
    s100_out(r.master, 0x99, Z205_PARITY_ON);
    fill_and_dump(&r, 0x30000, 0xAFFFF);
    assert_false(s100_asserted(s100_lines(r.bus), S100_ERROR));

    s100_out(r.master, 0x99, Z205_CHECK_PARITY);
    s100_write(r.master, 0x6FFFF, 0x01);
    s100_write(r.master, 0x70000, 0x01);
    s100_read(r.master, 0x6FFFF);
    s100_read(r.master, 0x70000);
    assert_true(s100_asserted(s100_lines(r.bus), S100_ERROR));
    assert_int_equal(s100_in(r.master, 0x98).data & 1, 0);
    assert_int_equal(s100_in(r.master, 0x99).data & 1, 1);
    rig_close(&r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(address_tables),
        cmocka_unit_test(configuration_examples),
        s100_unit_test(buffer_table),
        cmocka_unit_test(initial_test),
        cmocka_unit_test(two_cards_give_512k_and_each_port_tells_of_its_own_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

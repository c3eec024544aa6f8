#include "chips/cells.h"

#include <string.h>

#define NOT_WEAK UINT64_MAX

static unsigned stored_word(const s100_cells *cells, size_t index)
{
    return cells->bytes[index] | (cells->parity && cells->parity[index] ? (unsigned)CELLS_PARITY : 0U);
}

static void store_bits(s100_cells *cells, size_t index, unsigned word, unsigned enabled)
{
    word = (stored_word(cells, index) & ~enabled) | (word & enabled);
    cells->bytes[index] = (uint8_t)word;
    if (cells->parity)
        cells->parity[index] = (word & CELLS_PARITY) != 0;
}

static bool strikes(const broken_chip *chip, cell_site site)
{
    return chip->bank == site.bank && (site.address & chip->fault->mask) == chip->fault->match;
}

/* The cell that one chip of the bank really reaches. An input that it ignores counts as low. */
static cell_site reached_by(const s100_cells *cells, unsigned bit, cell_site site)
{
    for (uint32_t i = 0; i < cells->broken_count; i++) {
        const broken_chip *chip = &cells->broken[i];
        if (chip->fault->kind == S100_CHIP_ALIAS && chip->bit == bit && strikes(chip, site)) {
            const uint32_t row_bit = UINT32_C(1) << chip->fault->pin;
            site.cell &= ~(row_bit | row_bit << cells->address_pins);
        }
    }
    return site;
}

static bool has_faded(const s100_cells *cells, const broken_chip *chip, uint32_t cell, uint64_t now)
{
    const uint64_t lifetime = (uint64_t)chip->fault->milliseconds * cells->clock_hz / 500;
    const uint64_t written = chip->written[cell];
    return now > written && now - written >= lifetime;
}

/* The chips of a bank that have any fault. */
static unsigned suspects(const s100_cells *cells, uint32_t bank)
{
    unsigned chips = 0;
    for (uint32_t i = 0; i < cells->broken_count; i++)
        if (cells->broken[i].bank == bank)
            chips |= 1U << cells->broken[i].bit;
    return chips;
}

/* A stuck output hides whatever the cell holds, and low wins. */
static bool read_chip(const s100_cells *cells, unsigned bit, cell_site site, uint64_t now)
{
    site = reached_by(cells, bit, site);
    bool level = (stored_word(cells, s100_cells_index(cells, site)) >> bit & 1U) != 0;
    bool stuck_high = false;
    for (uint32_t i = 0; i < cells->broken_count; i++) {
        const broken_chip *chip = &cells->broken[i];
        if (chip->bank != site.bank || chip->bit != bit)
            continue;
        if (chip->written && has_faded(cells, chip, site.cell, now))
            level = false;
        if (chip->fault->kind == S100_CHIP_STUCK_LOW && strikes(chip, site))
            return false;
        if (chip->fault->kind == S100_CHIP_STUCK_HIGH && strikes(chip, site))
            stuck_high = true;
    }
    return level || stuck_high;
}

static void write_chip(s100_cells *cells, unsigned bit, cell_site site, unsigned word, uint64_t now)
{
    site = reached_by(cells, bit, site);
    store_bits(cells, s100_cells_index(cells, site), word, 1U << bit);
    for (uint32_t i = 0; i < cells->broken_count; i++) {
        const broken_chip *chip = &cells->broken[i];
        if (chip->written && chip->bank == site.bank && chip->bit == bit)
            chip->written[site.cell] = strikes(chip, site) ? now : NOT_WEAK;
    }
}

unsigned s100_cells_read_word(const s100_cells *cells, cell_site site, uint64_t now)
{
    const unsigned broken = suspects(cells, site.bank);
    unsigned word = stored_word(cells, s100_cells_index(cells, site)) & ~broken;
    for (unsigned bit = 0; broken >> bit; bit++)
        if ((broken >> bit & 1U) && read_chip(cells, bit, site, now))
            word |= 1U << bit;
    return word;
}

void s100_cells_write_word(s100_cells *cells, cell_site site, unsigned word, unsigned enabled, uint64_t now)
{
    const unsigned broken = suspects(cells, site.bank) & enabled;
    store_bits(cells, s100_cells_index(cells, site), word, enabled & ~broken);
    for (unsigned bit = 0; broken >> bit; bit++)
        if (broken >> bit & 1U)
            write_chip(cells, bit, site, word, now);
}

/* Reads work out fading as they go; this makes it so in the bytes. */
static void clear_faded(s100_cells *cells, const broken_chip *chip, uint64_t now)
{
    for (cell_site site = {.bank = chip->bank}; chip->written && site.cell < cells->depth; site.cell++)
        if (has_faded(cells, chip, site.cell, now))
            store_bits(cells, s100_cells_index(cells, site), 0, 1U << chip->bit);
}

static void count_as_written(const s100_cells *cells, const broken_chip *chip, uint64_t now)
{
    for (uint32_t cell = 0; chip->written && cell < cells->depth; cell++)
        chip->written[cell] = chip->fault->mask ? NOT_WEAK : now;
}

void s100_cells_break(s100_cells *cells, broken_chip chip, uint64_t now)
{
    count_as_written(cells, &chip, now);
    cells->broken[cells->broken_count++] = chip;
}

uint64_t *s100_cells_mend(s100_cells *cells, const s100_chip_fault *fault, uint64_t now)
{
    for (uint32_t i = 0; i < cells->broken_count; i++) {
        const broken_chip chip = cells->broken[i];
        if (chip.fault == fault) {
            clear_faded(cells, &chip, now);
            cells->broken_count--;
            memmove(&cells->broken[i], &cells->broken[i + 1], (cells->broken_count - i) * sizeof chip);
            return chip.written;
        }
    }
    return NULL;
}

void s100_cells_describe(s100_cells *cells, s100_fields *fields, uint64_t now)
{
    const s100_fields_purpose purpose = s100_fields_for(fields);
    const size_t count = (size_t)cells->banks * cells->depth;

    for (uint32_t i = 0; purpose == S100_SAVING && i < cells->broken_count; i++)
        clear_faded(cells, &cells->broken[i], now);
    s100_field_array(fields, "bytes", cells->bytes, 1, count, UINT8_MAX);
    if (cells->parity)
        s100_field_array(fields, "parity", cells->parity, 1, count, 1);
    S100_FIELD(fields, "as_of", now, UINT64_MAX);
    for (uint32_t i = 0; purpose == S100_LOADING && i < cells->broken_count; i++)
        count_as_written(cells, &cells->broken[i], now);
}

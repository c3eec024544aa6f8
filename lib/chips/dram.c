#include "chips/dram.h"

/* In place of a due edge: the row has nothing left to lose. */
#define LOST UINT64_MAX

/* The levels that the cells at one index leak to: a hash, so that they need no storage. */
static uint64_t levels_at_rest(uint32_t seed, size_t index)
{
    uint64_t x = ((uint64_t)seed << 32 | index) + 1;
    for (int round = 0; round < 3; round++) {
        x *= UINT64_C(0x9E3779B97F4A7C15);
        x ^= x >> 32;
    }
    return x;
}

/* Losses are found in no fixed order, so ties for the first go to the lowest bank and row. */
static void record_loss(dram_losses *losses, uint32_t bank, uint32_t row, uint64_t edge)
{
    const bool lower = bank != losses->first_bank ? bank < losses->first_bank : row < losses->first_row;
    if (losses->rows == 0 || edge < losses->first_edge || (edge == losses->first_edge && lower)) {
        losses->first_edge = edge;
        losses->first_bank = bank;
        losses->first_row = row;
    }
    losses->rows++;
}

static void lose_row(s100_dram *dram, uint32_t bank, uint32_t row, uint64_t edge)
{
    s100_cells *cells = &dram->cells;
    for (cell_site site = {.bank = bank, .cell = row}; site.cell < cells->depth; site.cell += dram->rows) {
        const size_t index = s100_cells_index(cells, site);
        const uint64_t levels = levels_at_rest(dram->seed, index);
        cells->bytes[index] = (uint8_t)levels;
        if (cells->parity)
            cells->parity[index] = (levels & CELLS_PARITY) != 0;
    }
    *s100_dram_due(dram, bank, row) = LOST;
    record_loss(&dram->losses, bank, row, edge);
}

static void renew_all(s100_dram *dram, uint64_t now)
{
    for (uint32_t row = 0; row < dram->rows; row++)
        for (uint32_t bank = 0; bank < dram->cells.banks; bank++)
            *s100_dram_due(dram, bank, row) = now + dram->retention;
}

void s100_dram_start(s100_dram *dram, uint32_t clock_hz, uint64_t now)
{
    s100_cells_start(&dram->cells, clock_hz);
    dram->retention = ((uint64_t)dram->retention_us * clock_hz + 499999) / 500000;
    renew_all(dram, now);
}

void s100_dram_settle(s100_dram *dram, uint64_t now)
{
    if (now <= dram->none_due_until)
        return;
    uint64_t earliest = now + dram->retention;
    for (uint32_t row = 0; row < dram->rows; row++) {
        for (uint32_t bank = 0; bank < dram->cells.banks; bank++) {
            const uint64_t due = *s100_dram_due(dram, bank, row);
            if (now > due)
                lose_row(dram, bank, row, due + 1);
            else if (due < earliest)
                earliest = due;
        }
    }
    dram->none_due_until = earliest;
}

void s100_dram_skip_refreshes(s100_dram *dram, uint64_t now)
{
    if (!dram->refresh_faults)
        renew_all(dram, now);
}

uint8_t s100_dram_peek(s100_dram *dram, cell_site site, uint64_t now)
{
    s100_dram_settle(dram, now);
    return s100_cells_read(&dram->cells, site, now);
}

void s100_dram_poke(s100_dram *dram, cell_site site, uint8_t byte, uint64_t now)
{
    s100_dram_settle(dram, now);
    if (*s100_dram_due(dram, site.bank, site.cell) == LOST)
        s100_dram_strobe(dram, site.bank, site.cell, now);
    s100_cells_write(&dram->cells, site, byte, now);
}

void s100_dram_spoil(s100_dram *dram, uint32_t bank, uint32_t cell, uint64_t now)
{
    s100_dram_settle(dram, now);
    lose_row(dram, bank, cell & (dram->rows - 1), now);
}

void s100_dram_describe(s100_dram *dram, s100_fields *fields, uint64_t now)
{
    if (s100_fields_for(fields) == S100_SAVING)
        s100_dram_settle(dram, now);
    s100_cells_describe(&dram->cells, fields, now);
    s100_field_array(fields, "rows_due", dram->due, sizeof dram->due[0], (size_t)dram->rows * DRAM_MAX_BANKS,
                     UINT64_MAX);
    S100_FIELD(fields, "rows_lost", dram->losses.rows, UINT64_MAX);
    S100_FIELD(fields, "first_loss_edge", dram->losses.first_edge, UINT64_MAX);
    S100_FIELD(fields, "first_loss_bank", dram->losses.first_bank, dram->cells.banks - 1);
    S100_FIELD(fields, "first_loss_row", dram->losses.first_row, dram->rows - 1);
    if (s100_fields_for(fields) == S100_LOADING)
        dram->none_due_until = 0;
}

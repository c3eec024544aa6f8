/* An array of memory chips, each one bit wide and known by its bank and bit, that can be broken one by one.
 *
 *     s100_cells cells = {.bytes = storage, .banks = 4, .depth = 4096, .address_pins = 12};
 *     s100_cells_start(&cells, clock_hz);
 *     s100_cells_write(&cells, (cell_site){.bank = 1, .cell = 0x123, .address = 0x5123}, 0x5A, now);
 *
 * While no chip is broken the array is just its bytes, bank after bank, and may be used as such.
 * Time is in edges, two to a clock.
 */
#ifndef S100_CHIPS_CELLS_H
#define S100_CHIPS_CELLS_H

#include <s100/fault.h>
#include <s100/state.h>

/* A word has a bit for each chip of a bank. */
enum { CELLS_PARITY_BIT = 8, CELLS_DATA = 0xFF, CELLS_PARITY = 1 << CELLS_PARITY_BIT };

typedef struct cell_site {
    uint32_t bank;
    uint32_t cell;    /* the address within each chip */
    uint32_t address; /* the one that the card was given, which a fault's mask is held against */
} cell_site;

typedef struct broken_chip {
    const s100_chip_fault *fault;
    uint64_t *written; /* a weak chip's: the edge at which each cell was last written */
    uint8_t bank, bit;
} broken_chip;

typedef struct s100_cells {
    /* The owner sets these and leaves the rest 0. */
    uint8_t *bytes;  /* banks * depth of them */
    uint8_t *parity; /* as many again, each 0 or 1, if a bank has a ninth chip; else NULL */
    uint32_t banks;
    uint32_t depth;        /* cells in a chip: a power of two */
    uint32_t address_pins; /* if too few for the depth, each carries a row bit and then a column bit */

    uint32_t clock_hz;
    uint32_t broken_count;
    broken_chip broken[S100_MAX_FAULTS];
} s100_cells;

static inline void s100_cells_start(s100_cells *cells, uint32_t clock_hz)
{
    cells->clock_hz = clock_hz;
}

static inline bool s100_cells_sound(const s100_cells *cells)
{
    return cells->broken_count == 0;
}

static inline size_t s100_cells_index(const s100_cells *cells, cell_site site)
{
    return (size_t)site.bank * cells->depth + site.cell;
}

/* The general case, for any faults. A write reaches the chips whose bits are set in enabled. */
unsigned s100_cells_read_word(const s100_cells *cells, cell_site site, uint64_t now);
void s100_cells_write_word(s100_cells *cells, cell_site site, unsigned word, unsigned enabled, uint64_t now);

static inline uint8_t s100_cells_read(const s100_cells *cells, cell_site site, uint64_t now)
{
    if (s100_cells_sound(cells))
        return cells->bytes[s100_cells_index(cells, site)];
    return (uint8_t)s100_cells_read_word(cells, site, now);
}

static inline void s100_cells_write(s100_cells *cells, cell_site site, uint8_t byte, uint64_t now)
{
    if (s100_cells_sound(cells))
        cells->bytes[s100_cells_index(cells, site)] = byte;
    else
        s100_cells_write_word(cells, site, byte, CELLS_DATA, now);
}

static inline bool s100_cells_read_parity(const s100_cells *cells, cell_site site, uint64_t now)
{
    if (s100_cells_sound(cells))
        return cells->parity[s100_cells_index(cells, site)] != 0;
    return (s100_cells_read_word(cells, site, now) & CELLS_PARITY) != 0;
}

static inline void s100_cells_write_parity(s100_cells *cells, cell_site site, bool bit, uint64_t now)
{
    if (s100_cells_sound(cells))
        cells->parity[s100_cells_index(cells, site)] = bit;
    else
        s100_cells_write_word(cells, site, bit ? CELLS_PARITY : 0, CELLS_PARITY, now);
}

/* Breaks a chip: stuck, alias on a pin that it has, or weak. A weak one needs chip.written, with room for
 * depth edges. What it holds counts as written now, unless the fault has a mask: then a cell is weak from its
 * next write. */
void s100_cells_break(s100_cells *cells, broken_chip chip, uint64_t now);
/* Bits that have faded stay lost. Returns the chip's written, for the owner to free. */
uint64_t *s100_cells_mend(s100_cells *cells, const s100_chip_fault *fault, uint64_t now);

/* After a load, what weak chips hold counts as just written. */
void s100_cells_describe(s100_cells *cells, s100_fields *fields, uint64_t now);

#endif

/* The words that all probes share: names of lines and cards, and the end of writing to a file. */
#ifndef S100_PROBES_TEXT_H
#define S100_PROBES_TEXT_H

#include <s100/card.h>

#include <stdio.h>

#define LOW_ADDRESS_BITS UINT64_C(0xFFFF)
#define HIGH_ADDRESS_BITS (S100_ADDRESS_BITS & ~LOW_ADDRESS_BITS)

/* The unwritten end of a string. What does not fit is dropped, as snprintf would drop it. */
typedef struct text_cursor {
    char *at;
    size_t room;
} text_cursor;

text_cursor s100_text_begin(char *text, size_t size);
void s100_text_add(text_cursor *text, const char *format, ...) S100_PRINTF(2, 3);
/* "A14, DI and pWR*" */
void s100_text_add_lines(text_cursor *text, s100_pins lines, s100_era era);
/* "ram (slot 2) and rom (slot 3)" */
void s100_text_add_cards(text_cursor *text, uint64_t slots, const s100_bus *bus);

/* The row of the pin table that an era goes by, for an index below S100_LINE_COUNT. */
const s100_line_info *s100_line_in_era(unsigned index, s100_era era);
/* "IEEE 696", "Altair" and so on. */
const char *s100_era_title(s100_era era);

/* Whether the first length bytes of a word spell a name, in any case. */
bool s100_word_is(const char *word, size_t length, const char *name);

/* Leaves a message in s100_error, and returns false: an expectation is not met. */
bool s100_unmet(s100_bus *bus, const char *format, ...) S100_PRINTF(2, 3);

/* errno for a write that has just failed, or -1 if the C library left none. */
int s100_write_error(void);
/* Flushes the file. If that fails, or error says that an earlier write did, reports it. */
s100_status s100_end_output(s100_bus *bus, FILE *file, const char *what, int error);

static inline uint64_t slot_bit(const s100_card *card)
{
    return card ? UINT64_C(1) << s100_card_slot(card) : 0;
}

/* The number of the lowest bit that is set; there must be one. */
static inline unsigned lowest_bit(uint64_t bits)
{
#ifdef __GNUC__
    return (unsigned)__builtin_ctzll(bits);
#else
    unsigned bit = 0;
    while (!((bits >> bit) & 1U))
        bit++;
    return bit;
#endif
}

static inline bool several(uint64_t bits)
{
    return (bits & (bits - 1)) != 0;
}

#endif

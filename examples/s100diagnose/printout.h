/* The lines that the bus test prints, and how they are read from text that a person typed. */
#ifndef PRINTOUT_H
#define PRINTOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_ENTRIES = 1000, MAX_TEXT = 1024 * 1024, ENTRY_TEXT = 16 };

typedef enum entry_kind { DATA_ERROR, ADDRESS_ERROR } entry_kind;

typedef struct entry {
    entry_kind kind;
    uint16_t address;
    uint16_t reached;       /* of an address error */
    uint8_t sent, received; /* of a data error */
    bool after_gap;         /* dots stand for lines left out before this one */
} entry;

typedef struct printout {
    entry entries[MAX_ENTRIES];
    size_t count;
    bool ends_in_gap;
} printout;

/* Reads a file, or standard input for "-". Complains on stderr. */
bool printout_read(printout *text, const char *path);

typedef enum line_kind { LINE_READ, LINE_PROSE, LINE_GARBLED, LINE_TOO_MANY } line_kind;

/* Appends what one line of ASCII holds. */
line_kind printout_add_line(printout *text, const char *line);

bool entry_equal(const entry *a, const entry *b);
void entry_format(const entry *line, char text[ENTRY_TEXT]);

#endif

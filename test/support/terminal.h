/* The far end of a serial card's cable: it types a text, and keeps what is printed. */
#ifndef TEST_TERMINAL_H
#define TEST_TERMINAL_H

#include <s100/serial.h>

enum { TERMINAL_CAPACITY = 4096 };

typedef struct terminal {
    s100_bus *bus;
    const char *typing; /* what is left of it */
    const char *awaited;
    unsigned asked; /* how often the card has asked for a byte */
    size_t length;
    char printed[TERMINAL_CAPACITY]; /* seven bits of each byte, with no NULs */
    uint8_t last_byte;
    uint64_t last_edge;
} terminal;

/* The text is not copied. */
void terminal_connect(terminal *t, s100_card *serial, unsigned channel, bool lossless, const char *typing);
/* Runs until the output ends in this text; if the clocks pass first, shows the output and returns false. */
bool terminal_await(terminal *t, const char *text, uint64_t max_clocks);

#endif

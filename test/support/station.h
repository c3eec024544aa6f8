/* A Sorcerer as its owner uses it: type a command, and read what it prints. Like a rig, a station that cannot
 * do what it is asked ends the test with a message. */
#ifndef TEST_STATION_H
#define TEST_STATION_H

#include <s100/sorcerer.h>

#include <string.h>

#include <check.h>

#include "support/rig.h"
#include "support/scenarios.h"

#define SECOND ((uint64_t)S100_SORCERER_HZ)

#define assert_contains(text, part)                                                       \
    do {                                                                                  \
        const char *whole = (text);                                                       \
        ck_assert_msg(strstr(whole, part), "\"%s\" is not in \"%.400s\"", (part), whole); \
    } while (0)

/* What a listener has heard, with a NUL after it. */
typedef struct transcript {
    char text[32768];
    size_t length;
} transcript;

void transcript_add(void *user, uint8_t byte);

typedef struct station {
    rig rig;
    s100_bus *bus;
    s100_card *sorcerer;
    transcript printed; /* without CR or NUL */
    const char *awaited;
} station;

/* Specs as for rig_open. No time passes. */
station *station_open(const char *specs, ...) S100_PRINTF(1, 2);
void station_close(station *s);

/* Each of these forgets what was printed before, and returns what is printed meanwhile. */

/* Runs until what is printed ends in the text. */
const char *station_await(station *s, const char *text);
/* Runs until the Monitor's prompt. */
const char *station_boot(station *s);
/* Types the keys, and runs until the last is released. */
const char *station_type(station *s, const char *keys);
/* Types a line and RETURN, and runs until the next prompt. The echo of the line is left out. */
const char *station_command(station *s, const char *line);
const char *station_run(station *s, uint64_t clocks);

/* Pokes a program at 0100H, sets PC there with no Monitor, and runs until it comes to its end. */
void station_execute(station *s, const char *hex_bytes);
uint8_t station_in(station *s, uint8_t port);
void station_out(station *s, uint8_t port, uint8_t value);
/* Leaves the CPU in a loop that touches nothing, for so many clocks. */
void station_idle(station *s, uint64_t clocks);

s100_sorcerer_view sorcerer_view(s100_card *sorcerer);
s100_sorcerer_view station_look(const station *s);
/* Good until the next call. */
const char *station_screen(const station *s);

#endif

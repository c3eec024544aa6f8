/* s100run's parts, by file. They use the library only through its public headers. */
#ifndef S100RUN_RUNNER_H
#define S100RUN_RUNNER_H

#include "options.h"

#include <s100/check.h>
#include <s100/s100.h>
#include <s100/sorcerer.h>
#include <s100/wave.h>

#include <stdio.h>

enum { EXIT_FAILED_RUN = 1, EXIT_BAD_INPUT = 2 };

/* Bytes from stdin that the program has yet to take. */
typedef struct console_input {
    uint8_t *bytes;
    size_t next, end, capacity;
    bool open; /* more may come */
    bool after_return;
    bool patient; /* worth waiting for, because the writer has kept up so far */
} console_input;

typedef struct session {
    options asked;
    s100_bus *bus;
    s100_card *sorcerer; /* or NULL */
    uint64_t first_clock;

    FILE *files[OUTPUT_COUNT];
    s100_probe *probes[OUTPUT_COUNT];
    s100_checker *checker;
    s100_history *history;
    uint64_t wave_from;
    bool wave_pending;
    s100_tape *recording;
    unsigned recorder;
    unsigned remote_mode;
    bool playing;

    console_input input;
    bool has_console;
    bool interactive;   /* it reads a terminal */
    bool on_screen;     /* stdout is a terminal */
    bool quit;          /* by the user's key */
    bool mid_line;      /* the program's last output on stdout ended no line */
    bool output_failed; /* and the user has been told */
} session;

/* messages.c */

void say(const char *format, ...) S100_PRINTF(1, 2);
_Noreturn void refuse(const char *format, ...) S100_PRINTF(1, 2);
/* Refuses, with the library's message, unless ok. */
void require(const session *s, bool ok, const char *option);
/* Reports a file that could not be written. The run ends, and the other outputs are still completed. */
void fail_output(session *s, const char *format, ...) S100_PRINTF(2, 3);
/* What the simulated program prints on stdout, and a fresh line after it for whatever comes next. */
void print_byte(session *s, uint8_t byte);
void end_line(session *s);

/* listing.c */

void list_cards(void);
void list_rules(void);

/* spec.c: the little that the runner needs to know of a card's spec */

typedef struct spec_item {
    const char *start, *end; /* within the spec, with the comma before it */
    const char *key, *value;
    char text[S100_MAX_SPEC + 1];
} spec_item;

/* Reads the item at start: first the card's name, as a key with no value; then each key=value. */
bool spec_read(spec_item *item, const char *start);
bool spec_is(const char *spec, const char *card);
bool spec_find(spec_item *item, const char *spec, const char *key);

/* machine.c */

/* Plugs the cards, adds the faults, loads memory and leaves the CPU where the run begins. */
void machine_build(session *s);
void machine_dump(session *s);

/* files.c */

bool has_extension(const char *path, const char *extension);
/* Refuses outputs that could not be written, or would destroy an input or one another. Creates nothing. */
void files_check(const options *asked);
/* NULL, after fail_output, if it cannot be created. "-" is stdout. */
FILE *file_create(session *s, output_kind kind);
void file_close(session *s, output_kind kind);

/* sorcerer.c */

/* Runs the Monitor's start-up, and leaves the CPU between instructions. */
void sorcerer_boot(session *s);
void sorcerer_begin(session *s);
void sorcerer_finish(session *s);

/* tapes.c */

/* Plugs a Sorcerer, whose tape= may name a sound file, which the library does not read. */
s100_card *plug_sorcerer(session *s, const char *spec);
void recording_prepare(session *s);
void recording_finish(session *s);

/* watch.c: waveforms, traces, diagrams and the checker */

void watch_prepare(session *s);
void watch_begin(session *s);
/* Does what is due, and gives the clock at which to be called again. */
uint64_t watch_tend(session *s);
/* Gives the number of violations. */
uint64_t watch_finish(session *s);

/* console.c: serial cards on stdin and stdout */

void console_begin(session *s);
/* Takes in what stdin has, without waiting. */
void console_poll(session *s);
void console_finish(session *s);

/* terminal.c */

/* Passes every key through, if stdin is our terminal. It is restored however the process ends. */
bool terminal_take(void);
void terminal_restore(void);

/* run.c */

typedef enum ending { ENDED_AS_ASKED, ENDED_BY_CLOCKS, ENDED_BY_USER, ENDED_BY_ERROR } ending;

typedef struct outcome {
    ending how;
    uint64_t clocks, arrivals;
    int signal; /* that ended it, or 0 */
} outcome;

/* From here on Ctrl-C ends the run, not the process. */
void catch_interrupts(void);
outcome run(session *s);

#endif

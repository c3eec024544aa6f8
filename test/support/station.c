#include "station.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PROGRAM = 0x0100, PATIENCE_SECONDS = 900, TYPING_STEP_CLOCKS = 64 };

static void require(bool ok, const station *s, const char *doing)
{
    if (ok)
        return;
    fprintf(stderr, "station: %s: %s\n%s", doing, s100_error(s->bus), station_screen(s));
    abort();
}

void transcript_add(void *user, uint8_t byte)
{
    transcript *heard = user;
    if (heard->length + 1 < sizeof heard->text) {
        heard->text[heard->length++] = (char)byte;
        heard->text[heard->length] = '\0';
    }
}

static bool ends_with(const transcript *heard, const char *text)
{
    const size_t length = strlen(text);
    return heard->length >= length && strcmp(&heard->text[heard->length - length], text) == 0;
}

static void print(void *user, uint8_t character)
{
    station *s = user;
    if (character == '\r' || character == '\0')
        return;
    transcript_add(&s->printed, character);
    if (s->awaited && ends_with(&s->printed, s->awaited))
        s100_stop(s->bus);
}

static void forget(station *s)
{
    s->printed.length = 0;
    s->printed.text[0] = '\0';
}

station *station_open(const char *specs, ...)
{
    char text[S100_MAX_SPEC];
    va_list arguments;
    va_start(arguments, specs);
    vsnprintf(text, sizeof text, specs, arguments);
    va_end(arguments);

    station *s = calloc(1, sizeof *s);
    if (!s)
        abort();
    s->rig = rig_open("%s", text);
    s->bus = s->rig.bus;
    s->sorcerer = s100_permanent_master(s->bus);
    require(s100_sorcerer_listen(s->sorcerer, S100_SORCERER_PRINTED, print, s) == S100_OK, s, text);
    return s;
}

void station_close(station *s)
{
    rig_close(&s->rig);
    free(s);
}

const char *station_await(station *s, const char *text)
{
    forget(s);
    s->awaited = text;
    require(s100_run(s->bus, PATIENCE_SECONDS * SECOND) == S100_STOPPED, s, text);
    s->awaited = NULL;
    return s->printed.text;
}

const char *station_boot(station *s)
{
    return station_await(s, "\n>");
}

const char *station_type(station *s, const char *keys)
{
    forget(s);
    require(s100_sorcerer_type_text(s->sorcerer, keys) == S100_OK, s, keys);
    const uint64_t deadline = s100_clocks(s->bus) + 30 * SECOND;
    for (uint32_t left = 0; (left = station_look(s).keys_to_type) != 0;) {
        const uint64_t step = left > 1 ? SECOND / 100 : TYPING_STEP_CLOCKS;
        require(s100_run(s->bus, step) == S100_OK && s100_clocks(s->bus) < deadline, s, keys);
    }
    return s->printed.text;
}

const char *station_command(station *s, const char *line)
{
    require(s100_sorcerer_type_text(s->sorcerer, line) == S100_OK, s, line);
    station_type(s, "\r");
    return station_await(s, "\n>");
}

const char *station_run(station *s, uint64_t clocks)
{
    forget(s);
    require(s100_run(s->bus, clocks) == S100_OK, s, "run");
    return s->printed.text;
}

static void start(station *s, const char *hex_bytes)
{
    if (s100_cpu_set(s->bus, S100_REG_PC, PROGRAM) == S100_ERROR_BUSY) {
        require(s100_run_to(s->bus, S100_NEXT_INSTRUCTION, 100) == S100_OK, s, hex_bytes);
        require(s100_cpu_set(s->bus, S100_REG_PC, PROGRAM) == S100_OK, s, hex_bytes);
    }
    rig_poke(&s->rig, PROGRAM, hex_bytes);
}

void station_execute(station *s, const char *hex_bytes)
{
    start(s, hex_bytes);
    const int32_t end = PROGRAM + (int32_t)(strlen(hex_bytes) + 1) / 3;
    require(s100_run_to(s->bus, end, 10 * SECOND) == S100_OK, s, hex_bytes);
}

uint8_t station_in(station *s, uint8_t port)
{
    char program[16];
    snprintf(program, sizeof program, "DB %02X", port);
    station_execute(s, program);
    return (uint8_t)(rig_register(&s->rig, S100_REG_AF) >> 8);
}

void station_out(station *s, uint8_t port, uint8_t value)
{
    char program[16];
    snprintf(program, sizeof program, "3E %02X D3 %02X", value, port);
    station_execute(s, program);
}

void station_idle(station *s, uint64_t clocks)
{
    start(s, "18 FE");
    station_run(s, clocks);
}

s100_sorcerer_view sorcerer_view(s100_card *sorcerer)
{
    s100_sorcerer_view view;
    if (s100_sorcerer_inspect(sorcerer, &view) != S100_OK)
        abort();
    return view;
}

s100_sorcerer_view station_look(const station *s)
{
    return sorcerer_view(s->sorcerer);
}

const char *station_screen(const station *s)
{
    static char text[S100_SORCERER_TEXT_SIZE];
    s100_sorcerer_screen_text(s->sorcerer, text);
    return text;
}

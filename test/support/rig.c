#include "rig.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool ok, const rig *r, const char *doing)
{
    if (ok)
        return;
    fprintf(stderr, "rig: %s: %s\n", doing, s100_error(r->bus));
    abort();
}

rig rig_open(const char *specs, ...)
{
    char text[S100_MAX_SPEC];
    va_list arguments;
    va_start(arguments, specs);
    vsnprintf(text, sizeof text, specs, arguments);
    va_end(arguments);

    char *next = text;
    s100_bus_config config = {0};
    if (strncmp(text, "clock=", 6) == 0)
        config.clock_hz = (uint32_t)strtoul(text + 6, &next, 10);
    rig r = {.bus = s100_bus_create(&config)};

    for (next += strspn(next, " "); *next; next += strspn(next, " ")) {
        char *spec = next;
        next += strcspn(next, " ");
        if (*next)
            *next++ = '\0';
        if (strncmp(spec, "master", 6) == 0) {
            r.master = s100_master_plug(r.bus, spec[6] ? spec + 7 : NULL);
            r.card = s100_master_card(r.master);
        } else {
            r.card = s100_plug(r.bus, "%s", spec);
        }
        require(r.card != NULL, &r, spec);
    }
    return r;
}

void rig_close(rig *r)
{
    s100_bus_destroy(r->bus);
    *r = (rig){0};
}

void rig_poke(const rig *r, uint32_t address, const char *hex_bytes)
{
    for (;;) {
        char *end = NULL;
        const unsigned long byte = strtoul(hex_bytes, &end, 16);
        if (end == hex_bytes)
            return;
        require(s100_poke(r->bus, address++, (uint8_t)byte), r, "poke");
        hex_bytes = end;
    }
}

uint8_t rig_peek(const rig *r, uint32_t address)
{
    uint8_t value = 0;
    s100_peek(r->bus, address, &value);
    return value;
}

uint16_t rig_register(const rig *r, s100_register which)
{
    uint16_t value = 0;
    require(s100_cpu_get(r->bus, which, &value) == S100_OK, r, "register");
    return value;
}

uint8_t *rig_snapshot(const rig *r, size_t *size)
{
    require(s100_save(r->bus, NULL, 0, size) == S100_OK, r, "save");
    uint8_t *bytes = malloc(*size);
    require(bytes && s100_save(r->bus, bytes, *size, size) == S100_OK, r, "save");
    return bytes;
}

/* Field names are plain text in a snapshot, so the bytes before a difference show where it lies. */
static void report_difference(const uint8_t *a, const uint8_t *b, size_t size)
{
    size_t at = 0;
    while (at < size && a[at] == b[at])
        at++;
    fprintf(stderr, "snapshots differ at byte %zu, after \"", at);
    for (size_t i = at > 64 ? at - 64 : 0; i < at; i++)
        fputc(isprint(a[i]) ? a[i] : '.', stderr);
    fprintf(stderr, "\": %02X and %02X\n", at < size ? a[at] : 0, at < size ? b[at] : 0);
}

bool rig_same_state(const rig *a, const rig *b)
{
    size_t size_a = 0;
    size_t size_b = 0;
    uint8_t *bytes_a = rig_snapshot(a, &size_a);
    uint8_t *bytes_b = rig_snapshot(b, &size_b);
    const bool same = size_a == size_b && memcmp(bytes_a, bytes_b, size_a) == 0;
    if (!same)
        report_difference(bytes_a, bytes_b, size_a < size_b ? size_a : size_b);
    free(bytes_a);
    free(bytes_b);
    return same;
}

static const char *find_file(const char *variable, const char *fallback, const char *name)
{
    static char path[4096];
    const char *folder = getenv(variable) ? getenv(variable) : fallback;
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "", name);
    FILE *file = folder ? fopen(path, "rb") : NULL;
    if (!file) {
        printf("skipped: %s is not in %s\n", name, variable);
        fflush(stdout);
        return NULL;
    }
    fclose(file);
    return path;
}

const char *test_data(const char *name)
{
    return find_file("S100_TEST_DATA", "../shared", name);
}

const char *test_software(const char *name)
{
    return find_file("S100_SOFTWARE", NULL, name);
}

uint32_t test_random(uint64_t *state, uint32_t bound)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(((*state >> 32) * bound) >> 32);
}

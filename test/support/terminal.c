#include "terminal.h"

#include <stdio.h>
#include <string.h>

static int type_byte(void *user)
{
    terminal *t = user;
    t->asked++;
    return *t->typing ? (uint8_t)*t->typing++ : S100_SERIAL_NOTHING;
}

static void print_byte(void *user, uint8_t byte)
{
    terminal *t = user;
    t->last_byte = byte;
    t->last_edge = s100_edges(t->bus);
    if ((byte & 0x7F) == 0 || t->length == TERMINAL_CAPACITY - 1)
        return;
    t->printed[t->length++] = (char)(byte & 0x7F);
    if (t->awaited && t->length >= strlen(t->awaited) &&
        strcmp(t->printed + t->length - strlen(t->awaited), t->awaited) == 0)
        s100_stop(t->bus);
}

void terminal_connect(terminal *t, s100_card *serial, unsigned channel, bool lossless, const char *typing)
{
    *t = (terminal){.bus = s100_card_bus(serial), .typing = typing};
    const s100_serial_config config = {
        .input = type_byte, .output = print_byte, .user = t, .lossless = lossless};
    s100_serial_connect(serial, channel, &config);
}

bool terminal_await(terminal *t, const char *text, uint64_t max_clocks)
{
    t->awaited = text;
    const bool came = s100_run(t->bus, max_clocks) == S100_STOPPED;
    t->awaited = NULL;
    if (!came)
        fprintf(stderr, "waited for \"%s\", but the terminal shows:\n%s\n", text, t->printed);
    return came;
}

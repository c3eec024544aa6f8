#define _POSIX_C_SOURCE 200809L

#include "capture.h"

#include <stdlib.h>

static FILE *captured;
static char *text;
static size_t length;

FILE *capture_begin(void)
{
    free(text);
    text = NULL;
    captured = open_memstream(&text, &length);
    if (!captured)
        abort();
    return captured;
}

const char *capture_end(void)
{
    fclose(captured);
    return text;
}

FILE *full_file(void)
{
    static char room[16];
    return fmemopen(room, sizeof room, "w");
}

const char *capture_command(const char *command)
{
    FILE *output = popen(command, "r"); /* NOLINT(cert-env33-c): the commands are the tests' own */
    if (!output)
        return NULL;
    FILE *copy = capture_begin();
    for (int byte = fgetc(output); byte != EOF; byte = fgetc(output))
        fputc(byte, copy);
    const char *printed = capture_end();
    return pclose(output) == 0 ? printed : NULL;
}

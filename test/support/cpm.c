#include "cpm.h"

#include "rig.h"

#include <s100/image.h>

#include <stdio.h>
#include <string.h>

enum { BDOS = 0x0005, PROGRAM = 0x0100, SYSTEM_RESET = 0, PRINT_CHARACTER = 2, PRINT_STRING = 9 };
enum { PASSED = 0, FAILED = 1, SKIPPED = 77, LOG_CAPACITY = 16384 };
#define LONGEST_SILENCE UINT64_C(50000000000)

typedef struct printout {
    size_t length;
    char text[LOG_CAPACITY];
} printout;

static void print(printout *log, uint8_t byte)
{
    if (byte == '\0' || byte == '\r' || log->length == LOG_CAPACITY - 1)
        return;
    log->text[log->length++] = (char)byte;
    putchar(byte);
}

static bool run_program(const rig *r, printout *log)
{
    while (s100_run_to(r->bus, BDOS, LONGEST_SILENCE) == S100_OK) {
        const uint8_t function = (uint8_t)rig_register(r, S100_REG_BC);
        const uint16_t de = rig_register(r, S100_REG_DE);
        if (function == SYSTEM_RESET)
            return true;
        if (function == PRINT_CHARACTER)
            print(log, (uint8_t)de);
        for (uint32_t at = de; function == PRINT_STRING && at <= 0xFFFF && rig_peek(r, at) != '$'; at++)
            print(log, rig_peek(r, at));
        fflush(stdout);
    }
    return false;
}

static unsigned occurrences(const char *text, const char *mark)
{
    unsigned count = 0;
    for (text = strstr(text, mark); text; text = strstr(text + 1, mark))
        count++;
    return count;
}

int cpm_exercise(const char *cpu, const char *file, bool edge_by_edge, const char *success, unsigned times)
{
    const char *path = test_software(file);
    if (!path)
        return SKIPPED;
    rig r = rig_open("%s ram,size=64K", cpu);
    s100_force_edges(r.bus, edge_by_edge);
    /* 0000H calls the BDOS to end the program. 0005H jumps to a RET, whose address marks the top of memory.
     */
    rig_poke(&r, 0x0000, "0E 00 00 00 00 C3 00 FE");
    rig_poke(&r, 0xFE00, "C9");

    printout log = {0};
    const bool ended = s100_load_file(r.bus, path, PROGRAM) == S100_OK &&
                       s100_cpu_set(r.bus, S100_REG_PC, PROGRAM) == S100_OK && run_program(&r, &log);
    printf("\n%s: %s after %llu clocks\n", file, ended ? "ended" : s100_error(r.bus),
           (unsigned long long)s100_clocks(r.bus));
    rig_close(&r);
    return ended && occurrences(log.text, success) == times && !strstr(log.text, "ERROR") ? PASSED : FAILED;
}

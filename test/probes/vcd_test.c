/* Dumps are read back by other people's programs: sigrok-cli, and GTKWave's vcd2fst and fst2vcd. */
#define _POSIX_C_SOURCE 200809L

#include "support/capture.h"
#include "support/rig.h"

#include <s100/kit_cmocka.h>
#include <s100/vcd.h>

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CLOCKS = 60, EDGES = 2 * CLOCKS };

typedef struct recording {
    rig r;
    s100_history *history;
    char path[64];
} recording;

/* A Z80 writes, reads two RAM cards that disagree, reads nothing, and does output. */
static recording record(const char *clock, s100_vcd_config config)
{
    recording made = {.r = rig_open("%s z80 ram,size=8K,waits=1", clock), .path = "/tmp/s100-vcd-XXXXXX"};
    rig_poke(&made.r, 0x1000, "0F");
    s100_plug(made.r.bus, "ram,base=0x1000,size=4K");
    rig_poke(&made.r, 0, "32 00 01 3A 00 10 3A 00 80 D3 10 76");
    config.file = fdopen(mkstemp(made.path), "w");
    s100_probe *vcd = s100_vcd_attach(made.r.bus, &config);
    made.history = s100_history_attach(made.r.bus, &(s100_history_config){.clocks = CLOCKS});
    s100_run(made.r.bus, CLOCKS);
    assert_int_equal(s100_probe_detach(vcd), S100_OK);
    fclose(config.file);
    return made;
}

static const s100_sample *sample_at(const recording *made, size_t edge)
{
    return s100_history_sample(made->history, EDGES - edge);
}

static const char *read_back(const recording *made, const char *commands)
{
    char command[512];
    snprintf(command, sizeof command, "f=%s; %s; status=$?; rm -f $f $f.fst; exit $status", made->path,
             commands);
    const char *printed = capture_command(command);
    assert_non_null(printed);
    return printed;
}

static s100_line line_named(const char *name)
{
    char spaced[32];
    snprintf(spaced, sizeof spaced, "%s", name);
    if (s100_line_find(spaced) == S100_NO_LINE && strchr(spaced, '_'))
        *strchr(spaced, '_') = ' ';
    return s100_line_find(spaced);
}

static bool wire_is_high(const s100_sample *sample, const char *name)
{
    if (strncmp(name, "BS", 2) == 0)
        return strcmp(name, s100_state_name(sample->state)) == 0;
    assert_true(line_named(name) != S100_NO_LINE);
    return s100_has(sample->lines, line_named(name));
}

static void sigrok_shows_every_channel_and_edge(void **state)
{
    (void)state;
    recording made = record("", (s100_vcd_config){.bits = true});
    /* An edge is 125 ns, so this leaves a sample for each, after one for the start. */
    const char *text =
        read_back(&made, "sigrok-cli -I vcd:downsample=125 -i $f -O bits:width=1000 | tr -d ' '");
    unsigned channels = 0;
    for (const char *line = text; *line; line = strchr(line, '\n') + 1) {
        char name[32];
        char bits[EDGES + 10];
        if (sscanf(line, "%31[^:\n]:%129[01]", name, bits) != 2)
            continue;
        assert_int_equal(strlen(bits), 1 + EDGES);
        for (size_t edge = 1; edge <= EDGES; edge++)
            assert_int_equal(bits[edge] == '1', wire_is_high(sample_at(&made, edge), name));
        channels++;
    }
    assert_int_equal(channels, S100_LINE_COUNT + 5);
    rig_close(&made.r);
}

/* The value of a variable at a time, in a dump that has one change a line. */
static const char *value_in(const char *dump, const char *name, unsigned long long time)
{
    static char value[32];
    char code[16] = "";
    for (const char *line = dump; *line; line = strchr(line, '\n') + 1) {
        char first[32];
        char second[32];
        if (sscanf(line, "$var wire %*s %15s %31s", first, second) == 2 && strcmp(second, name) == 0)
            snprintf(code, sizeof code, "%.15s", first);
        else if (line[0] == '#' && strtoull(line + 1, NULL, 10) > time)
            break;
        else if ((sscanf(line, "b%31s %31s", first, second) == 2 ||
                  sscanf(line, "%1[01xz]%31s", first, second) == 2) &&
                 strcmp(second, code) == 0)
            memcpy(value, first, sizeof value);
    }
    assert_true(code[0]);
    return value;
}

static const char *levels_of(const s100_sample *sample, s100_line first, unsigned width)
{
    static char levels[32];
    for (unsigned bit = 0; bit < width; bit++) {
        const s100_line line = first + (s100_line)(width - 1 - bit);
        const int driven = s100_has(sample->contended, line) ? 2 : s100_has(sample->lines, line);
        levels[bit] = "01xz"[s100_has(sample->floating, line) ? 3 : driven];
    }
    levels[width] = '\0';
    return levels;
}

static void gtkwave_keeps_vectors_floating_lines_contention_and_times(void **state)
{
    (void)state;
    recording made = record("clock=2106000", (s100_vcd_config){0});
    const char *dump = read_back(&made, "vcd2fst $f $f.fst >/dev/null && fst2vcd $f.fst");
    assert_non_null(strstr(dump, "\t1ns\n"));
    bool contention = false;
    for (size_t edge = 1; edge <= EDGES; edge++) {
        const s100_sample *sample = sample_at(&made, edge);
        const unsigned long long time = (unsigned long long)((double)edge * 1e9 / 4212000 + 0.5);
        assert_string_equal(value_in(dump, "A", time), levels_of(sample, S100_A0, 24));
        assert_string_equal(value_in(dump, "DO", time), levels_of(sample, S100_DO0, 8));
        assert_string_equal(value_in(dump, "DI", time), levels_of(sample, S100_DI0, 8));
        assert_string_equal(value_in(dump, "pSTVAL_n", time), levels_of(sample, S100_PSTVAL, 1));
        assert_string_equal(value_in(dump, "RDY", time), levels_of(sample, S100_RDY, 1));
        assert_string_equal(value_in(dump, "phi2", time), edge % 2 ? "0" : "1");
        assert_string_equal(value_in(dump, "phi2", time - 1), edge % 2 ? "1" : "0");
        contention = contention || strchr(value_in(dump, "DI", time), 'x');
    }
    assert_true(contention);
    rig_close(&made.r);
}

static void times_do_not_drift_in_a_second_at_an_awkward_rate(void **state)
{
    (void)state;
    rig r = rig_open("clock=2106000 z80 ram,size=64K");
    s100_run(r.bus, 2106000 - 1);
    s100_probe *vcd =
        s100_vcd_attach(r.bus, &(s100_vcd_config){.file = capture_begin(), .lines = s100_pin(S100_PHI2)});
    s100_run(r.bus, 1);
    s100_probe_detach(vcd);
    assert_string_equal(strstr(capture_end(), "$var"),
                        "$var wire 1 Bw phi2 $end\n$upscope $end\n$enddefinitions $end\n"
                        "#999999525\n$dumpvars\n1Bw\n$end\n#999999763\n0Bw\n#1000000000\n1Bw\n#1000000237\n");
    rig_close(&r);
}

static void names_follow_the_era_and_are_safe_and_unique(void **state)
{
    (void)state;
    rig r = rig_open("ram,size=64K");
    s100_vcd_attach(r.bus, &(s100_vcd_config){.file = capture_begin(), .bits = true});
    s100_plug(r.bus, "i8080");
    s100_run(r.bus, 1);
    rig_close(&r);
    const char *dump = capture_end();
    assert_true(strstr(dump, " phi1 ") && strstr(dump, " sSTACK ") && strstr(dump, " SLAVE_CLR_n "));
    assert_true(!strstr(dump, "pSTVAL") && !strstr(dump, "ERROR"));
    for (const char *line = strstr(dump, "$var"); line; line = strstr(line + 1, "$var")) {
        char name[32];
        char declaration[48];
        assert_int_equal(sscanf(line, "$var wire 1 %*s %31[A-Za-z0-9_]", name), 1);
        snprintf(declaration, sizeof declaration, " %s $end", name);
        assert_true(strstr(dump, declaration) > line && strstr(dump, declaration) < strchr(line, '\n'));
    }
}

static void time_runs_on_when_a_snapshot_turns_the_bus_back(void **state)
{
    (void)state;
    rig r = rig_open("z80 ram,size=4K");
    size_t size = 0;
    uint8_t *start = rig_snapshot(&r, &size);
    s100_vcd_attach(r.bus, &(s100_vcd_config){.file = capture_begin()});
    s100_run(r.bus, 4);
    assert_int_equal(s100_restore(r.bus, start, size), S100_OK);
    s100_run(r.bus, 4);
    rig_close(&r);
    free(start);
    unsigned long expected = 0;
    for (const char *time = strchr(capture_end(), '#'); time; time = strchr(time + 1, '#'), expected += 125)
        assert_int_equal(strtoul(time + 1, NULL, 10), expected);
    assert_int_equal(expected, 18 * 125);
}

static void a_full_disk_stops_the_run_and_is_reported(void **state)
{
    (void)state;
    rig r = rig_open("z80 ram,size=64K");
    for (uint64_t clocks = 1; clocks <= 100000; clocks *= 100000) {
        FILE *file = full_file();
        s100_probe *vcd = s100_vcd_attach(r.bus, &(s100_vcd_config){.file = file});
        assert_int_equal(s100_run(r.bus, clocks), clocks > 1 ? S100_STOPPED : S100_OK);
        assert_int_equal(s100_probe_detach(vcd), S100_ERROR_FILE);
        assert_non_null(strstr(s100_error(r.bus), "cannot write the VCD file"));
        fclose(file);
    }
    assert_null(s100_vcd_attach(r.bus, &(s100_vcd_config){0}));
    assert_null(s100_vcd_attach(NULL, NULL));
    rig_close(&r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sigrok_shows_every_channel_and_edge),
        cmocka_unit_test(gtkwave_keeps_vectors_floating_lines_contention_and_times),
        cmocka_unit_test(times_do_not_drift_in_a_second_at_an_awkward_rate),
        cmocka_unit_test(names_follow_the_era_and_are_safe_and_unique),
        cmocka_unit_test(time_runs_on_when_a_snapshot_turns_the_bus_back),
        cmocka_unit_test(a_full_disk_stops_the_run_and_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

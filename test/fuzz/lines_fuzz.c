/* Any lines at any time, at every built-in card, with or without probes watching. No card may crash, hang or
 * reach a state that it cannot save. */
#include "machines.h"

#include <s100/kit.h>

#include <stdio.h>

typedef struct vandal {
    s100_pins pins, levels;
} vandal;

static void react(void *state, const s100_moment *at, s100_outputs *out)
{
    (void)at;
    const vandal *v = state;
    out->low = out->high = s100_group(0);
    s100_drive(out, v->pins, v->levels);
}

static const s100_card_type vandal_type = {.name = "vandal", .react = react};

/* One card with nothing else, so that no master holds lines low; or a whole machine. */
static s100_bus *victim(uint64_t choice)
{
    if (choice & 1)
        return busy_machine(choice / 2);
    size_t types = 0;
    while (s100_builtin_card(types))
        types++;
    assert(types > 0);
    s100_bus *bus = modest_bus();
    const char *name = s100_builtin_card(choice / 2 % types)->name;
    if (!s100_plug(bus, "%s", name))
        s100_plug(bus, "%s,size=1K", name);
    return bus;
}

static void meddle(vandal *v, input *in, uint64_t how)
{
    const s100_pins one = s100_pin((s100_line)(take(in, 1) % S100_LINE_COUNT));
    switch (how) {
    case 0:
        v->pins = s100_or(v->pins, one);
        v->levels = s100_xor(v->levels, one);
        break;
    case 1:
        v->pins = s100_without(v->pins, one);
        break;
    case 2: /* the start of a proper cycle, which chance would seldom spell */
        v->pins.transfer |= S100_ADDRESS_BITS | S100_DO_BITS | S100_STATUS_BITS | S100_STROBE_BITS;
        v->levels.transfer = take(in, 4) | s100_encode_status((s100_cycle_kind)(take(in, 1) % 8)) |
                             S100_BIT(S100_PWR) | S100_BIT(S100_PSYNC) | S100_BIT(S100_PSTVAL);
        break;
    default:
        v->pins = (s100_pins){take(in, 8), take(in, 4) & (S100_BIT(S100_LINE_COUNT) - 1)};
        v->levels = (s100_pins){take(in, 8), take(in, 4)};
    }
    v->pins = s100_without(v->pins, S100_PINS(S100_PHI2, S100_CLOCK));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    vandal v = {0};
    s100_bus *bus = victim(take(&in, 1));
    s100_card *card = s100_plug_type(bus, &vandal_type, &v, NULL);

    FILE *sink = take(&in, 1) % 4 == 1 ? fopen("/dev/null", "w") : NULL;
    const s100_bench *bench = sink ? s100_bench_attach(bus, NULL) : NULL;
    if (sink) {
        s100_trace_attach(bus, &(s100_trace_config){.file = sink});
        s100_vcd_attach(bus, &(s100_vcd_config){.file = sink});
    }

    while (in.left > 0) {
        const uint64_t action = take(&in, 1);
        meddle(&v, &in, action % 4);
        s100_card_touch(card);
        if (action & 4)
            s100_step(bus);
        if (action & 8)
            s100_run(bus, action >> 4);
    }

    size_t snapshot_size = 0;
    assert(s100_save(bus, NULL, 0, &snapshot_size) == S100_OK);
    if (bench) {
        s100_bench_report(bench, sink);
        s100_wave_write(bench->history, sink, &(s100_wave_config){.format = S100_WAVE_SVG, .clocks = 8});
    }
    s100_bus_destroy(bus);
    if (sink)
        fclose(sink);
    return 0;
}

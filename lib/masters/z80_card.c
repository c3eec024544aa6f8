/* The z80 card: a Z80 as the permanent master. Its clock is phi2 inverted. */
#include "masters/buffers.h"
#include "masters/ribbon.h"
#include "masters/z80_signals.h"

#include <string.h>

enum { PINS_IEEE, PINS_CROMEMCO };

#define ADDRESS_AND_DATA (S100_ADDRESS_BITS | S100_DO_BITS)

/* A kind of whole cycle, with all that never differs filled in. */
typedef struct whole_cycle {
    s100_cycle cycle;
    uint64_t edges_to_sync, edges;
} whole_cycle;

typedef struct z80_card z80_card;
typedef void edge_handler(z80_card *cpu, const s100_moment *at, s100_outputs *out);

struct z80_card {
    z80 chip;
    bus_buffers buffers;
    ribbon panel;
    bool makes_mwrt, error_is_nmi;
    uint32_t upper_address; /* A16-A23 as cards see them */
    s100_card *card;
    s100_shortcut *shortcut;
    whole_cycle whole[Z80_EXTEND];
    uint64_t levels[Z80_PHASES];
    uint8_t states[Z80_PHASES];
    edge_handler *handlers[Z80_PHASES];
    uint64_t ordinary_clock; /* phi2's bit, unless reset or the panel makes its edges unusual */
};

static CPU_APART void drive(const z80_card *cpu, s100_pins now, s100_outputs *out)
{
    const z80 *chip = &cpu->chip;
    const uint64_t data = cpu->panel.feeding ? cpu->panel.data : chip->data_out;
    const uint64_t halt = z80_halted(chip) ? S100_BIT(S100_SHLTA) : 0;
    buffers_drive(&cpu->buffers, cpu->levels[chip->phase] | chip->address | data << S100_DO0 | halt, now,
                  out);
    out->state = (s100_bus_state)cpu->states[chip->phase];
    out->at_rest = z80_at_rest(chip) && s100_has(now, S100_RESET) && !cpu->panel.feeding;
    out->next_fetch = out->at_rest && z80_about_to_fetch(chip) ? chip->reg.pc : S100_NO_FETCH;
}

/* The little of drive that a clock edge needs: the phase's lines, others that moved, and the rest kept. */
CPU_INLINE void drive_phase(const z80_card *cpu, uint64_t moved, uint64_t kept, s100_outputs *out)
{
    buffers_change(out, cpu->levels[cpu->chip.phase] | moved, kept);
    out->state = (s100_bus_state)cpu->states[cpu->chip.phase];
}

static void connect_mwrt(z80_card *cpu)
{
    cpu->buffers.always &= ~S100_BIT(S100_MWRT);
    if (cpu->makes_mwrt && !cpu->panel.attached)
        cpu->buffers.always |= S100_BIT(S100_MWRT);
}

static void start(void *state, s100_outputs *out)
{
    connect_mwrt(state);
    drive(state, (s100_pins){UINT64_MAX, UINT64_MAX}, out);
}

static bool nmi_input(const z80_card *cpu, s100_pins lines)
{
    return s100_asserted(lines, S100_NMI) || (cpu->error_is_nmi && s100_asserted(lines, S100_ERROR));
}

/* All but an ordinary clock edge. */
static CPU_APART void react_slowly(z80_card *cpu, const s100_moment *at, s100_outputs *out)
{
    if (s100_changed(at, S100_PHI2)) {
        const uint8_t data = cpu->panel.feeding ? cpu->panel.data : s100_di(at->now);
        z80_tick(&cpu->chip, z80_inputs_from(at->now), data, !s100_has(at->now, S100_PHI2));
    } else if (nmi_input(cpu, at->now) && !nmi_input(cpu, at->before)) {
        z80_nmi(&cpu->chip);
    }
    cpu->ordinary_clock = s100_asserted(at->now, S100_RESET) || cpu->panel.feeding ? 0 : S100_BIT(S100_PHI2);
    connect_mwrt(cpu);
    drive(cpu, at->now, out);
}

CPU_INLINE void end_cycle(z80_card *cpu, s100_outputs *out)
{
    z80 *chip = &cpu->chip;
    s100_z80_end_cycle(chip);
    drive_phase(cpu, z80_halted(chip) ? S100_BIT(S100_SHLTA) : 0, ADDRESS_AND_DATA | S100_BIT(S100_MWRT),
                out);
    out->at_rest = z80_at_rest(chip);
    if (z80_about_to_fetch(chip))
        out->next_fetch = chip->reg.pc;
}

CPU_INLINE void ordinary_edge(z80_card *cpu, z80_action action, s100_pins now, s100_outputs *out)
{
    const uint64_t steady = S100_BIT(S100_SHLTA) | S100_BIT(S100_MWRT);
    const z80 *chip = &cpu->chip;
    switch (z80_act(&cpu->chip, action, z80_inputs_from(now), s100_di(now))) {
    case Z80_NOTHING:
        drive_phase(cpu, 0, steady | ADDRESS_AND_DATA, out);
        break;
    case Z80_BEGAN_CYCLE:
        out->at_rest = false;
        out->next_fetch = S100_NO_FETCH;
        drive_phase(cpu, chip->address | (uint64_t)chip->data_out << S100_DO0, steady, out);
        break;
    case Z80_NEW_ADDRESS:
        drive_phase(cpu, chip->address, steady | S100_DO_BITS, out);
        break;
    case Z80_ENDED_CYCLE:
        end_cycle(cpu, out);
        break;
    case Z80_FREED:
        drive(cpu, now, out);
        break;
    }
}

/* A copy of ordinary_edge for each action, so that an edge pays only for what it does. */
#define EDGE_HANDLER(name, action)                                            \
    static void name(z80_card *cpu, const s100_moment *at, s100_outputs *out) \
    {                                                                         \
        ordinary_edge(cpu, action, at->now, out);                             \
    }
EDGE_HANDLER(go_on, Z80_GO_ON)
EDGE_HANDLER(test_wait, Z80_TEST_WAIT)
EDGE_HANDLER(take_opcode, Z80_TAKE_OPCODE)
EDGE_HANDLER(start_t3, Z80_START_T3)
EDGE_HANDLER(start_state, Z80_START_STATE)
EDGE_HANDLER(take_data, Z80_TAKE_DATA)
EDGE_HANDLER(finish, Z80_FINISH)
EDGE_HANDLER(count_state, Z80_COUNT_STATE)
EDGE_HANDLER(test_busrq, Z80_TEST_BUSRQ)

static edge_handler *const edge_handlers[] = {go_on,     test_wait, take_opcode, start_t3,  start_state,
                                              take_data, finish,    count_state, test_busrq};

static void react(void *state, const s100_moment *at, s100_outputs *out)
{
    z80_card *cpu = state;
    if (CPU_RARELY(!((at->before.transfer ^ at->now.transfer) & cpu->ordinary_clock)))
        react_slowly(cpu, at, out);
    else
        cpu->handlers[cpu->chip.phase](cpu, at, out);
}

static bool take_cycle(void *host, const z80_cycle *cycle, uint8_t *data)
{
    z80_card *cpu = host;
    s100_shortcut *shortcut = cpu->shortcut;
    if (CPU_RARELY(!z80_cycle_fits(shortcut, cycle)))
        return false;
    if (cycle->kind >= Z80_EXTEND) {
        shortcut->edge += 2 * (uint64_t)cycle->data;
        return true;
    }
    whole_cycle *whole = &cpu->whole[cycle->kind];
    whole->cycle.sync = shortcut->edge + whole->edges_to_sync;
    whole->cycle.address = cpu->upper_address | cycle->address;
    whole->cycle.data = cycle->data;
    if (CPU_RARELY(!s100_shortcut_cycle(shortcut, &whole->cycle)))
        return false;
    *data = whole->cycle.data;
    shortcut->edge += whole->edges + 2 * (uint64_t)whole->cycle.waits;
    return true;
}

static void run_ahead(void *state, s100_shortcut *shortcut)
{
    z80_card *cpu = state;
    z80 *chip = &cpu->chip;
    const unsigned inputs = z80_inputs_from(shortcut->lines);
    const uint8_t bank = (uint8_t)(cpu->upper_address >> 16);
    cpu->shortcut = shortcut;
    do {
        const s100_memory_map *map = s100_shortcut_map(shortcut, bank);
        if (!map && (chip->reg.pc != shortcut->stop_at || !z80_about_to_fetch(chip))) {
            s100_z80_run_cycles_to(chip, inputs, take_cycle, cpu, shortcut->stop_at);
            return;
        }
        if (map && shortcut->horizon > shortcut->edge) {
            const cpu_memory memory = {map->read, map->write, map->waits};
            const uint64_t clocks = (shortcut->horizon - shortcut->edge) / 2;
            shortcut->edge +=
                2 * s100_z80_run_instructions(chip, inputs, &memory, clocks, shortcut->stop_at, -1);
        }
        if (chip->reg.pc == shortcut->stop_at && z80_about_to_fetch(chip))
            return;
    } while (s100_z80_run_cycles(chip, inputs, take_cycle, cpu));
}

static void resume(void *state, uint64_t edge, s100_outputs *out)
{
    const z80_card *cpu = state;
    (void)edge;
    drive(cpu, cpu->shortcut->lines, out);
}

static bool get_register(void *state, s100_register which, uint16_t *value)
{
    return s100_z80_get(&((z80_card *)state)->chip, which, value);
}

static s100_status set_register(void *state, s100_register which, uint16_t value)
{
    z80_card *cpu = state;
    return z80_set_register(cpu->card, &cpu->chip, which, value);
}

static const s100_key keys[] = {
    {.name = "pins",
     .kind = S100_KEY_CHOICE,
     .choices = "ieee|cromemco",
     .help = "whose meanings the pins have"},
    {.name = "error", .kind = S100_KEY_CHOICE, .choices = "off|nmi", .help = "whether ERROR* reaches NMI"},
    {.name = "mwrt", .kind = S100_KEY_SWITCH, .fallback = 1, .help = "make MWRT, unless a front panel does"},
    {0}};

static s100_status create(void *state, s100_card *card, const s100_settings *settings)
{
    z80_card *cpu = state;
    const s100_era era = s100_setting(settings, "pins") == PINS_CROMEMCO ? S100_ERA_CROMEMCO : S100_ERA_IEEE;
    cpu->card = card;
    cpu->buffers = buffers_for(era);
    cpu->makes_mwrt = s100_setting(settings, "mwrt");
    cpu->error_is_nmi = s100_setting(settings, "error");
    cpu->upper_address = era == S100_ERA_IEEE ? 0 : 0xFF0000;
    for (unsigned phase = 0; phase < Z80_PHASES; phase++) {
        cpu->levels[phase] = s100_z80_bus_levels((uint8_t)phase, era);
        cpu->handlers[phase] = edge_handlers[z80_action_after((uint8_t)phase)];
        cpu->states[phase] = (uint8_t)s100_z80_bus_state((uint8_t)phase);
    }
    for (unsigned kind = 0; kind < Z80_EXTEND; kind++) {
        const z80_cycle cycle = {.kind = (uint8_t)kind};
        const s100_cycle first = z80_bus_cycle(&cycle, 0, 0);
        cpu->whole[kind] = (whole_cycle){first, first.sync, 2 * (uint64_t)z80_cycle_clocks(&cycle)};
    }
    s100_z80_power_on(&cpu->chip);

    s100_card_follow_clock(card, true);
    buffers_wake(card);
    s100_card_wake_on(card, S100_WHEN_ALWAYS, S100_PINS(S100_NMI, S100_RESET));
    s100_card_rely_on(card, era == S100_ERA_IEEE ? S100_PSTVAL : S100_PHI1);
    if (cpu->error_is_nmi) {
        s100_card_wake_on(card, S100_WHEN_ALWAYS, S100_PINS(S100_ERROR));
        s100_card_rely_on(card, S100_ERROR);
    }
    return s100_card_be_master(card, era, 4000000, S100_MAX_SLOTS);
}

static void describe(void *state, s100_fields *fields)
{
    z80_card *cpu = state;
    s100_z80_describe(&cpu->chip, fields);
    if (s100_fields_for(fields) == S100_LOADING)
        cpu->ordinary_clock = 0;
}

static void *connector(void *state, const char *name)
{
    return strcmp(name, RIBBON_CONNECTOR) == 0 ? &((z80_card *)state)->panel : NULL;
}

static const s100_host host = {
    .run_ahead = run_ahead, .resume = resume, .get_register = get_register, .set_register = set_register};

const s100_card_type s100_z80_type = {.name = "z80",
                                      .summary = "Z80 CPU card, the permanent master",
                                      .keys = keys,
                                      .state_size = sizeof(z80_card),
                                      .create = create,
                                      .start = start,
                                      .react = react,
                                      .describe = describe,
                                      .connector = connector,
                                      .host = &host};

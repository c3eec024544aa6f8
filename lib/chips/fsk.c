#include "chips/fsk.h"

enum { TICKS_PER_SLOW_BIT = 16, TICKS_PER_FAST_BIT = 4 };

bool s100_fsk_modulate(s100_fsk_modulator *modulator, bool fast, bool data)
{
    const unsigned phase = modulator->phase;
    if (phase % (fast ? TICKS_PER_FAST_BIT : TICKS_PER_SLOW_BIT) == 0)
        modulator->bit = data;
    modulator->phase = (uint8_t)((phase + 1) % TICKS_PER_SLOW_BIT);

    const unsigned half_cycle = (fast ? 2U : 1U) * (modulator->bit ? 1U : 2U);
    const bool changes = phase % half_cycle == 0;
    modulator->level = modulator->level != changes;
    return changes;
}

void s100_fsk_describe_modulator(s100_fsk_modulator *modulator, s100_fields *fields)
{
    S100_FIELD(fields, "phase", modulator->phase, TICKS_PER_SLOW_BIT - 1);
    S100_FIELD(fields, "bit", modulator->bit, 1);
    S100_FIELD(fields, "level", modulator->level, 1);
}

/* The demodulator measures in half cycles of the high tone, of which this is the nominal length. */
enum { UNIT = 4096 };
enum { PULL_RANGE = UNIT / 4, LOCK_RANGE = UNIT / 5, LOOP_DIVISOR = 32 };
enum { LOCK_CONFIDENCE = 48, DOUBT = 12 };
enum { FULL_VOTE = 6 };
/* Longer than any interval of a signal, and short enough to keep the arithmetic in range. */
enum { SILENCE_MICROSECONDS = 5000 };

static int32_t clamp(int32_t value, int32_t low, int32_t high)
{
    if (value < low)
        return low;
    return value > high ? high : value;
}

static int32_t pull_of(const s100_fsk_demodulator *demodulator)
{
    const int32_t pull = demodulator->pull;
    return clamp(pull > INT16_MAX ? pull - (UINT16_MAX + 1) : pull, -PULL_RANGE, PULL_RANGE);
}

/* The phase-locked loop. It follows the tape's speed while the intervals fit the tones, and drifts back to
 * its centre while they do not. Returns whether the interval belongs to the low tone. */
static bool track(s100_fsk_demodulator *demodulator, int32_t length)
{
    int32_t pull = pull_of(demodulator);
    const int32_t half_cycle = UNIT + pull;
    const bool low_tone = 2 * length > 3 * half_cycle;
    const bool plausible = 2 * length > half_cycle && 3 * length < 8 * half_cycle;

    if (plausible)
        pull += (length - (low_tone ? 2 : 1) * half_cycle) / LOOP_DIVISOR;
    else
        pull -= pull / 8;
    pull = clamp(pull, -PULL_RANGE, PULL_RANGE);
    demodulator->pull = (uint16_t)pull;

    const bool fits = plausible && pull > -LOCK_RANGE && pull < LOCK_RANGE;
    const int32_t confidence =
        clamp(demodulator->confidence + (fits ? 1 : -DOUBT), 0, S100_FSK_FULL_CONFIDENCE);
    demodulator->confidence = (uint8_t)confidence;
    demodulator->locked = confidence >= (demodulator->locked ? 1 : LOCK_CONFIDENCE);
    return low_tone;
}

/* A carrier does not show which of its changes are bit boundaries. The first 0 does. */
static s100_fsk_bit fast_bit(s100_fsk_demodulator *demodulator, bool low_tone)
{
    const bool first_half = !low_tone && demodulator->phase == 0;
    demodulator->phase = first_half;
    if (first_half)
        return S100_FSK_NO_BIT;
    return low_tone ? S100_FSK_ZERO : S100_FSK_ONE;
}

/* A change of tone counts once it has lasted a few intervals. It then marks a bit boundary, and each bit is
 * taken half a bit after its boundary. */
static s100_fsk_bit slow_bit(s100_fsk_demodulator *demodulator, bool low_tone)
{
    enum { MIDDLE = TICKS_PER_SLOW_BIT / 2 };
    const int32_t vote = clamp(demodulator->tone + (low_tone ? 2 : -1), 0, FULL_VOTE);
    demodulator->tone = (uint8_t)vote;
    if (vote == (demodulator->space ? 0 : FULL_VOTE)) {
        demodulator->space = !demodulator->space;
        demodulator->phase = 0;
        return S100_FSK_NO_BIT;
    }

    const unsigned before = demodulator->phase;
    const unsigned after = before + (low_tone ? 2U : 1U);
    demodulator->phase = (uint8_t)(after % TICKS_PER_SLOW_BIT);
    if (before >= MIDDLE || after < MIDDLE)
        return S100_FSK_NO_BIT;
    return demodulator->space ? S100_FSK_ZERO : S100_FSK_ONE;
}

s100_fsk_bit s100_fsk_demodulate(s100_fsk_demodulator *demodulator, bool fast, uint32_t microseconds)
{
    if (microseconds >= SILENCE_MICROSECONDS) {
        *demodulator = (s100_fsk_demodulator){0};
        return S100_FSK_NO_BIT;
    }
    const uint64_t half_cycles_a_second = fast ? S100_FSK_TICK_HZ / 2 : S100_FSK_TICK_HZ;
    const bool low_tone = track(demodulator, (int32_t)(microseconds * half_cycles_a_second * UNIT / 1000000));
    return fast ? fast_bit(demodulator, low_tone) : slow_bit(demodulator, low_tone);
}

bool s100_fsk_in_sync(const s100_fsk_demodulator *demodulator, uint64_t microseconds)
{
    return demodulator->locked && microseconds < SILENCE_MICROSECONDS;
}

void s100_fsk_describe_demodulator(s100_fsk_demodulator *demodulator, s100_fields *fields)
{
    S100_FIELD(fields, "pull", demodulator->pull, UINT16_MAX);
    S100_FIELD(fields, "confidence", demodulator->confidence, S100_FSK_FULL_CONFIDENCE);
    S100_FIELD(fields, "locked", demodulator->locked, 1);
    S100_FIELD(fields, "phase", demodulator->phase, TICKS_PER_SLOW_BIT - 1);
    S100_FIELD(fields, "tone", demodulator->tone, FULL_VOTE);
    S100_FIELD(fields, "space", demodulator->space, 1);
}

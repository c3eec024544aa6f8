/* Any samples, at any rate: stretches of tone, and floats of any bit pattern between them. */
#include "fuzz.h"

enum { ROOM = 8192 };

static size_t take_samples(input *in, float samples[ROOM])
{
    size_t count = 0;
    while (in->left > 0 && count < ROOM) {
        const uint64_t half_cycles = take(in, 1);
        if (half_cycles == 0) {
            const uint32_t bits = (uint32_t)take(in, 4);
            memcpy(&samples[count++], &bits, sizeof bits);
            continue;
        }
        const uint64_t width = 1 + take(in, 1) % 16;
        const float level = (float)take(in, 1) / 128 - 1;
        for (uint64_t i = 0; i < half_cycles * width && count < ROOM; i++)
            samples[count++] = i / width % 2 ? level : -level;
    }
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    const unsigned channels = (unsigned)take(&in, 1) % (S100_MAX_TAPE_CHANNELS + 1) + 1;
    const uint32_t rate = (uint32_t)take(&in, 1) * 1600;
    static float samples[ROOM];
    const size_t frames = take_samples(&in, samples) / channels;
    if (frames == 0)
        return 0;

    /* A block of the exact size, so that the sanitizer sees a read past either end. */
    float *exact = malloc(frames * channels * sizeof *exact);
    memcpy(exact, samples, frames * channels * sizeof *exact);
    s100_bus *bus = modest_bus();
    const s100_tape *tape = s100_tape_from_samples(bus, exact, frames, channels, rate);

    size_t count = 0;
    const uint32_t *intervals = s100_tape_intervals(tape, &count);
    uint64_t microseconds = 0;
    for (size_t i = 0; i < count; i++)
        microseconds += intervals[i];
    assert(tape ? microseconds <= frames * UINT64_C(1000000) / rate + 1 : *s100_error(bus));

    uint8_t *bytes = NULL;
    s100_tape_to_bytes(tape, &bytes, &count);
    s100_bus_destroy(bus);
    free(exact);
    return 0;
}

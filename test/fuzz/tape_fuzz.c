/* Any bytes must come back from a tape as they went in, and any intervals must be safe to read. */
#include "fuzz.h"

static void bytes_come_back(s100_bus *bus, const input *in, unsigned baud)
{
    uint8_t *bytes = NULL;
    size_t size = 0;
    if (s100_tape_to_bytes(s100_tape_from_bytes(bus, in->next, in->left, baud), &bytes, &size) == S100_OK)
        assert(size == in->left && memcmp(bytes, in->next, size) == 0);
}

/* Each interval is repeated, so that a short input can bring the demodulator into sync. */
static void intervals_are_safe(s100_bus *bus, input *in)
{
    s100_tape *tape = s100_tape_blank(bus, 1);
    const uint32_t rate = (uint32_t)take(in, 2);
    while (in->left > 0) {
        const uint64_t times = take(in, 1);
        const uint32_t interval = (uint32_t)(times == 0 ? take(in, 4) : take(in, 1) * 5);
        for (unsigned i = 0; i <= times % 64; i++)
            s100_tape_append(tape, interval);
    }
    uint8_t *bytes = NULL;
    float *samples = NULL;
    size_t count = 0;
    assert(s100_tape_to_bytes(tape, &bytes, &count) == S100_OK);
    if (s100_tape_to_samples(tape, rate, &samples, &count) == S100_OK)
        for (size_t i = 0; i < count; i++)
            assert(samples[i] >= -1 && samples[i] <= 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    s100_bus *bus = modest_bus();
    const uint64_t choice = take(&in, 1);
    if (choice & 1)
        intervals_are_safe(bus, &in);
    else
        bytes_come_back(bus, &in, choice & 2 ? 300 : 1200);
    s100_bus_destroy(bus);
    return 0;
}

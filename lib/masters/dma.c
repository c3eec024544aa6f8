/* The dma card. */
#include <s100/dma.h>

#include "masters/sequencer.h"

#include <string.h>

enum { MODE_BURST, MODE_SINGLE };
enum { JOB_NONE = 0, JOB_READS = 1, JOB_WRITES = 2, JOB_COPIES = JOB_READS | JOB_WRITES };

typedef struct dma_block {
    uint32_t from, to, length;
    uint8_t job;
} dma_block;

typedef struct dma_card {
    sequencer engine;
    dma_block block;
    uint32_t done;   /* bytes of the block */
    bool holds_byte; /* a copy has read the next one */
    bool in_flight;  /* the engine has a cycle of ours */

    bool single;
    dma_block preset;
    uint64_t preset_edge;
    uint8_t buffer[S100_DMA_MAX_LENGTH];
} dma_card;

static const s100_key keys[] = {
    {.name = "mode",
     .kind = S100_KEY_CHOICE,
     .choices = "burst|single",
     .help = "keep the bus for the block, or for one cycle"},
    SEQUENCER_KEYS,
    {.name = "from",
     .kind = S100_KEY_HEX,
     .max = S100_ADDRESS_BITS,
     .help = "source of a copy that it makes by itself"},
    {.name = "to", .kind = S100_KEY_HEX, .max = S100_ADDRESS_BITS, .help = "its destination"},
    {.name = "length",
     .kind = S100_KEY_SIZE,
     .max = S100_DMA_MAX_LENGTH,
     .help = "its length; 0 for no such copy"},
    {.name = "start", .kind = S100_KEY_NUMBER, .max = UINT32_MAX, .help = "the clock at which it begins"},
    {0}};

static s100_status check_block(s100_card *card, uint32_t from, uint32_t to, size_t length)
{
    if (length < 1 || length > S100_DMA_MAX_LENGTH)
        return s100_fail(s100_card_bus(card), S100_ERROR_INPUT, "dma: a block has 1 to %d bytes",
                         S100_DMA_MAX_LENGTH);
    if ((from > to ? from : to) > S100_ADDRESS_BITS + 1 - length)
        return s100_fail(s100_card_bus(card), S100_ERROR_INPUT, "dma: the block runs past FFFFFFH");
    return S100_OK;
}

static s100_status create(void *state, s100_card *card, const s100_settings *settings)
{
    dma_card *dma = state;
    dma->single = s100_setting(settings, "mode") == MODE_SINGLE;
    dma->preset = (dma_block){s100_setting(settings, "from"), s100_setting(settings, "to"),
                              s100_setting(settings, "length"), JOB_COPIES};
    dma->preset_edge = 2 * (uint64_t)s100_setting(settings, "start") + 1;
    s100_sequencer_create(&dma->engine, card, settings, true);
    if (dma->preset.length)
        return check_block(card, dma->preset.from, dma->preset.to, dma->preset.length);
    if (s100_setting_given(settings, "from") || s100_setting_given(settings, "to") ||
        s100_setting_given(settings, "start"))
        return s100_card_fail(card, "from, to and start need a length");
    return S100_OK;
}

static void start(void *state, s100_outputs *out)
{
    dma_card *dma = state;
    (void)out;
    s100_sequencer_start(&dma->engine);
    if (dma->preset.length)
        s100_card_wake_at(dma->engine.card, dma->preset_edge);
}

static void set_block(dma_card *dma, dma_block block)
{
    dma->block = block;
    dma->done = 0;
    dma->holds_byte = dma->in_flight = false;
}

static bool reads_next(const dma_card *dma)
{
    return (dma->block.job & JOB_READS) && !dma->holds_byte;
}

static uint8_t *next_byte(dma_card *dma)
{
    return &dma->buffer[dma->done % S100_DMA_MAX_LENGTH];
}

static void queue_cycle(dma_card *dma)
{
    const bool read = reads_next(dma);
    const uint32_t address = ((read ? dma->block.from : dma->block.to) + dma->done) & S100_ADDRESS_BITS;
    s100_sequencer_queue(&dma->engine, (transfer){.kind = read ? S100_CYCLE_READ : S100_CYCLE_WRITE,
                                                  .address = address,
                                                  .data = read ? 0 : *next_byte(dma)});
    dma->in_flight = true;
}

static void cycle_done(dma_card *dma)
{
    const bool read = reads_next(dma);
    if (read)
        *next_byte(dma) = (uint8_t)dma->engine.result.data;
    dma->in_flight = false;
    dma->holds_byte = read && (dma->block.job & JOB_WRITES);
    if (!dma->holds_byte && ++dma->done >= dma->block.length)
        set_block(dma, (dma_block){.job = JOB_NONE});
}

static bool is_busy(const dma_card *dma)
{
    return dma->block.job != JOB_NONE || s100_sequencer_busy(&dma->engine);
}

static void react(void *state, const s100_moment *at, s100_outputs *out)
{
    dma_card *dma = state;
    sequencer *engine = &dma->engine;
    if (at->timer && is_busy(dma))
        s100_card_wake_at(engine->card, at->edge + 1);
    else if (at->timer && dma->preset.length)
        set_block(dma, dma->preset);
    if (s100_asserted(at->now, S100_RESET)) {
        set_block(dma, (dma_block){.job = JOB_NONE});
        s100_sequencer_reset(engine);
    }
    if (s100_sequencer_advance(engine, at))
        cycle_done(dma);
    if (dma->block.job != JOB_NONE && !dma->in_flight && !(dma->single && s100_sequencer_busy(engine)))
        queue_cycle(dma);
    s100_sequencer_drive(engine, at->now, out);
}

static void describe(void *state, s100_fields *fields)
{
    dma_card *dma = state;
    s100_sequencer_describe(&dma->engine, fields);
    S100_FIELD(fields, "job", dma->block.job, JOB_COPIES);
    S100_FIELD(fields, "from", dma->block.from, S100_ADDRESS_BITS);
    S100_FIELD(fields, "to", dma->block.to, S100_ADDRESS_BITS);
    S100_FIELD(fields, "length", dma->block.length, S100_DMA_MAX_LENGTH);
    S100_FIELD(fields, "done", dma->done, S100_DMA_MAX_LENGTH - 1);
    S100_FIELD(fields, "holds_byte", dma->holds_byte, 1);
    S100_FIELD(fields, "in_flight", dma->in_flight, 1);
    s100_field_array(fields, "buffer", dma->buffer, 1, sizeof dma->buffer, UINT8_MAX);
}

const s100_card_type s100_dma_type = {.name = "dma",
                                      .summary = "temporary master that reads, writes and copies blocks",
                                      .keys = keys,
                                      .state_size = sizeof(dma_card),
                                      .create = create,
                                      .start = start,
                                      .react = react,
                                      .describe = describe};

static s100_status begin_block(s100_card *card, dma_block block, size_t length, const uint8_t *bytes)
{
    dma_card *dma = s100_card_state(card, &s100_dma_type);
    if (!dma || check_block(card, block.from, block.to, length) != S100_OK)
        return S100_ERROR_INPUT;
    s100_bus *bus = s100_card_bus(card);
    if (block.job == JOB_WRITES && !bytes)
        return s100_fail(bus, S100_ERROR_INPUT, "s100_dma_write needs bytes");
    if (is_busy(dma))
        return s100_fail(bus, S100_ERROR_BUSY, "%s: the last block is not finished", s100_card_label(card));
    s100_lines(bus); /* powers the bus on first, as that would abandon the block */
    if (bytes)
        memmove(dma->buffer, bytes, length);
    block.length = (uint32_t)length;
    set_block(dma, block);
    return s100_card_touch(card);
}

s100_status s100_dma_read(s100_card *dma, uint32_t from, size_t length)
{
    return begin_block(dma, (dma_block){.from = from, .job = JOB_READS}, length, NULL);
}

s100_status s100_dma_write(s100_card *dma, uint32_t to, const uint8_t *bytes, size_t length)
{
    return begin_block(dma, (dma_block){.to = to, .job = JOB_WRITES}, length, bytes);
}

s100_status s100_dma_copy(s100_card *dma, uint32_t from, uint32_t to, size_t length)
{
    return begin_block(dma, (dma_block){.from = from, .to = to, .job = JOB_COPIES}, length, NULL);
}

bool s100_dma_busy(s100_card *dma)
{
    const dma_card *state = s100_card_state(dma, &s100_dma_type);
    return state && is_busy(state);
}

const uint8_t *s100_dma_bytes(s100_card *dma)
{
    const dma_card *state = s100_card_state(dma, &s100_dma_type);
    return state ? state->buffer : NULL;
}

/* Bytes on their way between the Sorcerer and the caller: queues going in, listeners coming out. */
#ifndef S100_SORCERER_STREAMS_H
#define S100_SORCERER_STREAMS_H

#include <s100/sorcerer.h>
#include <s100/state.h>

typedef struct byte_queue {
    uint8_t bytes[S100_SORCERER_QUEUE_SIZE];
    uint16_t first, count;
} byte_queue;

static inline size_t queue_room(const byte_queue *queue)
{
    return sizeof queue->bytes - queue->count;
}

static inline void queue_add(byte_queue *queue, uint8_t byte)
{
    queue->bytes[((size_t)queue->first + queue->count++) % sizeof queue->bytes] = byte;
}

static inline uint8_t queue_front(const byte_queue *queue)
{
    return queue->bytes[queue->first];
}

/* What has left the queue leaves no trace in a snapshot. */
static inline void queue_drop(byte_queue *queue)
{
    queue->bytes[queue->first] = 0;
    queue->first = --queue->count ? (uint16_t)((queue->first + 1U) % sizeof queue->bytes) : 0;
}

static inline void queue_describe(byte_queue *queue, s100_fields *fields, uint8_t max)
{
    s100_field_array(fields, "queue", queue->bytes, 1, sizeof queue->bytes, max);
    S100_FIELD(fields, "queue_first", queue->first, sizeof queue->bytes - 1);
    S100_FIELD(fields, "queue_count", queue->count, sizeof queue->bytes);
}

typedef struct stream_listener {
    s100_sorcerer_listener *hear;
    void *user;
} stream_listener;

static inline void stream_tell(const stream_listener *listener, uint8_t byte)
{
    if (listener->hear)
        listener->hear(listener->user, byte);
}

#endif

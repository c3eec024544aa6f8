/* The General Instrument AY-3-1015 UART. Its two halves have a clock each, at 16 times the bit rate. */
#ifndef S100_CHIPS_AY31015_H
#define S100_CHIPS_AY31015_H

#include <s100/state.h>

enum { AY31015_CLOCKS_A_BIT = 16 };

/* The control word. A character has 5 bits and the number in AY31015_LENGTH. */
enum { AY31015_LENGTH = 0x03, AY31015_TWO_STOP_BITS = 0x04, AY31015_EVEN = 0x08, AY31015_NO_PARITY = 0x10 };

/* The status word. */
enum {
    AY31015_TBMT = 0x01,
    AY31015_DAV = 0x02,
    AY31015_OVERRUN = 0x04,
    AY31015_FRAMING_ERROR = 0x08,
    AY31015_PARITY_ERROR = 0x10
};

/* All zero is a chip that has just been reset. */
typedef struct ay31015 {
    uint8_t control;

    uint8_t holding;
    bool holding_full;
    uint16_t sending; /* the frame, start bit lowest */
    uint8_t sent_clocks, frame_clocks;

    bool input_was_space;
    uint8_t received_clocks; /* since the start bit began; 0 while waiting for one */
    uint16_t receiving;
    uint8_t received;
    uint8_t flags; /* the receiver's part of the status word */
} ay31015;

/* Clears all but the control word. */
void s100_ay31015_reset(ay31015 *uart);
void s100_ay31015_set_control(ay31015 *uart, uint8_t control);
void s100_ay31015_write(ay31015 *uart, uint8_t byte);
/* Also clears DAV. */
uint8_t s100_ay31015_read(ay31015 *uart);

void s100_ay31015_clock_transmitter(ay31015 *uart);
void s100_ay31015_clock_receiver(ay31015 *uart, bool mark);

void s100_ay31015_describe(ay31015 *uart, s100_fields *fields);

static inline uint8_t ay31015_status(const ay31015 *uart)
{
    return (uint8_t)(uart->flags | (uart->holding_full ? 0 : AY31015_TBMT));
}

/* The serial output. */
static inline bool ay31015_mark(const ay31015 *uart)
{
    return !uart->frame_clocks || ((uart->sending >> (uart->sent_clocks / AY31015_CLOCKS_A_BIT)) & 1);
}

static inline bool ay31015_transmitting(const ay31015 *uart)
{
    return uart->holding_full || uart->frame_clocks;
}

/* Whether clocks would change nothing, as long as the input is at mark. */
static inline bool ay31015_idle(const ay31015 *uart)
{
    return !ay31015_transmitting(uart) && !uart->received_clocks && !uart->input_was_space;
}

#endif

#include "chips/ay31015.h"

enum { CONTROL_BITS = 0x1F, STATUS_BITS = 0x1F, HALF_A_BIT = AY31015_CLOCKS_A_BIT / 2 };

static unsigned data_bits(const ay31015 *uart)
{
    return 5U + (uart->control & AY31015_LENGTH);
}

static unsigned data_of(const ay31015 *uart, unsigned bits)
{
    return bits & ((1U << data_bits(uart)) - 1);
}

static bool has_parity(const ay31015 *uart)
{
    return !(uart->control & AY31015_NO_PARITY);
}

/* The start bit is bit 0. */
static unsigned first_stop_bit(const ay31015 *uart)
{
    return 1 + data_bits(uart) + has_parity(uart);
}

static unsigned parity_bit(const ay31015 *uart, unsigned data)
{
    unsigned parity = !(uart->control & AY31015_EVEN);
    for (; data; data >>= 1)
        parity ^= data & 1;
    return parity;
}

static unsigned stop_clocks(const ay31015 *uart)
{
    if (!(uart->control & AY31015_TWO_STOP_BITS))
        return AY31015_CLOCKS_A_BIT;
    return data_bits(uart) == 5 ? 3 * HALF_A_BIT : 2 * AY31015_CLOCKS_A_BIT;
}

void s100_ay31015_reset(ay31015 *uart)
{
    *uart = (ay31015){.control = uart->control};
}

void s100_ay31015_set_control(ay31015 *uart, uint8_t control)
{
    uart->control = control & CONTROL_BITS;
}

void s100_ay31015_write(ay31015 *uart, uint8_t byte)
{
    uart->holding = byte;
    uart->holding_full = true;
}

uint8_t s100_ay31015_read(ay31015 *uart)
{
    uart->flags &= (uint8_t)~AY31015_DAV;
    return uart->received;
}

void s100_ay31015_clock_transmitter(ay31015 *uart)
{
    if (uart->frame_clocks && ++uart->sent_clocks < uart->frame_clocks)
        return;
    uart->sent_clocks = uart->frame_clocks = 0;
    if (!uart->holding_full)
        return;

    const unsigned data = data_of(uart, uart->holding);
    const unsigned parity = has_parity(uart) ? parity_bit(uart, data) << data_bits(uart) : 0;
    uart->sending = (uint16_t)((data | parity) << 1 | 0xFFFFU << first_stop_bit(uart));
    uart->frame_clocks = (uint8_t)(first_stop_bit(uart) * AY31015_CLOCKS_A_BIT + stop_clocks(uart));
    uart->holding_full = false;
}

/* A character that overruns replaces the one before, and each is judged afresh. */
static void finish_character(ay31015 *uart, bool stop_bit)
{
    const unsigned data = data_of(uart, uart->receiving >> 1U);
    const unsigned parity = ((unsigned)uart->receiving >> (1 + data_bits(uart))) & 1U;
    const bool bad_parity = has_parity(uart) && parity != parity_bit(uart, data);
    uart->flags = (uint8_t)(AY31015_DAV | ((uart->flags & AY31015_DAV) ? AY31015_OVERRUN : 0) |
                            (stop_bit ? 0 : AY31015_FRAMING_ERROR) | (bad_parity ? AY31015_PARITY_ERROR : 0));
    uart->received = (uint8_t)data;
}

void s100_ay31015_clock_receiver(ay31015 *uart, bool mark)
{
    const bool falls = !mark && !uart->input_was_space;
    uart->input_was_space = !mark;
    if (!uart->received_clocks && !falls)
        return;
    if (++uart->received_clocks % AY31015_CLOCKS_A_BIT != HALF_A_BIT)
        return;

    const unsigned bit = uart->received_clocks / AY31015_CLOCKS_A_BIT;
    const bool false_start = bit == 0 && mark;
    if (!false_start && bit < first_stop_bit(uart)) {
        uart->receiving |= (uint16_t)(mark << bit);
        return;
    }
    if (!false_start)
        finish_character(uart, mark);
    uart->received_clocks = 0;
    uart->receiving = 0;
}

void s100_ay31015_describe(ay31015 *uart, s100_fields *fields)
{
    S100_FIELD(fields, "control", uart->control, CONTROL_BITS);
    S100_FIELD(fields, "holding", uart->holding, UINT8_MAX);
    S100_FIELD(fields, "holding_full", uart->holding_full, 1);
    S100_FIELD(fields, "sending", uart->sending, UINT16_MAX);
    S100_FIELD(fields, "sent_clocks", uart->sent_clocks, UINT8_MAX);
    S100_FIELD(fields, "frame_clocks", uart->frame_clocks, UINT8_MAX);
    S100_FIELD(fields, "input_was_space", uart->input_was_space, 1);
    S100_FIELD(fields, "received_clocks", uart->received_clocks, UINT8_MAX);
    S100_FIELD(fields, "receiving", uart->receiving, UINT16_MAX);
    S100_FIELD(fields, "received", uart->received, UINT8_MAX);
    S100_FIELD(fields, "flags", uart->flags, STATUS_BITS);
}

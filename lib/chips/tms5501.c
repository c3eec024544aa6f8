/* The serial side of the TI TMS 5501, with its registers in the order that Cromemco's cards give them. */
#include "chips/uart.h"

enum { RATE = 0, COMMAND = 2, INTERRUPTS = 3 };
enum { OVERRUN = 0x02, LINE_IDLE = 0x04, PENDING = 0x20, BYTE_WAITING = 0x40, ROOM_TO_SEND = 0x80 };
enum { RESET = 0x01, ANSWER_ACKNOWLEDGE = 0x08, HIGH_BAUD = 0x10 };
enum { RECEIVED_REQUEST = 0x10, SENT_REQUEST = 0x20, RST_4 = 0xE7, RST_5 = 0xEF, NO_REQUEST = 0xFF };
enum { ONE_STOP_BIT = 0x80, RATE_COUNT = 7 };

/* The highest rate bit that is set wins. */
static uint32_t baud_of(const uart *chip)
{
    static const uint16_t rates[RATE_COUNT] = {110, 150, 300, 1200, 2400, 4800, 9600};
    for (unsigned bit = RATE_COUNT; bit-- > 0;)
        if ((chip->control >> bit) & 1)
            return rates[bit] * ((chip->command & HIGH_BAUD) ? 8U : 1U);
    return 0;
}

static bool set_rate(uart *chip, uint32_t baud)
{
    for (unsigned choice = 0; choice < 2 * RATE_COUNT; choice++) {
        chip->control = (uint8_t)(ONE_STOP_BIT | 1U << (choice % RATE_COUNT));
        chip->command = choice < RATE_COUNT ? 0 : HIGH_BAUD;
        if (baud_of(chip) == baud)
            return true;
    }
    return false;
}

bool s100_tms5501_has_rate(uint32_t baud)
{
    uart chip = {0};
    return set_rate(&chip, baud);
}

static void power_on(uart *chip, bool preset, uint32_t baud)
{
    *chip = (uart){.requests = SENT_REQUEST};
    if (preset)
        set_rate(chip, baud);
}

static bool interrupting(const uart *chip)
{
    return (chip->requests & chip->mask) != 0;
}

static bool interrupts_on_receive(const uart *chip)
{
    return (chip->mask & RECEIVED_REQUEST) != 0;
}

bool s100_tms5501_answers_acknowledge(const uart *chip)
{
    return (chip->command & ANSWER_ACKNOWLEDGE) && interrupting(chip);
}

uint8_t s100_tms5501_acknowledge(uart *chip)
{
    if (!interrupting(chip))
        return NO_REQUEST;
    const bool received = (chip->requests & chip->mask & RECEIVED_REQUEST) != 0;
    chip->requests &= (uint8_t) ~(received ? RECEIVED_REQUEST : SENT_REQUEST);
    return received ? RST_4 : RST_5;
}

static uint8_t read_register(uart *chip, unsigned reg)
{
    if (reg == UART_STATUS) {
        const int status = LINE_IDLE | (chip->overrun ? OVERRUN : 0) | (interrupting(chip) ? PENDING : 0) |
                           (chip->received_full ? BYTE_WAITING : 0) | (chip->holding_full ? 0 : ROOM_TO_SEND);
        chip->overrun = false;
        return (uint8_t)status;
    }
    if (reg == UART_DATA) {
        chip->received_full = false;
        return chip->received;
    }
    return reg == INTERRUPTS ? s100_tms5501_acknowledge(chip) : 0xFF;
}

static bool write_register(uart *chip, unsigned reg, uint8_t value)
{
    if (reg == RATE)
        chip->control = value;
    else if (reg == UART_DATA)
        uart_hold(chip, value);
    else if (reg == COMMAND)
        chip->command = value & (uint8_t)~RESET;
    else
        chip->mask = value;

    const bool reset = reg == COMMAND && (value & RESET);
    if (reset) {
        uart_clear(chip);
        chip->requests = SENT_REQUEST;
    }
    return reset;
}

static uart_format format(const uart *chip, uint32_t baud)
{
    (void)baud;
    return (uart_format){.sixteenths = 16 * baud_of(chip),
                         .data_mask = 0xFF,
                         .bits = (chip->control & ONE_STOP_BIT) ? 10 : 11};
}

/* In an overrun it is the old character that is lost. */
static void receive(uart *chip, uint8_t byte)
{
    chip->overrun = chip->overrun || chip->received_full;
    chip->received = byte;
    chip->received_full = true;
    chip->requests |= RECEIVED_REQUEST;
}

static void begin_sending(uart *chip)
{
    uart_begin_sending(chip);
    chip->requests |= SENT_REQUEST;
}

const uart_model s100_tms5501 = {.power_on = power_on,
                                 .read = read_register,
                                 .write = write_register,
                                 .format = format,
                                 .receive = receive,
                                 .begin_sending = begin_sending,
                                 .interrupting = interrupting,
                                 .interrupts_on_receive = interrupts_on_receive};

/* The 94 signal pins as a value: one bit a pin, holding its wire level or its membership of a set.
 *
 *     s100_pins lines = s100_lines(bus);
 *     if (s100_asserted(lines, S100_PWR))                  // pWR* is low
 *         printf("%02X to %06X\n", s100_do(lines), s100_address(lines));
 *
 * Names are aliases of pins: S100_ERROR and S100_SSTACK are both pin 98, with opposite active levels.
 */
#ifndef S100_PINS_H
#define S100_PINS_H

#include <s100/base.h>

S100_BEGIN_C

/* Parts of an s100_line's value. The low seven bits number its bit in s100_pins. */
enum { S100_LINE_INDEX = 0x7F, S100_ACTIVE_LOW = 0x80, S100_OLDER_NAME = 0x100, S100_LINE_COUNT = 94 };

/* clang-format off */
typedef enum s100_line {
    S100_NO_LINE = -1,
    S100_A0, S100_A1, S100_A2, S100_A3, S100_A4, S100_A5, S100_A6, S100_A7,
    S100_A8, S100_A9, S100_A10, S100_A11, S100_A12, S100_A13, S100_A14, S100_A15,
    S100_A16, S100_A17, S100_A18, S100_A19, S100_A20, S100_A21, S100_A22, S100_A23,
    S100_DO0, S100_DO1, S100_DO2, S100_DO3, S100_DO4, S100_DO5, S100_DO6, S100_DO7,
    S100_DI0, S100_DI1, S100_DI2, S100_DI3, S100_DI4, S100_DI5, S100_DI6, S100_DI7,
    /* Status, in the order of the 8080's status byte. */
    S100_SINTA     = 40,
    S100_SWO       = 41 | S100_ACTIVE_LOW,
    S100_ERROR     = 42 | S100_ACTIVE_LOW,  S100_SSTACK  = 42 | S100_OLDER_NAME,
    S100_SHLTA     = 43,
    S100_SOUT      = 44,
    S100_SM1       = 45,
    S100_SINP      = 46,
    S100_SMEMR     = 47,
    S100_PHI2      = 48,
    S100_PSTVAL    = 49 | S100_ACTIVE_LOW,  S100_PHI1    = 49 | S100_OLDER_NAME,
    S100_PSYNC     = 50,
    S100_PDBIN     = 51,
    S100_PWR       = 52 | S100_ACTIVE_LOW,
    S100_MWRT      = 53,
    S100_RDY       = 54,
    S100_XRDY      = 55,
    S100_SXTRQ     = 56 | S100_ACTIVE_LOW,
    S100_SIXTN     = 57 | S100_ACTIVE_LOW,
    S100_PHANTOM   = 58 | S100_ACTIVE_LOW,
    S100_PHLDA     = 59,
    S100_PWAIT     = 60,                    /* pin 27, reserved by IEEE 696 */
    S100_MREQ      = 61 | S100_ACTIVE_LOW,  /* pin 65, left to makers by IEEE 696 */
    S100_RFSH      = 62 | S100_ACTIVE_LOW,  /* pin 66, likewise */
    S100_CLOCK     = 63,
    /* The utility word. */
    S100_VI0       = 64 | S100_ACTIVE_LOW, S100_VI1, S100_VI2, S100_VI3, S100_VI4, S100_VI5, S100_VI6, S100_VI7,
    S100_TMA0      = 72 | S100_ACTIVE_LOW, S100_TMA1, S100_TMA2, S100_TMA3,
    S100_ADSB      = 76 | S100_ACTIVE_LOW,
    S100_DODSB     = 77 | S100_ACTIVE_LOW,
    S100_SDSB      = 78 | S100_ACTIVE_LOW,
    S100_CDSB      = 79 | S100_ACTIVE_LOW,
    S100_INT       = 80 | S100_ACTIVE_LOW,
    S100_NMI       = 81 | S100_ACTIVE_LOW,
    S100_HOLD      = 82 | S100_ACTIVE_LOW,
    S100_RESET     = 83 | S100_ACTIVE_LOW,
    S100_SLAVE_CLR = 84 | S100_ACTIVE_LOW,
    S100_POC       = 85 | S100_ACTIVE_LOW,
    S100_PWRFAIL   = 86 | S100_ACTIVE_LOW,
    /* Altair lines, on pins that IEEE 696 reserves or grounds. */
    S100_PINTE     = 87,
    S100_UNPROT    = 88,
    S100_SS        = 89,
    S100_SSW_DSB   = 90 | S100_ACTIVE_LOW,
    S100_PS        = 91 | S100_ACTIVE_LOW,
    S100_PROT      = 92,
    S100_RUN       = 93
} s100_line;
/* clang-format on */

typedef struct s100_pins {
    uint64_t transfer; /* S100_A0 to S100_CLOCK: all that moves in a bus cycle */
    uint64_t utility;  /* S100_VI0 onwards: interrupts, bus exchange, reset */
} s100_pins;

/* A line's bit within its own word, and the groups of the transfer word. */
#define S100_BIT(line) (UINT64_C(1) << ((unsigned)(line)&63U))
#define S100_ADDRESS_BITS UINT64_C(0xFFFFFF)
#define S100_DO_BITS (UINT64_C(0xFF) << S100_DO0)
#define S100_DI_BITS (UINT64_C(0xFF) << S100_DI0)
#define S100_STATUS_BITS ((UINT64_C(0xFF) << S100_SINTA) & ~S100_BIT(S100_SSTACK))
#define S100_STROBE_BITS (S100_BIT(S100_PDBIN) | S100_BIT(S100_PWR) | S100_BIT(S100_MWRT))

/* The set of the lines listed: S100_PINS(S100_PDBIN, S100_RESET). */
#define S100_PINS(...) s100_pins_of(__VA_ARGS__, S100_NO_LINE)
S100_API s100_pins s100_pins_of(int first, ...);

/* The set of one line. */
static inline s100_pins s100_pin(s100_line line)
{
    const bool utility = ((unsigned)line & 64U) != 0;
    const s100_pins set = {utility ? 0 : S100_BIT(line), utility ? S100_BIT(line) : 0};
    return set;
}

/* The set of some bits of the transfer word: s100_group(S100_DO_BITS). */
static inline s100_pins s100_group(uint64_t transfer_bits)
{
    const s100_pins set = {transfer_bits, 0};
    return set;
}

static inline s100_pins s100_or(s100_pins a, s100_pins b)
{
    const s100_pins set = {a.transfer | b.transfer, a.utility | b.utility};
    return set;
}

static inline s100_pins s100_and(s100_pins a, s100_pins b)
{
    const s100_pins set = {a.transfer & b.transfer, a.utility & b.utility};
    return set;
}

static inline s100_pins s100_xor(s100_pins a, s100_pins b)
{
    const s100_pins set = {a.transfer ^ b.transfer, a.utility ^ b.utility};
    return set;
}

static inline s100_pins s100_without(s100_pins a, s100_pins b)
{
    const s100_pins set = {a.transfer & ~b.transfer, a.utility & ~b.utility};
    return set;
}

static inline bool s100_any(s100_pins set)
{
    return (set.transfer | set.utility) != 0;
}

/* Whether a line's bit is set: it is high, or it is in the set. */
static inline bool s100_has(s100_pins pins, s100_line line)
{
    return ((((unsigned)line & 64U) ? pins.utility : pins.transfer) & S100_BIT(line)) != 0;
}

/* Whether a line is at the active level of the name given. */
static inline bool s100_asserted(s100_pins lines, s100_line line)
{
    return line != S100_NO_LINE && s100_has(lines, line) != (((unsigned)line & S100_ACTIVE_LOW) != 0);
}

static inline uint32_t s100_address(s100_pins lines)
{
    return (uint32_t)(lines.transfer & S100_ADDRESS_BITS);
}

static inline uint8_t s100_do(s100_pins lines)
{
    return (uint8_t)(lines.transfer >> S100_DO0);
}

static inline uint8_t s100_di(s100_pins lines)
{
    return (uint8_t)(lines.transfer >> S100_DI0);
}

/* Whether any of pDBIN, pWR* and MWRT is asserted. */
static inline bool s100_strobed(s100_pins lines)
{
    return (lines.transfer & S100_STROBE_BITS) != S100_BIT(S100_PWR);
}

typedef enum s100_cycle_kind {
    S100_CYCLE_IDLE,
    S100_CYCLE_FETCH,
    S100_CYCLE_READ,
    S100_CYCLE_WRITE,
    S100_CYCLE_INPUT,
    S100_CYCLE_OUTPUT,
    S100_CYCLE_INTA,
    S100_CYCLE_HALT,
    S100_CYCLE_ILLEGAL /* the status lines spell none of the above */
} s100_cycle_kind;

S100_API s100_cycle_kind s100_decode_status(s100_pins lines);
/* The levels of S100_STATUS_BITS that announce a kind of cycle. */
S100_API uint64_t s100_encode_status(s100_cycle_kind kind);
/* "fetch", "read", "write", "input", "output", "inta", "halt", "idle" or "illegal". */
S100_API const char *s100_cycle_name(s100_cycle_kind kind);

/* A row of the pin table. The library owns it. */
typedef struct s100_line_info {
    const char *name;        /* "pWR*" */
    const char *other_names; /* other spellings, parted by spaces; may be empty */
    s100_line line;
    uint8_t pin; /* 1 to 100 */
    char source; /* 'M' a master, 'S' a slave, 'B' a bus utility */
    bool open_collector;
} s100_line_info;

/* NULL if there is no such line. A bare index below S100_LINE_COUNT gives the pin's IEEE 696 row. */
S100_API const s100_line_info *s100_line_describe(int line);

/* By any of its names, in any case, with or without "*" or "_n"; or by pin: "86", "pin86". */
S100_API s100_line s100_line_find(const char *name);

S100_END_C

#endif

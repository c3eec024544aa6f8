/* The pin table, and the status code. */
#include <s100/pins.h>

#include "bus/text.h"

#include <stdarg.h>
#include <string.h>

#define MASTER(line, pin, name, others)     \
    {                                       \
        name, others, line, pin, 'M', false \
    }
#define SLAVE(line, pin, name, others)      \
    {                                       \
        name, others, line, pin, 'S', false \
    }
#define UTILITY(line, pin, name, others)    \
    {                                       \
        name, others, line, pin, 'B', false \
    }
#define PULLED(source, line, pin, name, others) \
    {                                           \
        name, others, line, pin, source, true   \
    }
#define A(n, pin) MASTER(S100_A##n, pin, "A" #n, "")
#define DO(n, pin) MASTER(S100_DO##n, pin, "DO" #n, "ED" #n)
#define DI(n, pin) SLAVE(S100_DI##n, pin, "DI" #n, "OD" #n)
#define VI(n) PULLED('S', S100_VI##n, 4 + (n), "VI" #n "*", "")
#define TMA(n, pin) PULLED('M', S100_TMA##n, pin, "TMA" #n "*", "DMA" #n "*")

/* In the order of the lines' indices; then the older names that change a pin's meaning. */
/* clang-format off */
static const s100_line_info lines[] = {
    A(0, 79), A(1, 80), A(2, 81), A(3, 31), A(4, 30), A(5, 29), A(6, 82), A(7, 83),
    A(8, 84), A(9, 34), A(10, 37), A(11, 87), A(12, 33), A(13, 85), A(14, 86), A(15, 32),
    A(16, 16), A(17, 17), A(18, 15), A(19, 59), A(20, 61), A(21, 62), A(22, 63), A(23, 64),
    DO(0, 36), DO(1, 35), DO(2, 88), DO(3, 89), DO(4, 38), DO(5, 39), DO(6, 40), DO(7, 90),
    DI(0, 95), DI(1, 94), DI(2, 41), DI(3, 42), DI(4, 91), DI(5, 92), DI(6, 93), DI(7, 43),
    MASTER(S100_SINTA, 96, "sINTA", ""),
    MASTER(S100_SWO, 97, "sWO*", ""),
    PULLED('S', S100_ERROR, 98, "ERROR*", ""),
    MASTER(S100_SHLTA, 48, "sHLTA", ""),
    MASTER(S100_SOUT, 45, "sOUT", ""),
    MASTER(S100_SM1, 44, "sM1", ""),
    MASTER(S100_SINP, 46, "sINP", ""),
    MASTER(S100_SMEMR, 47, "sMEMR", ""),
    UTILITY(S100_PHI2, 24, "phi2", "phi \xCF\x86" "2 \xCE\xA6" "2 \xCE\xA6"),
    MASTER(S100_PSTVAL, 25, "pSTVAL*", ""),
    MASTER(S100_PSYNC, 76, "pSYNC", ""),
    MASTER(S100_PDBIN, 78, "pDBIN", ""),
    MASTER(S100_PWR, 77, "pWR*", ""),
    UTILITY(S100_MWRT, 68, "MWRT", "MWRITE"),
    PULLED('S', S100_RDY, 72, "RDY", "PRDY"),
    SLAVE(S100_XRDY, 3, "XRDY", ""),
    MASTER(S100_SXTRQ, 58, "sXTRQ*", ""),
    PULLED('S', S100_SIXTN, 60, "SIXTN*", ""),
    PULLED('S', S100_PHANTOM, 67, "PHANTOM*", "MEMDSBL* MDSBL*"),
    MASTER(S100_PHLDA, 26, "pHLDA", ""),
    MASTER(S100_PWAIT, 27, "pWAIT", ""),
    MASTER(S100_MREQ, 65, "MREQ*", ""),
    MASTER(S100_RFSH, 66, "RFSH*", ""),
    UTILITY(S100_CLOCK, 49, "CLOCK", ""),
    VI(0), VI(1), VI(2), VI(3), VI(4), VI(5), VI(6), VI(7),
    TMA(0, 55), TMA(1, 56), TMA(2, 57), TMA(3, 14),
    PULLED('M', S100_ADSB, 22, "ADSB*", "ADD_DSB*"),
    PULLED('M', S100_DODSB, 23, "DODSB*", "DO_DSB*"),
    PULLED('M', S100_SDSB, 18, "SDSB*", "STAT_DSB*"),
    PULLED('M', S100_CDSB, 19, "CDSB*", "C/C_DSB* CCDSBL*"),
    PULLED('S', S100_INT, 73, "INT*", "PINT*"),
    PULLED('S', S100_NMI, 12, "NMI*", ""),
    PULLED('M', S100_HOLD, 74, "HOLD*", "PHOLD*"),
    PULLED('B', S100_RESET, 75, "RESET*", "PRESET*"),
    PULLED('B', S100_SLAVE_CLR, 54, "SLAVE_CLR*", "EXT_CLR*"),
    UTILITY(S100_POC, 99, "POC*", ""),
    UTILITY(S100_PWRFAIL, 13, "PWRFAIL*", ""),
    MASTER(S100_PINTE, 28, "pINTE", ""),
    UTILITY(S100_UNPROT, 20, "UNPROT", ""),
    UTILITY(S100_SS, 21, "SS", ""),
    UTILITY(S100_SSW_DSB, 53, "SSW_DSB*", "SSWI*"),
    SLAVE(S100_PS, 69, "PS*", ""),
    UTILITY(S100_PROT, 70, "PROT", ""),
    UTILITY(S100_RUN, 71, "RUN", ""),

    MASTER(S100_SSTACK, 98, "sSTACK", ""),
    UTILITY(S100_PHI1, 25, "phi1", "\xCF\x86" "1 \xCE\xA6" "1"),
};
/* clang-format on */

enum { ROW_COUNT = sizeof lines / sizeof lines[0] };

const s100_line_info *s100_line_describe(int line)
{
    if (line >= 0 && line < S100_LINE_COUNT)
        return &lines[line];
    for (size_t row = 0; row < ROW_COUNT; row++)
        if ((int)lines[row].line == line)
            return &lines[row];
    return NULL;
}

static bool is_decoration(char c)
{
    return c == '*' || c == '_' || c == ' ' || c == '-';
}

static bool same_name(const char *ours, size_t our_length, const char *theirs, size_t their_length)
{
    size_t i = 0;
    size_t j = 0;
    for (;; i++, j++) {
        while (i < our_length && is_decoration(ours[i]))
            i++;
        while (j < their_length && is_decoration(theirs[j]))
            j++;
        if (i == our_length || j == their_length)
            return i == our_length && j == their_length;
        if (text_lower(ours[i]) != text_lower(theirs[j]))
            return false;
    }
}

static bool goes_by(const s100_line_info *info, const char *name, size_t length)
{
    for (const char *other = info->other_names; *other; other += strspn(other, " ")) {
        const size_t other_length = strcspn(other, " ");
        if (same_name(other, other_length, name, length))
            return true;
        other += other_length;
    }
    return same_name(info->name, strlen(info->name), name, length);
}

s100_line s100_line_find(const char *name)
{
    if (!name)
        return S100_NO_LINE;
    size_t length = strlen(name);
    if (length > 2 && text_same(name + length - 2, "_n"))
        length -= 2;

    uint64_t pin = 0;
    const char *digits = text_starts_with(name, "pin") ? name + 3 : name;
    const bool by_pin = digits[strspn(digits, " 0123456789")] == '\0' && s100_parse_number(digits, &pin);
    for (size_t row = 0; row < ROW_COUNT; row++)
        if (by_pin ? lines[row].pin == pin : goes_by(&lines[row], name, length))
            return lines[row].line;
    return S100_NO_LINE;
}

s100_pins s100_pins_of(int first, ...)
{
    s100_pins set = {0, 0};
    va_list rest;
    va_start(rest, first);
    for (int line = first; line != S100_NO_LINE; line = va_arg(rest, int))
        set = s100_or(set, s100_pin((s100_line)line));
    va_end(rest);
    return set;
}

#define NOT_WRITING S100_BIT(S100_SWO)

static const struct {
    const char *name;
    uint64_t levels;
    uint64_t either; /* lines that masters disagree on */
} statuses[] = {
    [S100_CYCLE_IDLE] = {"idle", NOT_WRITING, 0},
    [S100_CYCLE_FETCH] = {"fetch", NOT_WRITING | S100_BIT(S100_SMEMR) | S100_BIT(S100_SM1), 0},
    [S100_CYCLE_READ] = {"read", NOT_WRITING | S100_BIT(S100_SMEMR), 0},
    [S100_CYCLE_WRITE] = {"write", 0, 0},
    [S100_CYCLE_INPUT] = {"input", NOT_WRITING | S100_BIT(S100_SINP), 0},
    [S100_CYCLE_OUTPUT] = {"output", S100_BIT(S100_SOUT), 0},
    /* An 8080 that an interrupt wakes from a halt leaves sHLTA high. */
    [S100_CYCLE_INTA] = {"inta", NOT_WRITING | S100_BIT(S100_SINTA) | S100_BIT(S100_SM1),
                         S100_BIT(S100_SM1) | S100_BIT(S100_SHLTA)},
    [S100_CYCLE_HALT] = {"halt", NOT_WRITING | S100_BIT(S100_SHLTA),
                         S100_BIT(S100_SMEMR) | S100_BIT(S100_SM1)},
    [S100_CYCLE_ILLEGAL] = {"illegal", S100_BIT(S100_SINP) | S100_BIT(S100_SOUT), 0},
};

s100_cycle_kind s100_decode_status(s100_pins levels)
{
    unsigned kind = S100_CYCLE_IDLE;
    while (kind < S100_CYCLE_ILLEGAL &&
           ((levels.transfer ^ statuses[kind].levels) & S100_STATUS_BITS & ~statuses[kind].either))
        kind++;
    return (s100_cycle_kind)kind;
}

static unsigned known_kind(s100_cycle_kind kind)
{
    return (unsigned)kind < S100_CYCLE_ILLEGAL ? (unsigned)kind : S100_CYCLE_ILLEGAL;
}

uint64_t s100_encode_status(s100_cycle_kind kind)
{
    return statuses[known_kind(kind)].levels;
}

const char *s100_cycle_name(s100_cycle_kind kind)
{
    return statuses[known_kind(kind)].name;
}

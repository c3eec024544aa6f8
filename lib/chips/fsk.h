/* The Sorcerer's tape interface: between the UART's levels and the tape's two tones.
 *
 *     baud   a 1                     a 0
 *     1200   one cycle of 1200 Hz    half a cycle of 600 Hz
 *      300   8 cycles of 2400 Hz     4 cycles of 1200 Hz
 *
 * The level changes at every bit boundary, so only the spacing of changes matters. A zeroed struct is ready
 * for use. "fast" selects 1200 baud, and may change at any time.
 *
 * Assumed: the loop's gain and range, and how soon it counts as locked. The manual gives none of them.
 */
#ifndef S100_CHIPS_FSK_H
#define S100_CHIPS_FSK_H

#include <s100/state.h>

/* The modulator's clock: the Sorcerer's CPU clock divided by 440 comes within 0.3% of it. */
enum { S100_FSK_TICK_HZ = 4800 };

typedef struct s100_fsk_modulator {
    uint8_t phase; /* ticks, modulo 16; a bit takes 4 at 1200 baud and all 16 at 300 */
    bool bit;      /* the one being sent */
    bool level;
} s100_fsk_modulator;

/* One tick. data is sampled when a bit begins. True if the level changes on this tick. */
bool s100_fsk_modulate(s100_fsk_modulator *modulator, bool fast, bool data);
void s100_fsk_describe_modulator(s100_fsk_modulator *modulator, s100_fields *fields);

enum { S100_FSK_FULL_CONFIDENCE = 96 };

typedef struct s100_fsk_demodulator {
    uint16_t pull;      /* the loop's error, modulo 2^16: how far the tape is from its nominal speed */
    uint8_t confidence; /* rises with each plausible interval, and falls fast with the others */
    bool locked;
    uint8_t phase; /* half cycles of the high tone since the bit began */
    uint8_t tone;  /* at 300 baud, a vote among the last intervals; high for the low tone */
    bool space;    /* the vote's last decision */
} s100_fsk_demodulator;

typedef enum s100_fsk_bit { S100_FSK_ZERO, S100_FSK_ONE, S100_FSK_NO_BIT } s100_fsk_bit;

/* A change of level, so long after the last. Gives a bit for each period of the recovered clock: the UART
 * gets 16 receive clocks with its input at that level. Out of sync the bits are noise. */
s100_fsk_bit s100_fsk_demodulate(s100_fsk_demodulator *demodulator, bool fast, uint32_t microseconds);
/* The sync indicator, so long after the last change of level. The LED is lit while this is false. */
bool s100_fsk_in_sync(const s100_fsk_demodulator *demodulator, uint64_t microseconds);
void s100_fsk_describe_demodulator(s100_fsk_demodulator *demodulator, s100_fields *fields);

#endif

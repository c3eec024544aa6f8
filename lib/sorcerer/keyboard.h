/* The keyboard: 16 lines of 5 keys, and the two RESET keys, which are not in the matrix. */
#ifndef S100_SORCERER_KEYBOARD_H
#define S100_SORCERER_KEYBOARD_H

#include <s100/state.h>

enum { KEYBOARD_LINES = 16, KEYS_A_LINE = 5, KEY_BITS = 0x1F };

/* Keys are numbered five to a line. The RESET keys are kept as a 17th. */
enum { NO_KEY = -1, RESET_LINE = KEYBOARD_LINES, BOTH_RESET_KEYS = 0x03 };

/* The modifiers, as bits of line 0. */
enum { KEY_CTRL = 0x04, KEY_LOCK = 0x08, KEY_SHIFT = 0x10 };

typedef struct keyboard {
    uint8_t down[KEYBOARD_LINES + 1];
} keyboard;

/* How to type one character. */
typedef struct keystroke {
    uint8_t line, key_bit;
    uint8_t hold, lift; /* modifiers */
} keystroke;

int s100_keyboard_find(const char *name);
void s100_keyboard_set(keyboard *keys, int key, bool down);
/* For any code below 80H. */
keystroke s100_keyboard_stroke(uint8_t character);
void s100_keyboard_describe(keyboard *keys, s100_fields *fields);

static inline bool keyboard_resetting(const keyboard *keys)
{
    return (keys->down[RESET_LINE] & BOTH_RESET_KEYS) == BOTH_RESET_KEYS;
}

#endif

#include "sorcerer/keyboard.h"

#include <string.h>

enum { KEY_COUNT = (KEYBOARD_LINES + 1) * KEYS_A_LINE, CONTROL_CODE_BITS = 0x1F };

/* clang-format off */
static const char names[KEY_COUNT][sizeof "LINEFEED"] = {
    "STOP",   "GRAPHIC", "CTRL",     "LOCK", "SHIFT",
    "CLEAR",  "REPEAT",  "SPACE",    "SKIP", "ESC",
    "X",      "Z",       "A",        "Q",    "1",
    "C",      "D",       "S",        "W",    "2",
    "F",      "R",       "E",        "4",    "3",
    "B",      "V",       "G",        "T",    "5",
    "M",      "N",       "H",        "Y",    "6",
    "K",      "I",       "J",        "U",    "7",
    ",",      "L",       "O",        "9",    "8",
    "/",      ".",       ";",        "P",    "0",
    "\\",     "@",       "]",        "[",    ":",
    "_",      "RETURN",  "LINEFEED", "^",    "-",
    "KP+",    "KP*",     "KP/",      "KP-",  "",
    "KP0",    "KP1",     "KP4",      "KP8",  "KP7",
    "KP.",    "KP2",     "KP5",      "KP6",  "KP9",
    "",       "",        "",         "KP=",  "KP3",
    "RESET1", "RESET2",  "",         "",     ""};

/* What the main keys give without and with SHIFT, in the same order. */
static const char plain_codes[] =
    "\0\0\0\0\0" "\f\0 \v\033" "xzaq1" "cdsw2" "fre43" "bvgt5" "mnhy6" "kiju7" ",lo98" "/.;p0" "\\@][:" "_\r\n^-";
static const char shifted_codes[] =
    "\0\0\0\0\0" "\0\0\0\t\0" "XZAQ!" "CDSW\"" "FRE$#" "BVGT%" "MNHY&" "KIJU'" "<LO)(" "?>+P0" "|`}{*" "\177\0\0~=";
/* clang-format on */

static bool is_lower(int character)
{
    return character >= 'a' && character <= 'z';
}

static bool is_upper(int character)
{
    return character >= 'A' && character <= 'Z';
}

static bool spells(const char *text, const char *name)
{
    while (*name && (*text == *name || (is_lower(*text) && *text - 'a' + 'A' == *name))) {
        text++;
        name++;
    }
    return !*text && !*name;
}

int s100_keyboard_find(const char *name)
{
    for (int key = 0; key < KEY_COUNT; key++)
        if (*name && spells(name, names[key]))
            return key;
    return NO_KEY;
}

void s100_keyboard_set(keyboard *keys, int key, bool down)
{
    const unsigned bit = 1U << (key % KEYS_A_LINE);
    uint8_t *line = &keys->down[key / KEYS_A_LINE];
    *line = (uint8_t)(down ? *line | bit : *line & ~bit);
}

static bool find_code(const char *codes, int code, keystroke *stroke)
{
    const char *found = code ? memchr(codes, code, sizeof plain_codes - 1) : NULL;
    if (!found)
        return false;
    stroke->line = (uint8_t)((found - codes) / KEYS_A_LINE);
    stroke->key_bit = (uint8_t)(1U << ((found - codes) % KEYS_A_LINE));
    return true;
}

keystroke s100_keyboard_stroke(uint8_t character)
{
    keystroke stroke = {0};
    if (is_upper(character)) {
        find_code(shifted_codes, character, &stroke);
        stroke.hold = KEY_LOCK;
    } else if (find_code(plain_codes, character, &stroke)) {
        stroke.lift = is_lower(character) ? KEY_LOCK : 0;
    } else if (find_code(shifted_codes, character, &stroke)) {
        stroke.hold = KEY_SHIFT;
    } else {
        const int symbol = '@' + (character & CONTROL_CODE_BITS);
        find_code(is_upper(symbol) ? shifted_codes : plain_codes, symbol, &stroke);
        stroke.hold = KEY_CTRL;
    }
    return stroke;
}

void s100_keyboard_describe(keyboard *keys, s100_fields *fields)
{
    s100_field_array(fields, "keys", keys->down, 1, sizeof keys->down, KEY_BITS);
}

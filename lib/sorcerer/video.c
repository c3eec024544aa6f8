#include "sorcerer/video.h"

enum { GLYPH_HEIGHT = 8 };

static char as_text(uint8_t code)
{
    if (code == 0)
        return ' ';
    return (char)(code >= ' ' && code <= '~' ? code : '.');
}

void s100_video_text(const uint8_t *screen, char *text)
{
    for (size_t row = 0; row < S100_SORCERER_ROWS; row++) {
        const uint8_t *codes = &screen[row * S100_SORCERER_COLUMNS];
        size_t length = S100_SORCERER_COLUMNS;
        while (length && as_text(codes[length - 1]) == ' ')
            length--;
        for (size_t column = 0; column < length; column++)
            *text++ = as_text(codes[column]);
        *text++ = '\n';
    }
    *text = '\0';
}

void s100_video_bitmap(const uint8_t *screen, const uint8_t *glyphs, uint8_t *bitmap)
{
    for (size_t line = 0; line < S100_SORCERER_HEIGHT; line++) {
        const uint8_t *codes = &screen[line / GLYPH_HEIGHT * S100_SORCERER_COLUMNS];
        for (size_t column = 0; column < S100_SORCERER_COLUMNS; column++)
            *bitmap++ = glyphs[(size_t)codes[column] * GLYPH_HEIGHT + line % GLYPH_HEIGHT];
    }
}

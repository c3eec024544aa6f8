/* The video generator. It has no state: the picture follows from the top 4K, and the beam from the time. */
#ifndef S100_SORCERER_VIDEO_H
#define S100_SORCERER_VIDEO_H

#include <s100/sorcerer.h>

enum {
    VIDEO_DOTS_AN_EDGE = 3, /* the CPU's clock is the 12.638 MHz dot clock divided by 6 */
    VIDEO_DOTS_A_LINE = 806,
    VIDEO_LINES_AT_60_HZ = 261,
    VIDEO_LINES_AT_50_HZ = 313
};

static inline unsigned video_dot(uint64_t edge)
{
    return (unsigned)(edge * VIDEO_DOTS_AN_EDGE % VIDEO_DOTS_A_LINE);
}

static inline uint64_t video_lines_drawn(uint64_t edge)
{
    return edge * VIDEO_DOTS_AN_EDGE / VIDEO_DOTS_A_LINE;
}

static inline bool video_in_horizontal_blank(uint64_t edge)
{
    return video_dot(edge) >= S100_SORCERER_WIDTH;
}

/* screen is the 30 rows of 64 codes; glyphs has 8 bytes for each of the 256 codes. */
void s100_video_text(const uint8_t *screen, char *text);
void s100_video_bitmap(const uint8_t *screen, const uint8_t *glyphs, uint8_t *bitmap);

#endif

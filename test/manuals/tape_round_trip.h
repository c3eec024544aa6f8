/* A file saved by the Sorcerer's Monitor, loaded back, and then loaded with one bit of the tape wrong. */
#ifndef TEST_TAPE_ROUND_TRIP_H
#define TEST_TAPE_ROUND_TRIP_H

#include <stdio.h>

#include "support/station.h"

/* length is 1K to 16K, in whole blocks of 256. */
static inline void check_tape_round_trip(unsigned baud, unsigned length)
{
    enum { START = 0x4000, LONGEST = 0x4000, LEADER = 101, HEADER = 17 };
    station *s = station_open("sorcerer,ram=48K");
    uint64_t seed = 6;
    static uint8_t original[LONGEST];
    for (unsigned offset = 0; offset < length; offset++) {
        original[offset] = (uint8_t)test_random(&seed, 256);
        s100_poke(s->bus, START + offset, original[offset]);
    }
    s100_tape *tape = s100_tape_blank(s->bus, 20 + length * 12 / baud);
    s100_sorcerer_insert_tape(s->sorcerer, 1, tape, S100_SORCERER_RECORD);
    station_command(s, baud == 300 ? "SE T=1" : "SE T=0");
    char save[32];
    snprintf(save, sizeof save, "SA LONG %X %X", (unsigned)START, START + length - 1);
    station_command(s, save);

    s100_sorcerer_insert_tape(s->sorcerer, 1, tape, S100_SORCERER_PLAY);
    ck_assert_ptr_null(strstr(station_command(s, "LO LONG 1 1000"), "ERROR"));
    for (unsigned offset = 0; offset < length; offset++)
        ck_assert_uint_eq(rig_peek(&s->rig, 0x1000 + offset), original[offset]);

    uint8_t *bytes = NULL;
    size_t size = 0;
    ck_assert_int_eq(s100_tape_to_bytes(tape, &bytes, &size), S100_OK);
    ck_assert_uint_eq(size, 2 * LEADER + HEADER + length + length / 256);
    bytes[1000] ^= 0x10;
    s100_sorcerer_insert_tape(s->sorcerer, 1, s100_tape_from_bytes(s->bus, bytes, size, baud), 0);
    assert_contains(station_command(s, "LO"), "TAPE CRC ERROR");
    station_close(s);
}

#endif

/* What most tests need: a cage from specs, reference data, snapshots to compare, and seeded numbers.
 * Works under cmocka and Check alike: a rig that cannot be built ends the test program with a message. */
#ifndef TEST_RIG_H
#define TEST_RIG_H

#include <s100/s100.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef struct rig {
    s100_bus *bus;
    s100_master *master; /* NULL unless a spec named "master" */
    s100_card *card;     /* the last one plugged */
} rig;

/* Specs parted by spaces, in slot order: "master superram,base=0x4000". A word "clock=HZ" may come first. */
rig rig_open(const char *specs, ...) S100_PRINTF(1, 2);
void rig_close(rig *r);

/* Pokes bytes written in hexadecimal: "3A 00 80". */
void rig_poke(const rig *r, uint32_t address, const char *hex_bytes);
uint8_t rig_peek(const rig *r, uint32_t address);
uint16_t rig_register(const rig *r, s100_register which);

/* The caller frees it. */
uint8_t *rig_snapshot(const rig *r, size_t *size);
/* Whether two machines save the same bytes; if not, says on stderr near which field they part. */
bool rig_same_state(const rig *a, const rig *b);

/* Reference data lies in S100_TEST_DATA, third-party software in S100_SOFTWARE. These give a file's path,
 * good until the next call; or NULL after printing the line by which the test run counts the test as skipped.
 */
const char *test_data(const char *name);
const char *test_software(const char *name);

/* A number below the bound, from a generator whose state starts as any seed. */
uint32_t test_random(uint64_t *state, uint32_t bound);

#endif

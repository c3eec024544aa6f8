/* Dialogue with a Monitor whose prompt may be anything: it has answered when it reads the keyboard again. */
#ifndef TEST_MONITOR_DIALOGUE_H
#define TEST_MONITOR_DIALOGUE_H

#include "support/station.h"

/* Types, and returns the echo with the answer. */
static inline const char *converse(station *d, const char *keys)
{
    enum { KEYBOARD_SCAN = 0xEB1C };
    station_type(d, keys);
    ck_assert_msg(s100_run_to(d->bus, KEYBOARD_SCAN, 60 * SECOND) == S100_OK, "no answer to %s", keys);
    return d->printed.text;
}

static inline station *booted(const char *specs)
{
    station *d = station_open("%s", specs);
    converse(d, "");
    return d;
}

#endif

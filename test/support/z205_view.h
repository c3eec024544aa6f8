/* A Z-205's view as a value, so that a test can ask for one member. */
#ifndef TEST_Z205_VIEW_H
#define TEST_Z205_VIEW_H

#include <s100/z205.h>

#include <stdlib.h>

enum { Z205_PORT = 0x98, Z205_STORE_PARITY = 0x10, Z205_CHECK_PARITY = 0x20, Z205_PARITY_ON = 0x30 };

static inline s100_z205_view z205_view(s100_card *card)
{
    s100_z205_view view;
    if (s100_z205_inspect(card, &view) != S100_OK)
        abort();
    return view;
}

#endif

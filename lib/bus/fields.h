/* The walker behind a card's describe: it names each field in full, and hands it to whoever is walking. */
#ifndef S100_BUS_FIELDS_H
#define S100_BUS_FIELDS_H

#include <s100/state.h>

enum { FIELD_MAX_NAME = 63, FIELD_MAX_DEPTH = 8, FIELD_MAX_COUNT = 4000 };

typedef struct field {
    const char *name;
    void *elements;
    size_t width, count;
    uint64_t max;
} field;

struct s100_fields {
    s100_fields_purpose purpose;
    void (*visit)(void *walker, const field *found);
    void *walker;
    bool misused; /* a name, width or nesting broke the rules of state.h */
    bool for_bus; /* the bus is naming its own fields, which alone begin with '@' */
    unsigned count, depth;
    size_t group_ends[FIELD_MAX_DEPTH];
    char name[FIELD_MAX_NAME + 1];
};

uint64_t s100_field_element(const field *found, size_t index);
void s100_field_set_element(const field *found, size_t index, uint64_t value);

#endif

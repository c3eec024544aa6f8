/* A card names its state once; saving, checking and loading all walk that one description.
 *
 *     static void describe(void *state, s100_fields *fields)
 *     {
 *         counter *card = state;
 *         S100_FIELD(fields, "count", card->count, UINT16_MAX);
 *         S100_FIELD(fields, "armed", card->armed, 1);
 *         s100_field_array(fields, "ram", card->ram, 1, sizeof card->ram, UINT8_MAX);
 *     }
 *
 * Fields are unsigned integers, bools or enums; a card has at most 4000. Restoring refuses any value above max,
 * so a card that is safe for all values up to max is safe from any file. Which fields there are may depend on
 * the card's keys, never on its state.
 *
 * A field that a snapshot lacks is restored as 0. So a later version of a card can gain fields and raise a max;
 * it can never lose or rename a field, or change its count.
 */
#ifndef S100_STATE_H
#define S100_STATE_H

#include <s100/base.h>

S100_BEGIN_C

typedef struct s100_fields s100_fields;

/* count elements of 1, 2, 4 or 8 bytes each. The name, with its groups, is unique, is under 64 bytes,
 * and does not begin with '@'. */
S100_API void s100_field_array(s100_fields *fields, const char *name, void *elements, size_t width,
                               size_t count, uint64_t max);
#define S100_FIELD(fields, name, lvalue, max) \
    s100_field_array(fields, name, &(lvalue), sizeof(lvalue), 1, max)

/* Between these, names are prefixed with "group.", so that one part can be described twice. */
S100_API void s100_fields_enter(s100_fields *fields, const char *group);
S100_API void s100_fields_leave(s100_fields *fields);

typedef enum s100_fields_purpose {
    S100_SAVING,   /* first bring anything kept lazily up to the present, so equal states give equal bytes */
    S100_CHECKING, /* change nothing */
    S100_LOADING   /* each field holds its new value once named: afterwards rebuild what derives from them */
} s100_fields_purpose;

S100_API s100_fields_purpose s100_fields_for(const s100_fields *fields);

S100_END_C

#endif

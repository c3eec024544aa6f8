#include "bus/fields.h"

#include <stdio.h>
#include <string.h>

static size_t prefix_length(const s100_fields *fields)
{
    return fields->depth ? fields->group_ends[fields->depth - 1] : 0;
}

static bool set_name(s100_fields *fields, const char *name, const char *ending)
{
    const size_t start = prefix_length(fields);
    if (!name || !*name || (*name == '@' && !fields->for_bus) ||
        start + strlen(name) + strlen(ending) > FIELD_MAX_NAME)
        fields->misused = true;
    else
        snprintf(fields->name + start, sizeof fields->name - start, "%s%s", name, ending);
    return !fields->misused;
}

void s100_field_array(s100_fields *fields, const char *name, void *elements, size_t width, size_t count,
                      uint64_t max)
{
    if (!fields || !set_name(fields, name, ""))
        return;
    if ((!elements && count) || (width != 1 && width != 2 && width != 4 && width != 8) ||
        count > UINT32_MAX || (!fields->for_bus && ++fields->count > FIELD_MAX_COUNT)) {
        fields->misused = true;
        return;
    }
    const uint64_t widest = UINT64_MAX >> (64 - 8 * width);
    const field found = {fields->name, elements, width, count, max < widest ? max : widest};
    fields->visit(fields->walker, &found);
}

void s100_fields_enter(s100_fields *fields, const char *group)
{
    if (!fields)
        return;
    fields->misused |= fields->depth == FIELD_MAX_DEPTH;
    if (set_name(fields, group, "."))
        fields->group_ends[fields->depth++] = strlen(fields->name);
}

void s100_fields_leave(s100_fields *fields)
{
    if (!fields)
        return;
    if (fields->depth)
        fields->depth--;
    else
        fields->misused = true;
}

s100_fields_purpose s100_fields_for(const s100_fields *fields)
{
    return fields ? fields->purpose : S100_CHECKING;
}

/* Elements are copied, as their true types (bool, an enum) are not known here. */
typedef union element {
    uint8_t byte;
    uint16_t half;
    uint32_t word;
    uint64_t whole;
} element;

uint64_t s100_field_element(const field *found, size_t index)
{
    const uint8_t *place = (const uint8_t *)found->elements + index * found->width;
    if (found->width == 1)
        return *place;
    element value = {.whole = 0};
    memcpy(&value, place, found->width);
    if (found->width == 2)
        return value.half;
    return found->width == 4 ? value.word : value.whole;
}

void s100_field_set_element(const field *found, size_t index, uint64_t value)
{
    uint8_t *place = (uint8_t *)found->elements + index * found->width;
    if (found->width == 1) {
        *place = (uint8_t)value;
        return;
    }
    element narrowed = {.whole = value};
    if (found->width == 2)
        narrowed.half = (uint16_t)value;
    else if (found->width == 4)
        narrowed.word = (uint32_t)value;
    memcpy(place, &narrowed, found->width);
}

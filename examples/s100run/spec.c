/* Looks into a card's spec. Judging it is left to the library. */
#include "runner.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char *trim(char *text)
{
    for (size_t length = strlen(text); length && isspace((unsigned char)text[length - 1]);)
        text[--length] = '\0';
    while (isspace((unsigned char)*text))
        text++;
    return text;
}

bool spec_read(spec_item *item, const char *start)
{
    if (!*start || strlen(start) > S100_MAX_SPEC)
        return false;
    const char *from = start + (*start == ',');
    char *to = item->text;
    /* A comma in a value is written twice. */
    for (; *from && (*from != ',' || from[1] == ','); from += *from == ',' ? 2 : 1)
        *to++ = *from;
    *to = '\0';

    char *equals = strchr(item->text, '=');
    if (equals)
        *equals = '\0';
    item->value = equals ? trim(equals + 1) : "";
    item->key = trim(item->text);
    item->start = start;
    item->end = from;
    return true;
}

bool spec_is(const char *spec, const char *card)
{
    spec_item name;
    return spec_read(&name, spec) && strcasecmp(name.key, card) == 0;
}

bool spec_find(spec_item *item, const char *spec, const char *key)
{
    for (const char *at = spec; spec_read(item, at); at = item->end) {
        if (strcasecmp(item->key, key) == 0)
            return true;
    }
    return false;
}

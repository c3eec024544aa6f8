/* ASCII text handling that does not depend on the locale. */
#ifndef S100_BUS_TEXT_H
#define S100_BUS_TEXT_H

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define TEXT_BLANKS " \t\r\n"

static inline char text_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* These two ignore case. */
static inline bool text_starts_with(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (text_lower(*text) != text_lower(*prefix))
            return false;
    return true;
}

static inline bool text_same(const char *a, const char *b)
{
    return text_starts_with(a, b) && a[strlen(b)] == '\0';
}

/* In place. */
static inline char *text_trim(char *text)
{
    text += strspn(text, TEXT_BLANKS);
    size_t length = strlen(text);
    while (length && strchr(TEXT_BLANKS, text[length - 1]))
        text[--length] = '\0';
    return text;
}

/* Ends the text at the first separator, and returns what followed it; NULL if there is none. */
static inline char *text_split(char *text, char separator)
{
    char *rest = strchr(text, separator);
    if (rest)
        *rest++ = '\0';
    return rest;
}

/* Adds to a list, with the separator unless it is the first item. What does not fit is dropped. */
static inline void text_append(char *list, size_t size, const char *separator, const char *item)
{
    const size_t used = strlen(list);
    snprintf(list + used, size - used, "%s%s", used ? separator : "", item);
}

#endif

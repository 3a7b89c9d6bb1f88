#include "scenarios/rupture/sentences.h"

#include <stdarg.h>
#include <stdio.h>

#include "scenarios/text/array.h"

void sentences_add(sentences *list, const char *format, ...)
{
    if (!list)
        return;
    va_list args;
    va_start(args, format);
    if (ARRAY_RESERVE(list->items, list->count, list->capacity) &&
        vasprintf(&list->items[list->count], format, args) >= 0)
        list->count++;
    else
        list->lost = true;
    va_end(args);
}

void sentences_free(sentences *list)
{
    for (size_t k = 0; k < list->count; k++)
        free(list->items[k]);
    free(list->items);
    *list = (sentences){0};
}

#include "solver/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A message cut to fit may end inside a UTF-8 character, which JSON and XML would refuse. */
static void drop_partial_character(tsu_error *err)
{
    size_t end = strlen(err->message);
    if (end + 1 < sizeof err->message)
        return;
    while (end > 0 && (err->message[end - 1] & 0xC0) == 0x80)
        end--;
    if (end > 0 && (err->message[end - 1] & 0x80))
        end--;
    err->message[end] = '\0';
}

void tsu_error_set(tsu_error *err, const char *format, ...)
{
    if (!err)
        return;
    tsu_error next; /* an argument may be err's own message */
    va_list args;
    va_start(args, format);
    vsnprintf(next.message, sizeof next.message, format, args);
    va_end(args);
    drop_partial_character(&next);
    *err = next;
}

void tsu_error_prefix(tsu_error *err, const char *format, ...)
{
    if (!err)
        return;
    char context[sizeof err->message];
    va_list args;
    va_start(args, format);
    vsnprintf(context, sizeof context, format, args);
    va_end(args);
    tsu_error_set(err, "%s: %s", context, err->message);
}

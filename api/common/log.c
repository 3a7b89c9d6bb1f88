#include "api/common/log.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/common/clock.h"
#include "scenarios/event/iso_time.h"

enum { ENTRY_SIZE = 1024, PREFIX_SIZE = 48 };

static atomic_ulong errors;

unsigned long log_error_count(void)
{
    return errors;
}

static const char *level_name(log_level level)
{
    if (level == LOG_LEVEL_ERROR)
        return "error";
    return level == LOG_LEVEL_WARNING ? "warning" : "info";
}

void log_write(log_level level, const char *format, ...)
{
    char entry[ENTRY_SIZE], line[PREFIX_SIZE + 4 * ENTRY_SIZE];
    errors += level == LOG_LEVEL_ERROR;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(entry, sizeof entry, format, arguments);
    va_end(arguments);

    /* The journal adds the time itself, and reads the level from a prefix. */
    int length = getenv("JOURNAL_STREAM")
                     ? snprintf(line, PREFIX_SIZE, "<%d>", level)
                     : snprintf(line, PREFIX_SIZE, "%s %s: ", iso_time_format(clock_date_s()).text,
                                level_name(level));
    for (const char *at = entry; *at; at++) {
        unsigned char byte = (unsigned char)*at;
        length += snprintf(line + length, 5, byte < ' ' || byte == 0x7f ? "\\x%02x" : "%c", byte);
    }
    line[length++] = '\n';
    fwrite(line, 1, (size_t)length, stderr);
}

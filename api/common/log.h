/* The daemon's log: one line on standard error for each entry, from any thread. Control characters
 * are escaped, so that no text from outside can forge a line. */
#ifndef API_COMMON_LOG_H
#define API_COMMON_LOG_H

typedef enum {
    LOG_LEVEL_ERROR = 3,
    LOG_LEVEL_WARNING = 4,
    LOG_LEVEL_INFO = 6
} log_level; /* syslog's */

void log_write(log_level level, const char *format, ...) __attribute__((format(printf, 2, 3)));

unsigned long log_error_count(void);

#define log_error(...) log_write(LOG_LEVEL_ERROR, __VA_ARGS__)
#define log_warning(...) log_write(LOG_LEVEL_WARNING, __VA_ARGS__)
#define log_info(...) log_write(LOG_LEVEL_INFO, __VA_ARGS__)

#endif

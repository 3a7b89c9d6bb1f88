/* How every fallible function reports: a status to act on and a sentence to show. */
#ifndef SOLVER_STATUS_H
#define SOLVER_STATUS_H

typedef enum {
    TSU_OK,
    TSU_UNREADABLE, /* the input is not in the expected format, or is damaged */
    TSU_INVALID,    /* the input was read, but a value in it is wrong */
    TSU_TOO_LARGE,  /* the input is past a stated limit */
    TSU_NOT_FOUND,
    TSU_CONFLICT, /* the request does not fit the present state */
    TSU_IO,       /* a file, a program or the store failed */
    TSU_NO_MEMORY,
    TSU_DIVERGED, /* the solution stopped being finite */
} tsu_status;

/* The cause and, where there is one, the cure. Functions accept NULL for it. */
typedef struct {
    char message[512];
} tsu_error;

void tsu_error_set(tsu_error *err, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts "context: " before the message already there. */
void tsu_error_prefix(tsu_error *err, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* return tsu_fail(err, TSU_INVALID, "dip is %g; give 0 to 90 degrees", dip);
 * These are macros so that static analysis sees which status comes back. */
#define tsu_fail(err, status, ...) (tsu_error_set(err, __VA_ARGS__), (status))
#define tsu_no_memory(err) tsu_fail(err, TSU_NO_MEMORY, "out of memory")

#endif

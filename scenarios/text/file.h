/* Whole files as bytes. Text goes through text.h, which builds on this. */
#ifndef SCENARIOS_TEXT_FILE_H
#define SCENARIOS_TEXT_FILE_H

#include <stdbool.h>
#include <stddef.h>

#include "solver/status.h"

/* The caller frees data. A zero byte follows it, not counted in size. */
typedef struct {
    char *data;
    size_t size;
} file_bytes;

/* Reads a file as it is stored; pipes too. Messages name the path. TSU_NOT_FOUND if absent. */
tsu_status file_read(const char *path, file_bytes *out, tsu_error *err);

/* Fills head with the file's first bytes, and with zeros past its end. */
tsu_status file_peek(const char *path, char *head, size_t size, tsu_error *err);

bool file_is_gzip(const void *data, size_t size);

/* Copies data, unpacking it if it is gzip. TSU_TOO_LARGE if that makes over max_size bytes. */
tsu_status file_unpack(const void *data, size_t size, size_t max_size, file_bytes *out,
                       tsu_error *err);

/* Writes beside path, syncs and renames, so that a failure leaves the old file as it was. */
tsu_status file_replace(const char *path, const void *data, size_t size, tsu_error *err);

/* Resolves a path written inside the file `naming` (NULL for the working folder). The caller
 * frees it; NULL when out of memory. */
char *file_beside(const char *naming, const char *path);

#endif

/* The target of a request, "/path?query", taken apart. A path is split before it is decoded, so an
 * id may hold a slash, written as %2F. */
#ifndef API_HTTP_TARGET_H
#define API_HTTP_TARGET_H

#include "api/http/http.h"

enum { TARGET_MAX_LENGTH = 4096 };

/* It points into itself, so do not copy it. */
typedef struct {
    const char *segments[HTTP_MAX_SEGMENTS]; /* "/" has one, which is empty */
    int segment_count;
    http_pair query[HTTP_MAX_PARAMETERS]; /* a NULL name ends it */

    char decoded[TARGET_MAX_LENGTH + 1];
    char captured[2 * TARGET_MAX_LENGTH]; /* the names and values of the last match */
} target;

/* Refuses a target that is too long, is not UTF-8 once decoded, or holds a zero byte. */
tsu_status target_parse(const char *text, target *out, tsu_error *err);

/* Whether the path fits a route's pattern. If so, `values` has what its braces stand for. */
bool target_match(target *t, const char *pattern, http_pair values[HTTP_MAX_SEGMENTS]);

/* Removes a parameter from the query and returns its value, or NULL. */
const char *target_take(target *t, const char *name);

#endif

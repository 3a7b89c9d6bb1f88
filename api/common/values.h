/* Building JSON without a check at every step. A NULL, which is how jansson reports a lack of
 * memory, passes through each of these and spoils the whole, so one check at the end is enough. */
#ifndef API_COMMON_VALUES_H
#define API_COMMON_VALUES_H

#include <jansson.h>

/* Each takes the references that it is given, and returns the container or NULL. */
json_t *array_with(json_t *array, json_t *item);
json_t *object_merged(json_t *object, json_t *more);

typedef struct {
    const char *name;
    json_t *value;
} member;

/* object_of({"id", json_string(id)}, {"height_m", measured(height_m)}) */
json_t *object_from(const member *members);
#define object_of(...) object_from((member[]){__VA_ARGS__, {NULL, NULL}})

/* A result, to the seven digits that a float holds. Null for NaN. */
json_t *measured(double value);

/* Seconds since 1970 as ISO 8601, to the second. Null for NaN. */
json_t *timestamp(double epoch_s);

/* Null for NULL and for the empty text. Bytes that are not UTF-8, as where a message was cut
 * short, become question marks. */
json_t *text_or_null(const char *text);

#endif

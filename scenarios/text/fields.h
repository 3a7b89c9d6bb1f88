/* Strict reading of JSON objects. The first fault sets *status and err, naming the field's path
 * and the cure; every later call then returns its fallback, so a reader checks once, at its end:
 *
 *     tsu_status status = TSU_OK;
 *     fields event = fields_open(json, "", "latitude mechanism", &status, err);
 *     fields_require(&event, "latitude");
 *     latitude = fields_number(&event, "latitude", -90, 90, NAN);
 *     fields mechanism = fields_object(&event, "mechanism", "strike dip rake");
 *     dip = fields_number(&mechanism, "dip", 0, 90, NAN);
 *     return status;
 *
 * Lists of names are parted by spaces. A null counts as absent. Strings are borrowed. */
#ifndef SCENARIOS_TEXT_FIELDS_H
#define SCENARIOS_TEXT_FIELDS_H

#include <jansson.h>
#include <stdbool.h>

#include "solver/status.h"

/* Decodes bytes as text.h does and parses them, refusing repeated keys. Every number becomes a
 * real. TSU_UNREADABLE names the line and column. Caller owns *out. */
tsu_status fields_parse(const void *data, size_t size, json_t **out, tsu_error *err);
tsu_status fields_read(const char *path, json_t **out, tsu_error *err); /* names the path */

typedef struct {
    const json_t *object; /* NULL where it is absent or wrong */
    char path[96];        /* such as "faults[2]"; empty at the top */
    tsu_status *status;
    tsu_error *err;
} fields;

/* Refuses anything but an object with only the known fields; NULL for known allows any. */
fields fields_open(const json_t *value, const char *path, const char *known, tsu_status *status,
                   tsu_error *err);

/* The object in a field, and one in the array in a field. An absent one has no fields. */
fields fields_object(const fields *f, const char *name, const char *known);
fields fields_item(const fields *f, const char *name, size_t index, const char *known);

/* The length of the array in a field; 0 if absent. */
size_t fields_count(const fields *f, const char *name, size_t max_count);

/* A field of any type, or NULL. */
json_t *fields_get(const fields *f, const char *name);

/* Refuses an object that is present but lacks one of these. */
void fields_require(const fields *f, const char *names);

/* Bounds are inclusive, and may be infinite. */
double fields_number(const fields *f, const char *name, double low, double high, double fallback);
double fields_positive(const fields *f, const char *name, double high, double fallback);
int fields_integer(const fields *f, const char *name, int low, int high, int fallback);
bool fields_boolean(const fields *f, const char *name, bool fallback);

/* From 1 to max_bytes bytes, without control characters. */
const char *fields_string(const fields *f, const char *name, size_t max_bytes,
                          const char *fallback);

/* The index of the field's value among choices, such as "actual exercise test". */
int fields_choice(const fields *f, const char *name, const char *choices, int fallback);

/* Records a fault of the caller's own, as "<path of name> <message>". name may be NULL. */
void fields_refuse(const fields *f, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A number for output: null if it is not finite. */
json_t *fields_real_or_null(double value);

#endif

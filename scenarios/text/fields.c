#include "scenarios/text/fields.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/text/text.h"

enum { NAME_SIZE = 64 };

/* Frees the text. */
static tsu_status parse_text(decoded_text text, json_t **out, tsu_error *err)
{
    json_error_t fault;
    bool empty = text.data[strspn(text.data, " \t\n")] == '\0';
    *out = json_loadb(text.data, text.size,
                      JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_DECODE_ANY, &fault);
    free(text.data);
    if (*out)
        return TSU_OK;
    if (empty)
        return tsu_fail(err, TSU_UNREADABLE, "there is no content, where JSON was expected");
    for (char *c = fault.text; *c; c++) /* the excerpt may stop inside a character */
        if (*c & 0x80)
            *c = '?';
    return tsu_fail(err, TSU_UNREADABLE, "not valid JSON at line %d, column %d: %s", fault.line,
                    fault.column, fault.text);
}

tsu_status fields_parse(const void *data, size_t size, json_t **out, tsu_error *err)
{
    *out = NULL;
    decoded_text text;
    text_options options = {.max_size = 4 * size + ((size_t)16 << 20)};
    tsu_status status = text_decode(data, size, &options, &text, err);
    return status == TSU_OK ? parse_text(text, out, err) : status;
}

tsu_status fields_read(const char *path, json_t **out, tsu_error *err)
{
    *out = NULL;
    decoded_text text;
    tsu_status status = text_read(path, NULL, &text, err);
    if (status != TSU_OK)
        return status;
    status = parse_text(text, out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    return status;
}

/* Copies the next of a list of names and moves past it. False after the last. */
static bool next_name(const char **list, char name[NAME_SIZE])
{
    *list += strspn(*list, " ");
    size_t length = strcspn(*list, " ");
    snprintf(name, NAME_SIZE, "%.*s", (int)length, *list);
    *list += length;
    return length > 0;
}

static int index_in(const char *list, const char *wanted)
{
    char name[NAME_SIZE];
    for (int index = 0; next_name(&list, name); index++)
        if (strcmp(name, wanted) == 0)
            return index;
    return -1;
}

static tsu_error with_commas(const char *list)
{
    tsu_error text = {""};
    char name[NAME_SIZE];
    while (next_name(&list, name))
        tsu_error_set(&text, "%s%s%s", text.message, *text.message ? ", " : "", name);
    return text;
}

/* Levenshtein's distance, ignoring case. b is shorter than NAME_SIZE. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t row[NAME_SIZE], length = strlen(b);
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t swap = diagonal + (tolower((unsigned char)*a) != b[j - 1]);
            size_t gap = (row[j] < row[j - 1] ? row[j] : row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = swap < gap ? swap : gap;
        }
    }
    return row[length];
}

static void refuse_unknown(const fields *f, const char *key, const char *known)
{
    char name[NAME_SIZE], nearest[NAME_SIZE] = "";
    size_t least = 3, length = strlen(key);
    for (const char *list = known; length < NAME_SIZE && next_name(&list, name);) {
        bool shortened = length >= 3 && strncmp(name, key, length) == 0;
        size_t distance = shortened ? 1 : edit_distance(key, name);
        if (distance < least && distance < length) {
            least = distance;
            memcpy(nearest, name, NAME_SIZE);
        }
    }
    if (*nearest)
        fields_refuse(f, key, "is an unknown field; did you mean \"%s\"?", nearest);
    else
        fields_refuse(f, key, "is an unknown field; remove it, or use one of: %s",
                      with_commas(known).message);
}

static const char *type_name(const json_t *value)
{
    static const char *const names[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "an array", [JSON_STRING] = "a string",
        [JSON_INTEGER] = "a number", [JSON_REAL] = "a number",  [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null"};
    return value ? names[json_typeof(value)] : "missing";
}

void fields_refuse(const fields *f, const char *name, const char *format, ...)
{
    if (*f->status != TSU_OK)
        return;
    char fault[sizeof(tsu_error)];
    va_list args;
    va_start(args, format);
    vsnprintf(fault, sizeof fault, format, args);
    va_end(args);
    const char *last = name ? name : *f->path ? "" : "the document";
    *f->status = tsu_fail(f->err, TSU_INVALID, "%s%s%s %s", f->path, name && *f->path ? "." : "",
                          last, fault);
}

fields fields_open(const json_t *value, const char *path, const char *known, tsu_status *status,
                   tsu_error *err)
{
    fields f = {.status = status, .err = err};
    snprintf(f.path, sizeof f.path, "%.*s", (int)sizeof f.path - 1, path);
    if (!json_is_object(value)) {
        fields_refuse(&f, NULL, "is %s; give an object%s%s", type_name(value),
                      known ? " with fields from: " : "", with_commas(known ? known : "").message);
        return f;
    }
    const char *key;
    json_t *member;
    json_object_foreach((json_t *)value, key, member)
    {
        if (known && index_in(known, key) < 0)
            refuse_unknown(&f, key, known);
    }
    f.object = value;
    return f;
}

json_t *fields_get(const fields *f, const char *name)
{
    json_t *value = *f->status == TSU_OK ? json_object_get(f->object, name) : NULL;
    return json_is_null(value) ? NULL : value;
}

fields fields_object(const fields *f, const char *name, const char *known)
{
    fields absent = {.status = f->status, .err = f->err};
    char path[2 * sizeof f->path];
    snprintf(path, sizeof path, "%s%s%s", f->path, *f->path ? "." : "", name);
    memcpy(absent.path, path, strnlen(path, sizeof absent.path - 1));
    const json_t *value = fields_get(f, name);
    return value ? fields_open(value, path, known, f->status, f->err) : absent;
}

fields fields_item(const fields *f, const char *name, size_t index, const char *known)
{
    char path[2 * sizeof f->path];
    snprintf(path, sizeof path, "%s%s%s[%zu]", f->path, *f->path ? "." : "", name, index);
    return fields_open(json_array_get(fields_get(f, name), index), path, known, f->status, f->err);
}

size_t fields_count(const fields *f, const char *name, size_t max_count)
{
    const json_t *value = fields_get(f, name);
    if (value && !json_is_array(value))
        fields_refuse(f, name, "is %s; give an array, in [ ]", type_name(value));
    else if (json_array_size(value) > max_count)
        fields_refuse(f, name, "has %zu items; give at most %zu", json_array_size(value),
                      max_count);
    return *f->status == TSU_OK ? json_array_size(value) : 0;
}

void fields_require(const fields *f, const char *names)
{
    char name[NAME_SIZE];
    while (f->object && next_name(&names, name))
        if (!fields_get(f, name))
            fields_refuse(f, name, "is missing; it is required");
}

double fields_number(const fields *f, const char *name, double low, double high, double fallback)
{
    const json_t *value = fields_get(f, name);
    if (!value)
        return fallback;
    double number = json_number_value(value);
    if (!json_is_number(value))
        fields_refuse(f, name, "is %s; give a number%s", type_name(value),
                      json_is_string(value) ? ", without quotes" : "");
    else if (number < low && isinf(high))
        fields_refuse(f, name, "is %.10g; give at least %.10g", number, low);
    else if (number > high && isinf(low))
        fields_refuse(f, name, "is %.10g; give at most %.10g", number, high);
    else if (number < low || number > high)
        fields_refuse(f, name, "is %.10g; give a number from %.10g to %.10g", number, low, high);
    return *f->status == TSU_OK ? number : fallback;
}

double fields_positive(const fields *f, const char *name, double high, double fallback)
{
    double number = fields_number(f, name, -INFINITY, high, NAN);
    if (number <= 0.0)
        fields_refuse(f, name, "is %.10g; give a number above 0", number);
    return number > 0.0 ? number : fallback;
}

int fields_integer(const fields *f, const char *name, int low, int high, int fallback)
{
    double number = fields_number(f, name, low, high, fallback);
    if (number != floor(number))
        fields_refuse(f, name, "is %.10g; give a whole number", number);
    return *f->status == TSU_OK ? (int)number : fallback;
}

bool fields_boolean(const fields *f, const char *name, bool fallback)
{
    const json_t *value = fields_get(f, name);
    if (value && !json_is_boolean(value))
        fields_refuse(f, name, "is %s; give true or false", type_name(value));
    return json_is_boolean(value) ? json_is_true(value) : fallback;
}

const char *fields_string(const fields *f, const char *name, size_t max_bytes, const char *fallback)
{
    const json_t *value = fields_get(f, name);
    if (!value)
        return fallback;
    const char *text = json_string_value(value);
    size_t length = json_string_length(value);
    if (!text)
        fields_refuse(f, name, "is %s; give a string, in quotes", type_name(value));
    else if (length == 0 || length > max_bytes)
        fields_refuse(f, name, "is %zu bytes long; give 1 to %zu", length, max_bytes);
    for (size_t at = 0; text && at < length; at++)
        if (iscntrl((unsigned char)text[at]))
            fields_refuse(f, name, "holds a control character, such as a line break; remove it");
    return *f->status == TSU_OK ? text : fallback;
}

int fields_choice(const fields *f, const char *name, const char *choices, int fallback)
{
    const json_t *value = fields_get(f, name);
    if (!value)
        return fallback;
    const char *text = json_string_value(value), *quote = text ? "\"" : "";
    int index = text ? index_in(choices, text) : -1;
    if (index < 0)
        fields_refuse(f, name, "is %s%s%s; give one of: %s", quote, text ? text : type_name(value),
                      quote, with_commas(choices).message);
    return index < 0 ? fallback : index;
}

json_t *fields_real_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

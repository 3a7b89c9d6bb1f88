#include "api/http/target.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The length of the UTF-8 sequence at `at`, or 0 if there is none (RFC 3629, section 4). */
static size_t sequence_length(const unsigned char *at)
{
    if (at[0] < 0x80)
        return at[0] != 0;
    if (at[0] < 0xc2 || at[0] > 0xf4)
        return 0;
    size_t length = 2 + (at[0] >= 0xe0) + (at[0] >= 0xf0);
    uint32_t code = at[0] & (0xffu >> (length + 1));
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fu);
    }
    bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return overlong || surrogate || code > 0x10ffff ? 0 : length;
}

/* How many bytes at the start of a text are valid UTF-8. */
static size_t valid_length(const char *text)
{
    size_t at = 0;
    for (size_t length; (length = sequence_length((const unsigned char *)text + at));)
        at += length;
    return at;
}

/* Decodes in place. False unless the result is text. */
static bool decode(char *text, bool plus_is_space)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        if (*from == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2])) {
            char digits[] = {from[1], from[2], '\0'};
            *to++ = (char)strtol(digits, NULL, 16);
            from += 2;
        } else {
            *to++ = plus_is_space && *from == '+' ? ' ' : *from;
        }
    }
    *to = '\0';
    return valid_length(text) == (size_t)(to - text);
}

static tsu_status refuse_bytes(tsu_error *err)
{
    return tsu_fail(err, TSU_UNREADABLE, "the address is not text; percent-encode it from UTF-8");
}

static tsu_status parse_query(char *query, target *out, tsu_error *err)
{
    int count = 0;
    for (char *value; (value = strsep(&query, "&"));) {
        if (!*value)
            continue;
        if (count == HTTP_MAX_PARAMETERS - 1)
            return tsu_fail(err, TSU_INVALID, "the query has more than %d parameters", count);
        char *name = strsep(&value, "=");
        if (!decode(name, true) || (value && !decode(value, true)))
            return refuse_bytes(err);
        out->query[count++] = (http_pair){name, value ? value : ""};
    }
    return TSU_OK;
}

tsu_status target_parse(const char *text, target *out, tsu_error *err)
{
    out->segment_count = 0;
    memset(out->query, 0, sizeof out->query);
    size_t length = strlen(text);
    if (length > TARGET_MAX_LENGTH)
        return tsu_fail(err, TSU_UNREADABLE, "the address is longer than %d bytes; shorten it",
                        TARGET_MAX_LENGTH);
    if (text[0] != '/')
        return tsu_fail(err, TSU_UNREADABLE, "the address must begin with a slash");
    memcpy(out->decoded, text, length + 1);

    char *query = out->decoded + 1, *path = strsep(&query, "?");
    for (char *segment; (segment = strsep(&path, "/"));) {
        if (out->segment_count == HTTP_MAX_SEGMENTS - 1)
            return tsu_fail(err, TSU_NOT_FOUND, "there is no route so deep; see /openapi.json");
        if (!decode(segment, false))
            return refuse_bytes(err);
        out->segments[out->segment_count++] = segment;
    }
    return parse_query(query, out, err);
}

const char *target_take(target *t, const char *name)
{
    http_pair *pair = t->query;
    while (pair->name && strcmp(pair->name, name))
        pair++;
    const char *value = pair->value;
    for (; pair->name; pair++)
        pair[0] = pair[1];
    return value;
}

/* Appends text and a zero byte at *end, and returns where it begins. */
static const char *capture(char **end, const char *text, size_t length)
{
    char *start = memcpy(*end, text, length);
    start[length] = '\0';
    *end += length + 1;
    return start;
}

/* "{name...}" takes every segment from `first` on. */
static const char *capture_rest(const target *t, int first, char **end)
{
    const char *start = *end;
    for (int i = first; i < t->segment_count; i++) {
        if (i > first)
            (*end)[-1] = '/';
        capture(end, t->segments[i], strlen(t->segments[i]));
    }
    return start;
}

bool target_match(target *t, const char *pattern, http_pair values[HTTP_MAX_SEGMENTS])
{
    char *end = t->captured;
    memset(values, 0, HTTP_MAX_SEGMENTS * sizeof *values);
    for (int i = 0; i < t->segment_count; i++) {
        if (*pattern++ != '/')
            return false;
        const char *segment = t->segments[i];
        size_t length = strlen(segment);
        if (*pattern == '{') {
            size_t name_length = strcspn(pattern + 1, ".}");
            values->name = capture(&end, pattern + 1, name_length);
            pattern += 1 + name_length;
            if (*pattern == '.') {
                values->value = capture_rest(t, i, &end);
                return true;
            }
            size_t suffix_length = strcspn(++pattern, "/");
            if (length <= suffix_length)
                return false;
            values++->value = capture(&end, segment, length - suffix_length);
            segment += length - suffix_length;
            length = suffix_length;
        }
        if (strcspn(pattern, "/") != length || strncmp(pattern, segment, length))
            return false;
        pattern += length;
    }
    return !*pattern;
}

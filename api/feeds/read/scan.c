#include "api/feeds/read/scan.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/event/iso_time.h"
#include "scenarios/text/text.h"

enum { LONGEST_VALUE = 127 };

static const char *trimmed(const char *text, char copy[LONGEST_VALUE + 1])
{
    text = text ? text + strspn(text, " \t\n") : "";
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    if (length > LONGEST_VALUE)
        return "";
    memcpy(copy, text, length);
    copy[length] = '\0';
    return text_trim(copy);
}

double scan_number(const char *text)
{
    char copy[LONGEST_VALUE + 1];
    double value;
    return text_number(trimmed(text, copy), &value) ? value : NAN;
}

double scan_time(const char *text)
{
    char copy[LONGEST_VALUE + 1];
    double time_s;
    return iso_time_parse(trimmed(text, copy), &time_s) ? time_s : NAN;
}

double scan_json_number(const json_t *value)
{
    return json_is_number(value) ? json_number_value(value) : scan_number(json_string_value(value));
}

double scan_field(const json_t *object, const char *name)
{
    return scan_json_number(json_object_get(object, name));
}

const char *scan_string(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}

double scan_next(const char **cursor)
{
    char *end;
    double value = strtod(*cursor, &end);
    if (end == *cursor || !isfinite(value))
        return NAN;
    *cursor = end;
    return value;
}

double scan_labelled(const char *line, const char *label)
{
    size_t length = strlen(label);
    for (const char *at = line; *at; at++) {
        if (strncasecmp(at, label, length) != 0 || (at > line && isalnum((unsigned char)at[-1])))
            continue;
        const char *sign = at + length + strspn(at + length, " \t");
        if (*sign == '=' || *sign == ':') {
            const char *value = sign + 1;
            return scan_next(&value);
        }
    }
    return NAN;
}

scan_words scan_split(char *line, const char *separators)
{
    scan_words words = {.count = 0};
    char *rest;
    for (char *word = strtok_r(line, separators, &rest); word && words.count < SCAN_MAX_WORDS;
         word = strtok_r(NULL, separators, &rest))
        words.at[words.count++] = word;
    return words;
}

int scan_find(const scan_words *words, const char *prefix)
{
    for (int i = 0; i < words->count; i++)
        if (strncasecmp(words->at[i], prefix, strlen(prefix)) == 0)
            return i;
    return -1;
}

double scan_column(const scan_words *row, int column)
{
    return column >= 0 && column < row->count ? scan_number(row->at[column]) : NAN;
}

const char *scan_first_non_number(const scan_words *row)
{
    for (int i = 0; i < row->count; i++)
        if (isnan(scan_column(row, i)))
            return row->at[i];
    return NULL;
}

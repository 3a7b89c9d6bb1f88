#include "api/products/phrasebook.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "scenarios/embedded.h"
#include "scenarios/text/text.h"

extern const embedded_file phrase_files[];

enum { LONGEST_PHRASE = 800 };

/* A text that fills its room may end inside a character. */
static sentence whole_characters(sentence s)
{
    size_t end = strlen(s.text);
    if (end + 1 == sizeof s.text) {
        while (end && (s.text[--end] & 0xc0) == 0x80)
            continue;
        s.text[end] = '\0';
    }
    return s;
}

sentence sentence_of(const char *format, ...)
{
    sentence s;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(s.text, sizeof s.text, format,
              arguments); // NOLINT(clang-analyzer-valist.Uninitialized)
    va_end(arguments);
    return whole_characters(s);
}

/* The first blank of one text that the other lacks; empty if there is none. */
static sentence odd_blank(const char *text, const char *other)
{
    for (; (text = strchr(text, '{')); text++) {
        const sentence blank = sentence_of("%.*s", (int)strcspn(text, "}") + 1, text);
        if (!strstr(other, blank.text))
            return blank;
    }
    return (sentence){""};
}

/* A blank that is left out would drop a height or a time from a warning. */
static tsu_status check_phrase(const json_t *phrases, const char *key, const char *text,
                               tsu_error *err)
{
    const char *usual = json_string_value(json_object_get(phrases, key));
    if (!usual && strncmp(key, "level.", strlen("level.")) != 0)
        return tsu_fail(err, TSU_INVALID, "there is no phrase '%s'; en.txt lists them", key);
    if (!*text || strlen(text) > LONGEST_PHRASE)
        return tsu_fail(err, TSU_INVALID, "%s must be 1 to %d bytes", key, LONGEST_PHRASE);
    const sentence extra = odd_blank(text, usual ? usual : ""),
                   lacking = odd_blank(usual ? usual : "", text);
    if (*extra.text)
        return tsu_fail(err, TSU_INVALID, "%s has no blank %s", key, extra.text);
    return *lacking.text ? tsu_fail(err, TSU_INVALID, "%s needs its blank %s", key, lacking.text)
                         : TSU_OK;
}

static tsu_status take_lines(json_t *phrases, char *rest, tsu_error *err)
{
    const bool is_first = json_object_size(phrases) == 0;
    tsu_status status = TSU_OK;
    int number = 0;
    for (char *line; status == TSU_OK && (line = text_next_line(&rest)); number++) {
        const char *key = text_trim(strsep(&line, "=")), *text = line ? text_trim(line) : NULL;
        if (*key == '#' || (!*key && !text))
            continue;
        status = !text      ? tsu_fail(err, TSU_UNREADABLE, "expected key = text, or a # comment")
                 : is_first ? TSU_OK
                            : check_phrase(phrases, key, text, err);
        if (status == TSU_OK && json_object_set_new(phrases, key, json_string(text)))
            status = tsu_no_memory(err);
    }
    if (status != TSU_OK)
        tsu_error_prefix(err, "line %d", number);
    return status;
}

static tsu_status take_built_in(json_t *phrases, const embedded_file *file, tsu_error *err)
{
    char *copy = strdup((const char *)file->data);
    tsu_status status = copy ? take_lines(phrases, copy, err) : tsu_no_memory(err);
    free(copy);
    return status;
}

static tsu_status take_file(json_t *phrases, const char *path, tsu_error *err)
{
    decoded_text text = {0};
    tsu_status status = text_read(path, &(text_options){.encoding = "UTF-8"}, &text, err);
    if (status == TSU_OK && (status = take_lines(phrases, text.data, err)) != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    free(text.data);
    return status;
}

tsu_status phrasebook_open(const char *language, const char *folder, phrasebook *out,
                           tsu_error *err)
{
    *out = (phrasebook){.phrases = json_object()};
    snprintf(out->language, sizeof out->language, "%s", language);
    const embedded_file *own = embedded_find(
        phrase_files, sentence_of("%.*s.txt", (int)strcspn(language, "-"), language).text);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.txt", folder ? folder : "", language);
    const bool has_file = folder && access(path, F_OK) == 0;
    if (!own && !has_file)
        return tsu_fail(err, TSU_INVALID,
                        "there is no wording in '%s'; give en, es, fr or ja, or put %s.txt in the "
                        "folder of templates",
                        language, language);
    tsu_status status = take_built_in(out->phrases, embedded_find(phrase_files, "en.txt"), err);
    if (status == TSU_OK && own)
        status = take_built_in(out->phrases, own, err);
    return status == TSU_OK && has_file ? take_file(out->phrases, path, err) : status;
}

void phrasebook_close(phrasebook *book)
{
    json_decref(book->phrases);
    book->phrases = NULL;
}

sentence say_with(const phrasebook *book, const char *const *words)
{
    sentence s = {""};
    const char *text = json_string_value(json_object_get(book->phrases, words[0]));
    for (size_t length = 0, taken; text && *text && length + 1 < sizeof s.text; text += taken) {
        const char *part = text;
        size_t size = taken = 1 + strcspn(text + 1, "{");
        for (const char *const *blank = words + 1; *text == '{' && *blank; blank += 2)
            if (strncmp(text + 1, *blank, strlen(*blank)) == 0 && text[1 + strlen(*blank)] == '}') {
                size = strlen(part = blank[1]);
                taken = strlen(*blank) + 2;
            }
        length +=
            (size_t)snprintf(s.text + length, sizeof s.text - length, "%.*s", (int)size, part);
    }
    return whole_characters(s);
}

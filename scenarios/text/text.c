#include "scenarios/text/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const size_t DEFAULT_MAX_SIZE = (size_t)256 << 20;

/* UTF-16 and UTF-32 show in a byte-order mark, or in the zeros of the first ASCII characters. */
static const char *wide_encoding(const unsigned char *b, size_t size)
{
    if (size < 4)
        return size == 2 && b[0] == 0xFF && b[1] == 0xFE ? "UTF-16LE" : NULL;
    if (b[0] && !b[2] && !b[3] && (!b[1] || (b[0] == 0xFF && b[1] == 0xFE)))
        return "UTF-32LE";
    if (b[3] && !b[0] && !b[1] && (!b[2] || (b[2] == 0xFE && b[3] == 0xFF)))
        return "UTF-32BE";
    if ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1] && b[2] && !b[3]))
        return "UTF-16LE";
    if ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1] && !b[2] && b[3]))
        return "UTF-16BE";
    return NULL;
}

/* The length of the well-formed UTF-8 at the start of some bytes that a zero byte follows. */
static size_t utf8_prefix(const unsigned char *b, size_t size)
{
    static const unsigned least[] = {0, 0x80, 0x800, 0x10000};
    size_t at = 0;
    for (; at < size; at++) {
        if (b[at] < 0x80)
            continue;
        size_t more = b[at] >= 0xF0 ? 3 : b[at] >= 0xE0 ? 2 : 1;
        unsigned code = b[at] & (0x3Fu >> more);
        if (b[at] < 0xC0 || b[at] > 0xF4)
            return at;
        for (size_t k = 1; k <= more; k++) {
            if ((b[at + k] & 0xC0) != 0x80)
                return at;
            code = code << 6 | (b[at + k] & 0x3F);
        }
        if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
            return at;
        at += more;
    }
    return at;
}

static int line_at(const char *text, size_t offset)
{
    int line = 1;
    for (size_t at = 0; at < offset; at++)
        line += text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n');
    return line;
}

/* Replaces bytes with their UTF-8. When guessing, a byte with no meaning becomes '?'. */
static tsu_status convert(file_bytes *bytes, const char *encoding, bool guessing, tsu_error *err)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) // NOLINT(performance-no-int-to-ptr)
        return tsu_fail(err, TSU_INVALID, "encoding \"%s\" is unknown; iconv -l lists the names",
                        encoding);
    size_t left = bytes->size, room = 4 * bytes->size;
    char *from = bytes->data, *result = calloc(room + 1, 1), *to = result;
    while (result && iconv(converter, &from, &left, &to, &room) == (size_t)-1 && guessing &&
           errno == EILSEQ)
        *from = '?';
    iconv_close(converter);
    if (!result)
        return tsu_no_memory(err);
    free(bytes->data);
    *bytes = (file_bytes){result, (size_t)(to - result)};
    if (left > 0)
        return tsu_fail(err, TSU_UNREADABLE, "line %d is not valid %s; save the file as UTF-8",
                        line_at(bytes->data, bytes->size), encoding);
    return TSU_OK;
}

/* Drops byte-order marks, which joined files have at the start of any line, and DOS's end mark. */
static size_t tidy(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        if (*from == '\xEF' && strncmp(from, "\xEF\xBB\xBF", 3) == 0)
            from += 2;
        else if (*from != '\r')
            *to++ = *from;
        else if (from[strspn(from, "\r") < 3 ? strspn(from, "\r") : 1] != '\n')
            *to++ = '\n';
    }
    if (to > text && to[-1] == '\x1A')
        to--;
    *to = '\0';
    return (size_t)(to - text);
}

static tsu_status to_utf8(file_bytes *bytes, const char *stated, int *guessed_line, tsu_error *err)
{
    const unsigned char *raw = (const unsigned char *)bytes->data;
    if (strncmp(bytes->data, "PK\3\4", 4) == 0 || strncmp(bytes->data, "\xD0\xCF\x11\xE0", 4) == 0)
        return tsu_fail(err, TSU_UNREADABLE,
                        "this is a spreadsheet or a zip archive; save it as CSV, or unpack it");
    const char *encoding = wide_encoding(raw, bytes->size);
    if (encoding || stated)
        return convert(bytes, encoding ? encoding : stated, false, err);
    size_t valid = utf8_prefix(raw, bytes->size);
    if (valid == bytes->size)
        return TSU_OK;
    *guessed_line = line_at(bytes->data, valid);
    if (strncmp(bytes->data, "\xEF\xBB\xBF", 3) == 0)
        return tsu_fail(err, TSU_UNREADABLE, "line %d is not valid UTF-8; save the file as UTF-8",
                        *guessed_line);
    return convert(bytes, "WINDOWS-1252", true, err);
}

tsu_status text_decode(const void *data, size_t size, const text_options *options,
                       decoded_text *out, tsu_error *err)
{
    *out = (decoded_text){0};
    text_options given = options ? *options : (text_options){0};
    file_bytes bytes;
    int guessed_line = 0;
    tsu_status status =
        file_unpack(data, size, given.max_size ? given.max_size : DEFAULT_MAX_SIZE, &bytes, err);
    if (status == TSU_OK)
        status = to_utf8(&bytes, given.encoding, &guessed_line, err);
    if (status == TSU_OK && strlen(bytes.data) < bytes.size)
        status = tsu_fail(err, TSU_UNREADABLE, "this is binary data, where text was expected");
    if (status == TSU_OK)
        *out = (decoded_text){bytes.data, tidy(bytes.data), guessed_line};
    else
        free(bytes.data);
    return status;
}

tsu_status text_read(const char *path, const text_options *options, decoded_text *out,
                     tsu_error *err)
{
    *out = (decoded_text){0};
    file_bytes bytes;
    tsu_status status = file_read(path, &bytes, err);
    if (status != TSU_OK)
        return status;
    status = text_decode(bytes.data, bytes.size, options, out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    free(bytes.data);
    return status;
}

char *text_next_line(char **cursor)
{
    char *line = *cursor, *end = strchrnul(line, '\n');
    if (!*line)
        return NULL;
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return line;
}

/* The length of the space that text starts with: plain, no-break, narrow, of no width, or wide. */
static size_t space_length(const char *text)
{
    static const char *const wide[] = {"\u00A0", "\u202F", "\u200B", "\u3000"};
    if (!(*text & 0x80))
        return isspace((unsigned char)*text) ? 1 : 0;
    for (size_t k = 0; k < sizeof wide / sizeof *wide; k++)
        if (strncmp(text, wide[k], strlen(wide[k])) == 0)
            return strlen(wide[k]);
    return 0;
}

char *text_trim(char *text)
{
    while (space_length(text) > 0)
        text += space_length(text);
    char *end = text;
    for (char *at = text; *at;) {
        size_t space = space_length(at);
        at += space ? space : 1;
        if (!space)
            end = at;
    }
    *end = '\0';
    return text;
}

bool text_number(const char *word, double *out)
{
    char plain[64];
    size_t length = 0;
    for (; *word; word++) {
        char c = *word;
        if (c == '\xE2' && (strncmp(word, "\u2212", 3) == 0 || strncmp(word, "\u2013", 3) == 0)) {
            c = '-';
            word += 2;
        } else if (c == '\xEF' && word[1] == '\xBC' &&
                   word[2]) { /* full width, as typed in Japan */
            c = (char)(word[2] - '\x80' + ' ');
            word += 2;
        } else if (c == 'D' || c == 'd' || c == 'E') {
            c = 'e';
        }
        if (length + 1 == sizeof plain || !(isdigit((unsigned char)c) || (c && strchr("+-.e", c))))
            return false;
        plain[length++] = c;
    }
    plain[length] = '\0';
    char *end;
    double value = strtod(plain, &end);
    if (end == plain || *end || !isfinite(value))
        return false;
    *out = value;
    return true;
}

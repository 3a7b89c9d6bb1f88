#include "api/http/http.h"

#include <errno.h>
#include <inttypes.h>
#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/text/text.h"

bool http_method_reads(const char *method)
{
    return !strcmp(method, "GET") || !strcmp(method, "HEAD");
}

const char *http_header(const http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

static const char *find_pair(const http_pair *pairs, const char *name)
{
    for (; pairs->name; pairs++)
        if (!strcmp(pairs->name, name))
            return pairs->value;
    return NULL;
}

const char *http_path(const http_request *request, const char *name)
{
    return find_pair(request->path, name);
}

int64_t http_path_number(const http_request *request, const char *name)
{
    const char *text = http_path(request, name);
    size_t digits = strspn(text, "0123456789");
    return text[digits] || text[0] == '0' || digits > 18 ? 0 : strtoll(text, NULL, 10);
}

const char *http_alias(const http_request *request, const char *name)
{
    return find_pair(request->alias, name);
}

const char *http_query(const http_request *request, const char *name)
{
    return find_pair(request->query, name);
}

tsu_status http_query_number(const http_request *request, const char *name, double low, double high,
                             double *out, tsu_error *err)
{
    const char *text = http_query(request, name);
    if (!text)
        return TSU_OK;
    double value;
    if (!text_number(text, &value) || value < low || value > high)
        return tsu_fail(err, TSU_INVALID, "%s is \"%.40s\"; give a number from %g to %g", name,
                        text, low, high);
    *out = value;
    return TSU_OK;
}

tsu_status http_query_integer(const http_request *request, const char *name, int64_t low,
                              int64_t high, int64_t *out, tsu_error *err)
{
    const char *text = http_query(request, name);
    if (!text)
        return TSU_OK;
    char *end;
    errno = 0;
    int64_t value = strtoll(text, &end, 10);
    if (errno || end == text || *end || value < low || value > high)
        return tsu_fail(err, TSU_INVALID,
                        "%s is \"%.40s\"; give a whole number from %" PRId64 " to %" PRId64, name,
                        text, low, high);
    *out = value;
    return TSU_OK;
}

tsu_status http_reply(http_response *response, const char *content_type, void *body, size_t size,
                      tsu_error *err)
{
    if (!body)
        return tsu_no_memory(err);
    free(response->body);
    response->content_type = content_type;
    response->body = body;
    response->size = size;
    return TSU_OK;
}

tsu_status http_reply_copy(http_response *response, const char *content_type, const void *body,
                           size_t size, tsu_error *err)
{
    void *copy = malloc(size + 1);
    return http_reply(response, content_type, copy ? memcpy(copy, body, size) : NULL, size, err);
}

tsu_status http_reply_json(http_response *response, json_t *value, tsu_error *err)
{
    char *text = value ? json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(15)) : NULL;
    json_decref(value);
    size_t size = text ? strlen(text) : 0;
    if (text)
        text[size++] = '\n'; /* in place of the zero byte, so that curl's output ends its line */
    return http_reply(response, "application/json", text, size, err);
}

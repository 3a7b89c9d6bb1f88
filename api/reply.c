#include "api/reply.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int http_status_of(tsu_status status)
{
    switch (status) {
    case TSU_UNREADABLE:
        return MHD_HTTP_BAD_REQUEST;
    case TSU_INVALID:
        return MHD_HTTP_UNPROCESSABLE_CONTENT;
    case TSU_TOO_LARGE:
        return MHD_HTTP_CONTENT_TOO_LARGE;
    case TSU_NOT_FOUND:
        return MHD_HTTP_NOT_FOUND;
    case TSU_CONFLICT:
        return MHD_HTTP_CONFLICT;
    default:
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    }
}

/* Without memory the status goes out alone. */
static void describe_problem(exchange *x)
{
    int status = x->response.status >= 400 ? x->response.status : http_status_of(x->status);
    free(x->response.body);
    x->response = (http_response){.status = status};
    json_t *problem = json_pack("{s:s, s:s, s:i, s:o}", "type", "about:blank", "title",
                                MHD_get_reason_phrase_for((unsigned)status), "status", status,
                                "detail", http_json_text(x->err.message));
    if (http_reply_json(&x->response, problem, NULL) == TSU_OK)
        x->response.content_type = "application/problem+json";
}

static void add_header(struct MHD_Response *out, const char *name, const char *value)
{
    if (value && *value)
        MHD_add_response_header(out, name, value);
}

static void add_filename(struct MHD_Response *out, const char *filename)
{
    char plain[sizeof((http_response){0}.filename)] = "", value[sizeof plain + 32];
    for (size_t i = 0; filename[i]; i++)
        plain[i] =
            isalnum((unsigned char)filename[i]) || strchr("-.", filename[i]) ? filename[i] : '_';
    snprintf(value, sizeof value, "inline; filename=\"%s\"", plain);
    add_header(out, MHD_HTTP_HEADER_CONTENT_DISPOSITION, *plain ? value : NULL);
}

enum MHD_Result reply_send(exchange *x)
{
    http_response *response = &x->response;
    if (x->status != TSU_OK)
        describe_problem(x);
    struct MHD_Response *out =
        MHD_create_response_from_buffer(response->size, response->body, MHD_RESPMEM_MUST_FREE);
    if (!out)
        return MHD_NO;
    response->body = NULL;
    add_header(out, MHD_HTTP_HEADER_CONTENT_TYPE, response->content_type);
    add_header(out, MHD_HTTP_HEADER_LOCATION, response->location);
    add_header(out, MHD_HTTP_HEADER_X_CONTENT_TYPE_OPTIONS, "nosniff");
    add_filename(out, response->filename);
    if (response->status == MHD_HTTP_METHOD_NOT_ALLOWED)
        add_header(out, MHD_HTTP_HEADER_ALLOW, x->allow);
    enum MHD_Result queued = MHD_queue_response(x->connection, (unsigned)response->status, out);
    MHD_destroy_response(out);
    return queued;
}

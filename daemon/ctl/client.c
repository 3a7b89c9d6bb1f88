#include "daemon/ctl/client.h"

#include <ctype.h>
#include <curl/curl.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CONNECT_TIMEOUT_S = 10, SILENCE_TIMEOUT_S = 120, TOKEN_SIZE = 512 };

struct client {
    CURL *curl;
    struct curl_slist *headers;
    char *url; /* without a final slash */
};

static const char *from_environment(const char *name, const char *otherwise)
{
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}

static tsu_status read_token(const char *path, char token[TOKEN_SIZE], tsu_error *err)
{
    if (path) {
        FILE *file = fopen(path, "re");
        if (!file)
            return tsu_fail(err, TSU_IO, "cannot open %s: %s", path, strerror(errno));
        bool has_line = fgets(token, TOKEN_SIZE, file);
        fclose(file);
        if (!has_line)
            return tsu_fail(err, TSU_UNREADABLE, "%s is empty; put the token in it", path);
    } else {
        snprintf(token, TOKEN_SIZE, "%s", from_environment("TSUNAMID_TOKEN", ""));
    }
    token[strcspn(token, " \t\r\n")] = '\0';
    return TSU_OK;
}

static void configure(client *c, const char *token, const char *ca_file)
{
    curl_easy_setopt(c->curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(c->curl, CURLOPT_USERAGENT, "tsunamictl/" TSUNAMID_VERSION);
    curl_easy_setopt(c->curl, CURLOPT_HTTPHEADER, c->headers);
    curl_easy_setopt(c->curl, CURLOPT_ACCEPT_ENCODING, "gzip");
    curl_easy_setopt(c->curl, CURLOPT_PATH_AS_IS, 1L);
    curl_easy_setopt(c->curl, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_TIMEOUT_S);
    curl_easy_setopt(c->curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(c->curl, CURLOPT_LOW_SPEED_TIME, (long)SILENCE_TIMEOUT_S);
    if (strstr(c->url, "//127.") || strstr(c->url, "//localhost") || strstr(c->url, "//[::1]"))
        curl_easy_setopt(c->curl, CURLOPT_NOPROXY, "*"); /* a proxy's loopback is not ours */
    if (ca_file)
        curl_easy_setopt(c->curl, CURLOPT_CAINFO, ca_file);
    if (*token) {
        curl_easy_setopt(c->curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl_easy_setopt(c->curl, CURLOPT_XOAUTH2_BEARER, token);
    }
}

tsu_status client_create(const client_options *options, client **out, tsu_error *err)
{
    *out = NULL;
    char token[TOKEN_SIZE];
    tsu_status status = read_token(options->token_file, token, err);
    if (status != TSU_OK)
        return status;
    const char *url =
        options->url ? options->url : from_environment("TSUNAMID_URL", "http://127.0.0.1:8642");

    client *c = calloc(1, sizeof *c);
    if (!c)
        return tsu_no_memory(err);
    c->curl = curl_easy_init();
    c->headers = curl_slist_append(NULL, "Content-Type:"); /* the daemon goes by content */
    if (asprintf(&c->url, "%s%s", strstr(url, "://") ? "" : "http://", url) < 0)
        c->url = NULL;
    if (!c->curl || !c->headers || !c->url) {
        client_destroy(c);
        return tsu_no_memory(err);
    }
    for (size_t end = strlen(c->url); end > 0 && c->url[end - 1] == '/'; end--)
        c->url[end - 1] = '\0';
    configure(c, token, options->ca_file);
    *out = c;
    return TSU_OK;
}

void client_destroy(client *c)
{
    if (!c)
        return;
    curl_easy_cleanup(c->curl);
    curl_slist_free_all(c->headers);
    free(c->url);
    free(c);
}

static tsu_status explain_refusal(const client *c, const client_reply *reply, tsu_error *err)
{
    json_t *problem = json_loadb(reply->body, reply->size, 0, NULL);
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    if (detail)
        tsu_error_set(err, "%s", detail);
    else
        tsu_error_set(err, "%s answered with status %ld; check that it is a tsunamid", c->url,
                      reply->status);
    json_decref(problem);
    if (reply->status == 404)
        return TSU_NOT_FOUND;
    if (reply->status == 409)
        return TSU_CONFLICT;
    return reply->status >= 500 || reply->status == 429 ? TSU_IO : TSU_INVALID;
}

static CURLcode perform(client *c, const char *method, const char *url, const char *body,
                        size_t size, FILE *sink)
{
    curl_easy_setopt(c->curl, CURLOPT_URL, url);
    curl_easy_setopt(c->curl, CURLOPT_HTTPGET, 1L);
    if (body) {
        curl_easy_setopt(c->curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)size);
        curl_easy_setopt(c->curl, CURLOPT_POSTFIELDS, body);
    }
    curl_easy_setopt(c->curl, CURLOPT_CUSTOMREQUEST, method);
    curl_easy_setopt(c->curl, CURLOPT_WRITEDATA, sink);
    return curl_easy_perform(c->curl);
}

tsu_status client_request(client *c, const char *method, const char *path, const char *body,
                          size_t size, client_reply *out, tsu_error *err)
{
    *out = (client_reply){0};
    char *url;
    if (asprintf(&url, "%s%s", c->url, path) < 0)
        return tsu_no_memory(err);
    FILE *sink = open_memstream(&out->body, &out->size);
    CURLcode code = sink ? perform(c, method, url, body, size, sink) : CURLE_OUT_OF_MEMORY;
    free(url);
    if (sink && fclose(sink))
        code = CURLE_OUT_OF_MEMORY;
    curl_easy_getinfo(c->curl, CURLINFO_RESPONSE_CODE, &out->status);

    tsu_status status = TSU_OK;
    if (code == CURLE_OUT_OF_MEMORY)
        status = tsu_no_memory(err);
    else if (code == CURLE_PEER_FAILED_VERIFICATION)
        status =
            tsu_fail(err, TSU_IO, "the certificate of %s is not trusted; give --ca-file", c->url);
    else if (code != CURLE_OK)
        status = tsu_fail(err, TSU_IO, "cannot reach %s: %s; start tsunamid there, or give --url",
                          c->url, curl_easy_strerror(code));
    else if (out->status >= 300)
        status = explain_refusal(c, out, err);
    if (status != TSU_OK) {
        free(out->body);
        *out = (client_reply){.status = out->status};
    }
    return status;
}

tsu_status client_json(client *c, const char *method, const char *path, const char *body,
                       size_t size, json_t **out, tsu_error *err)
{
    *out = NULL;
    client_reply reply;
    tsu_status status = client_request(c, method, path, body, size, &reply, err);
    if (status != TSU_OK)
        return status;
    *out = json_loadb(reply.body, reply.size, 0, NULL);
    free(reply.body);
    if (!*out)
        return tsu_fail(err, TSU_UNREADABLE,
                        "%s did not answer in JSON; check that it is a tsunamid", c->url);
    return TSU_OK;
}

client_escaped client_escape(const char *text)
{
    client_escaped escaped = {""};
    char *to = escaped.text;
    for (; *text && to + 4 <= escaped.text + sizeof escaped.text; text++) {
        unsigned char byte = (unsigned char)*text;
        to += snprintf(to, 4, isalnum(byte) || strchr("-._~", byte) ? "%c" : "%%%02X", byte);
    }
    return escaped;
}

#include "api/http/payload.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#include "api/common/digest.h"

enum { GZIP_FROM_SIZE = 256, GZIP_TO_SIZE = 1 << 30, GZIP_WINDOW = 15 + 16 };

payload *payload_create(http_response *response)
{
    payload *p = malloc(sizeof *p);
    if (!p)
        return NULL;
    *p = (payload){.references = 1, .response = *response, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (response->status == 200 && response->body)
        snprintf(p->etag, sizeof p->etag, "W/\"%.32s\"",
                 digest_of(response->body, response->size).hex);
    response->body = NULL;
    return p;
}

payload *payload_hold(payload *p)
{
    p->references++;
    return p;
}

void payload_release(payload *p)
{
    if (!p || --p->references > 0)
        return;
    free(p->response.body);
    free(p->gzip);
    free(p);
}

static bool is_compressible(const http_response *response)
{
    const char *type = response->content_type ? response->content_type : "";
    return response->size >= GZIP_FROM_SIZE && response->size < GZIP_TO_SIZE &&
           (!strncmp(type, "text/", 5) || strstr(type, "json") || strstr(type, "xml") ||
            strstr(type, "javascript"));
}

/* At the fastest level, since the processor is wanted for forecasts. */
static void compress_body(payload *p)
{
    size_t size = p->response.size;
    z_stream z = {.next_in = (const Bytef *)p->response.body, .avail_in = (uInt)size};
    char *packed = malloc(size);
    if (packed &&
        deflateInit2(&z, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, 8, Z_DEFAULT_STRATEGY) == Z_OK) {
        z.next_out = (Bytef *)packed;
        z.avail_out = (uInt)size;
        if (deflate(&z, Z_FINISH) == Z_STREAM_END && (p->gzip = malloc(z.total_out)))
            memcpy(p->gzip, packed, p->gzip_size = z.total_out);
        deflateEnd(&z);
    }
    free(packed);
}

const char *payload_gzip(payload *p, size_t *size)
{
    pthread_mutex_lock(&p->lock);
    if (!p->gzip_tried && is_compressible(&p->response))
        compress_body(p);
    p->gzip_tried = true;
    pthread_mutex_unlock(&p->lock);
    if (p->gzip)
        *size = p->gzip_size;
    return p->gzip;
}

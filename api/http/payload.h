/* A response that is ready for the wire, with its entity tag and its compressed form. It is shared
 * by every connection that is sending it and by the cache, so any thread may call. */
#ifndef API_HTTP_PAYLOAD_H
#define API_HTTP_PAYLOAD_H

#include <pthread.h>
#include <stdatomic.h>

#include "api/http/http.h"

typedef struct {
    atomic_int references;
    http_response response;
    char etag[40]; /* weak, as it stands for both encodings; empty unless the status is 200 */

    pthread_mutex_t lock; /* guards the rest */
    bool gzip_tried;
    char *gzip;
    size_t gzip_size;
} payload;

/* Takes the response's body, unless it returns NULL for lack of memory. */
payload *payload_create(http_response *response);
payload *payload_hold(payload *p);
void payload_release(payload *p); /* accepts NULL */

/* The body in gzip, made when it is first wanted. NULL where that would not be worth while. */
const char *payload_gzip(payload *p, size_t *size);

#endif

/* GET /v1/stream: the store's notices as server-sent events. */
#ifndef API_ROUTES_STREAM_H
#define API_ROUTES_STREAM_H

#include <pthread.h>

#include "api/http/http.h"

/* What the open streams share. Any thread may use it. */
typedef struct {
    pthread_mutex_t reading; /* streams take turns at the store, leaving it free for requests */
    pthread_mutex_t lock;    /* guards the rest */
    pthread_cond_t changed;
    uint64_t changes;
    int count;
    bool closing;
} stream_hub;

#define STREAM_HUB_INITIALIZER                                                                     \
    {                                                                                              \
        .reading = PTHREAD_MUTEX_INITIALIZER, .lock = PTHREAD_MUTEX_INITIALIZER,                   \
        .changed = PTHREAD_COND_INITIALIZER                                                        \
    }

/* Says that the store or the settings have changed. */
void stream_hub_wake(stream_hub *hub);

/* Ends every stream. */
void stream_hub_close(stream_hub *hub);

int stream_hub_count(stream_hub *hub);

http_handler stream_open;

#endif

/* Recent responses by their address, so that many clients who poll one thing cost as much as one.
 * An entry never outlives the state that it was made from. Any thread may call. */
#ifndef API_HTTP_CACHE_H
#define API_HTTP_CACHE_H

#include "api/http/payload.h"

enum { CACHE_SLOTS = 512 };

/* Take it before reading anything that goes into the response. */
typedef struct {
    uint64_t generation; /* of the store */
    uint64_t edition;    /* of the settings */
} cache_stamp;

typedef struct {
    char *address; /* NULL in an empty slot */
    cache_stamp stamp;
    double stored_s;
    payload *payload;
} cache_entry;

typedef struct {
    pthread_mutex_t lock;
    cache_entry slots[CACHE_SLOTS];
    size_t bytes;
} cache;

void cache_init(cache *c);
void cache_clear(cache *c);

/* A new reference, or NULL. */
payload *cache_find(cache *c, const char *address, cache_stamp now);
void cache_keep(cache *c, const char *address, cache_stamp stamp, payload *p);

#endif

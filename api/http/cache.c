#include "api/http/cache.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "api/common/clock.h"

enum { MAX_BYTES = 24 << 20, MAX_ENTRY_BYTES = MAX_BYTES / 2 };

static const double SETTLED_S = 60; /* even what is settled goes when retention prunes it */

void cache_init(cache *c)
{
    *c = (cache){.lock = PTHREAD_MUTEX_INITIALIZER};
}

static void evict(cache *c, cache_entry *entry)
{
    if (!entry->address)
        return;
    c->bytes -= entry->payload->response.size;
    payload_release(entry->payload);
    free(entry->address);
    *entry = (cache_entry){0};
}

void cache_clear(cache *c)
{
    for (int i = 0; i < CACHE_SLOTS; i++)
        evict(c, &c->slots[i]);
}

static size_t slot_of(const char *address)
{
    return crc32_z(0, (const Bytef *)address, strlen(address)) % CACHE_SLOTS;
}

static bool is_current(const cache_entry *entry, cache_stamp now, double now_s)
{
    if (!entry->address || entry->stamp.edition != now.edition)
        return false;
    return entry->payload->response.settled ? now_s - entry->stored_s < SETTLED_S
                                            : entry->stamp.generation == now.generation;
}

payload *cache_find(cache *c, const char *address, cache_stamp now)
{
    const cache_entry *entry = &c->slots[slot_of(address)];
    double now_s = clock_steady_s();
    pthread_mutex_lock(&c->lock);
    bool found = is_current(entry, now, now_s) && !strcmp(entry->address, address);
    payload *p = found ? payload_hold(entry->payload) : NULL;
    pthread_mutex_unlock(&c->lock);
    return p;
}

void cache_keep(cache *c, const char *address, cache_stamp stamp, payload *p)
{
    size_t size = p->response.size, slot = slot_of(address);
    bool fits = stamp.generation && p->response.status == 200 && size <= MAX_ENTRY_BYTES;
    cache_entry entry = {fits ? strdup(address) : NULL, stamp, clock_steady_s(), p};
    if (!entry.address)
        return;
    pthread_mutex_lock(&c->lock);
    for (size_t i = 0; i < CACHE_SLOTS; i++)
        if (i == slot || !is_current(&c->slots[i], stamp, entry.stored_s))
            evict(c, &c->slots[i]);
    for (size_t i = slot; c->bytes + size > MAX_BYTES; i++)
        evict(c, &c->slots[i % CACHE_SLOTS]);
    c->slots[slot] = entry;
    c->bytes += size;
    payload_hold(p);
    pthread_mutex_unlock(&c->lock);
}

#include "solver/ranks/parcel.h"

#include <stdlib.h>
#include <string.h>

void *parcel_extend(parcel *p, size_t size)
{
    if (!p->failed && (!p->bytes || size > p->capacity - p->size)) {
        const size_t capacity = p->size + size + p->capacity / 2 + 256;
        char *moved = realloc(p->bytes, capacity);
        p->failed = !moved;
        p->bytes = moved ? moved : p->bytes;
        p->capacity = moved ? capacity : p->capacity;
    }
    if (p->failed)
        return NULL;
    p->size += size;
    return p->bytes + p->size - size;
}

void parcel_add(parcel *p, const void *bytes, size_t size)
{
    void *room = size ? parcel_extend(p, size) : NULL;
    if (room)
        memcpy(room, bytes, size);
}

bool parcel_take(parcel *p, void *bytes, size_t size)
{
    p->failed |= size > p->size - p->taken;
    if (p->failed || size == 0)
        return !p->failed;
    memcpy(bytes, p->bytes + p->taken, size);
    p->taken += size;
    return true;
}

void parcel_empty(parcel *p)
{
    p->size = p->taken = 0;
    p->failed = false;
}

void parcel_clear(parcel *p)
{
    free(p->bytes);
    *p = (parcel){0};
}

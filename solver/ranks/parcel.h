/* Bytes that are packed and later unpacked in the same order, by the same build of the program.
 * Zeros are an empty parcel. */
#ifndef SOLVER_RANKS_PARCEL_H
#define SOLVER_RANKS_PARCEL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char *bytes; /* from malloc */
    size_t size, capacity;
    size_t taken;
    bool failed; /* memory ran out, or more was taken than it holds */
} parcel;

/* Lengthens it, and returns the new bytes; NULL if it has failed. */
void *parcel_extend(parcel *p, size_t size);
void parcel_add(parcel *p, const void *bytes, size_t size);

/* Writes nothing, and is false, if it has failed. */
bool parcel_take(parcel *p, void *bytes, size_t size);

void parcel_empty(parcel *p); /* keeps its memory */
void parcel_clear(parcel *p);

/* parcel_add or parcel_take, so that a layout need be written only once. */
static inline void parcel_carry(parcel *p, bool packing, void *bytes, size_t size)
{
    if (packing)
        parcel_add(p, bytes, size);
    else
        parcel_take(p, bytes, size);
}

#define PARCEL_CARRY(p, packing, value) parcel_carry(p, packing, &(value), sizeof(value))

#endif

/* Arrays that grow as a file is read. */
#ifndef SCENARIOS_TEXT_ARRAY_H
#define SCENARIOS_TEXT_ARRAY_H

#include <stdbool.h>
#include <stdlib.h>

/* Returns the array, moved if need be; as it was, with its capacity, when out of memory. */
static inline void *array_grown(void *items, size_t item_size, size_t *capacity)
{
    size_t wanted = 2 * *capacity + 16;
    void *moved = reallocarray(items, wanted, item_size);
    if (!moved)
        return items;
    *capacity = wanted;
    return moved;
}

/* Makes room for items[count]. False when out of memory. */
#define ARRAY_RESERVE(items, count, capacity)                                                      \
    ((count) < (capacity) ||                                                                       \
     ((items) = array_grown(items, sizeof *(items), &(capacity)), (count) < (capacity)))

#endif

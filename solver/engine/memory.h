/* Memory for the arrays that sweeps stream through. */
#ifndef SOLVER_ENGINE_MEMORY_H
#define SOLVER_ENGINE_MEMORY_H

#include <stddef.h>

/* Aligned to a cache line, on huge pages where it is large, and not cleared. Release with free. */
void *stream_alloc(size_t count, size_t size);

/* The same for an array of which only parts are used. The others cost no memory. */
void *sparse_alloc(size_t count, size_t size);

/* Says that a part will now be used, or that its content is no longer wanted. */
void sparse_claim(void *start, size_t bytes);
void sparse_populate(void *start, size_t bytes); /* at once, which saves a fault for each page */
void sparse_release(void *start, size_t bytes);

enum { CACHE_LINE = 64 };

/* Always inlined, since GCC drops a call to a function that only prefetches. */
static inline __attribute__((always_inline)) void prefetch(const void *start, size_t bytes)
{
#pragma GCC unroll 16
    for (size_t offset = 0; offset < bytes; offset += CACHE_LINE)
        __builtin_prefetch((const char *)start + offset, 0, 2);
}

#endif

/* Memory for the arrays that sweeps stream through. */
#ifndef SOLVER_ENGINE_MEMORY_H
#define SOLVER_ENGINE_MEMORY_H

#include <stddef.h>

/* Aligned to a cache line, on huge pages where it is large, and not cleared. Release with free. */
void *stream_alloc(size_t count, size_t size);

#endif

#include "solver/engine/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20 };

/* For the whole pages in a range. Only advice: nothing depends on its being taken. */
static void advise(void *start, size_t bytes, size_t page, int advice)
{
    const size_t before = (page - (uintptr_t)start % page) % page;
    if (bytes >= before + page)
        madvise((char *)start + before, (bytes - before) / page * page, advice);
}

static void *allocate(size_t count, size_t size, int advice)
{
    size_t bytes = (count ? count : 1) * size;
    void *memory = NULL;
    if (posix_memalign(&memory, bytes < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE, bytes) != 0)
        return NULL;
    advise(memory, bytes, HUGE_PAGE, advice);
    return memory;
}

void *stream_alloc(size_t count, size_t size)
{
    return allocate(count, size, MADV_HUGEPAGE);
}

void *sparse_alloc(size_t count, size_t size)
{
    return allocate(count, size, MADV_NOHUGEPAGE);
}

void sparse_claim(void *start, size_t bytes)
{
    advise(start, bytes, HUGE_PAGE, MADV_HUGEPAGE);
}

void sparse_populate(void *start, size_t bytes)
{
#ifdef MADV_POPULATE_WRITE
    advise(start, bytes, (size_t)sysconf(_SC_PAGESIZE), MADV_POPULATE_WRITE);
#else
    (void)start;
    (void)bytes;
#endif
}

void sparse_release(void *start, size_t bytes)
{
    advise(start, bytes, (size_t)sysconf(_SC_PAGESIZE), MADV_NOHUGEPAGE);
    advise(start, bytes, (size_t)sysconf(_SC_PAGESIZE), MADV_DONTNEED);
}

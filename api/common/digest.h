/* SHA-256, for meshes, tokens and entity tags. */
#ifndef API_COMMON_DIGEST_H
#define API_COMMON_DIGEST_H

#include <stddef.h>
#include <stdint.h>

enum { DIGEST_SIZE = 32 };

typedef struct {
    unsigned char bytes[DIGEST_SIZE];
    char hex[2 * DIGEST_SIZE + 1];
} digest;

digest digest_of(const void *data, size_t size);

/* A short one (FNV-1a) for telling repeats, where nobody gains by a collision. Never 0. */
int64_t digest_brief(const void *data, size_t size);

#endif

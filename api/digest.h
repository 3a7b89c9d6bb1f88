/* SHA-256, for meshes, tokens and entity tags. */
#ifndef API_DIGEST_H
#define API_DIGEST_H

#include <stddef.h>

enum { DIGEST_SIZE = 32 };

typedef struct {
    unsigned char bytes[DIGEST_SIZE];
    char hex[2 * DIGEST_SIZE + 1];
} digest;

digest digest_of(const void *data, size_t size);

#endif

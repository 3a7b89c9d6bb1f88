#include "api/common/digest.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>

digest digest_of(const void *data, size_t size)
{
    digest result = {0};
    struct sha256_ctx state;
    sha256_init(&state);
    sha256_update(&state, size, data);
    sha256_digest(&state, DIGEST_SIZE, result.bytes);
    base16_encode_update(result.hex, DIGEST_SIZE, result.bytes);
    return result;
}

int64_t digest_brief(const void *data, size_t size)
{
    uint64_t sum = 0xcbf29ce484222325U;
    for (size_t i = 0; i < size; i++)
        sum = (sum ^ ((const unsigned char *)data)[i]) * 0x100000001b3U;
    return (int64_t)(sum >> 1 | 1);
}

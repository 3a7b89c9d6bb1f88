#include "api/digest.h"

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

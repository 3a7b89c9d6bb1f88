#include "tests/fuzz/fuzz.h"

size_t fuzz_accepted;

bool fuzz_accepts(tsu_status status, const tsu_error *err)
{
    if (status == TSU_OK) {
        fuzz_accepted++;
        return true;
    }
    fuzz_require(err->message[0]);
    return false;
}

#include "tests/fuzz/fuzz.h"

#include <sys/mman.h>
#include <unistd.h>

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

const char *fuzz_file(const uint8_t *data, size_t size)
{
    static int file = -1;
    static char path[32];
    if (file < 0)
        file = memfd_create("input", 0);
    fuzz_require(file >= 0 && ftruncate(file, 0) == 0 &&
                 pwrite(file, data, size, 0) == (ssize_t)size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    return path;
}

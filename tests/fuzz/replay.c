/* Stands in for libFuzzer in an ordinary build: runs a target on each seed, on each seed cut short
 * at every length, and on a fixed series of damaged copies. */
#include <string.h>

#include "scenarios/text/file.h"
#include "tests/fuzz/fuzz.h"

enum { DAMAGED_COPIES = 300 };

/* In a block of exactly its size, so that the address sanitizer sees a read past the end. */
static void run(const char *data, size_t size, size_t damage_at, char damage)
{
    uint8_t *copy = malloc(size ? size : 1);
    fuzz_require(copy);
    memcpy(copy, data, size);
    if (damage_at < size)
        copy[damage_at] = (uint8_t)damage;
    LLVMFuzzerTestOneInput(copy, size);
    free(copy);
}

int main(int argc, char **argv)
{
    static const char damages[] = "09-.e \n,;|\"<>%#$\xff";
    unsigned seed = 1;
    fuzz_require(argc > 1);
    for (int i = 1; i < argc; i++) {
        file_bytes file;
        fuzz_require(file_read(argv[i], &file, NULL) == TSU_OK && file.size > 0);
        fprintf(stderr, "%s\n", argv[i]);
        size_t accepted = fuzz_accepted;
        run(file.data, file.size, SIZE_MAX, 0);
        fuzz_require(fuzz_accepted > accepted);

        for (size_t size = 0; size < file.size; size++)
            run(file.data, size, SIZE_MAX, 0);
        for (int n = 0; n < DAMAGED_COPIES; n++) {
            size_t at = (size_t)rand_r(&seed) % file.size;
            run(file.data, file.size, at, damages[(size_t)rand_r(&seed) % sizeof damages]);
        }
        free(file.data);
    }
    return 0;
}

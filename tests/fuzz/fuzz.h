/* What every fuzz target shares. A target aborts when a parser breaks a promise. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "solver/status.h"

/* Returns 0, as libFuzzer asks. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* How many inputs a parser has accepted. Seeds that none accepts would teach the fuzzer little. */
extern size_t fuzz_accepted;

#define fuzz_require(condition)                                                                    \
    ((condition) ? (void)0 : (fprintf(stderr, "broken promise: %s\n", #condition), abort()))

/* Whether a parser accepted its input. A refusal must say why. */
bool fuzz_accepts(tsu_status status, const tsu_error *err);

#endif

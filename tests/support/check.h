/* cmocka, with the checks and paths that every unit test shares. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "solver/status.h"

/* Fails, showing both values, unless low <= value <= high. NaN fails. */
#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
    assert_between(value, (expected) - (tolerance), (expected) + (tolerance))

/* Fails, showing err's message, unless the call returns TSU_OK. */
#define assert_ok(call, err) check_ok(call, err, __FILE__, __LINE__)

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line);
void check_ok(tsu_status status, const tsu_error *err, const char *file, int line);

/* The path of a file under TSUNAMID_DATA, valid until the next call. Where the folder is absent
 * the program exits as skipped, so keep such tests in a program of their own; in CI it fails. */
const char *shared_data(const char *relative);

#endif

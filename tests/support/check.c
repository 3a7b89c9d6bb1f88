#include "tests/support/check.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { EXIT_SKIPPED = 77 };

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line)
{
    if (value >= low && value <= high)
        return;
    print_error("%s is %.9g, outside %.9g to %.9g\n", what, value, low, high);
    _fail(file, line);
}

void check_ok(tsu_status status, const tsu_error *err, const char *file, int line)
{
    if (status == TSU_OK)
        return;
    print_error("%s\n", err->message);
    _fail(file, line);
}

const char *shared_data(const char *relative)
{
    static char path[PATH_MAX];
    const char *root = getenv("TSUNAMID_DATA");
    if (!root)
        root = "../shared/data";
    if (access(root, R_OK) != 0) {
        print_message("no data in %s: set TSUNAMID_DATA\n", root);
        exit(getenv("CI") ? EXIT_FAILURE : EXIT_SKIPPED);
    }
    snprintf(path, sizeof path, "%s/%s", root, relative);
    return path;
}

/* The state folder, which one process at a time may have. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "db/connection.h"

/* The failure that matters shows when the folder is opened. This returns the first errno, or 0. */
static int make_folders(const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/", folder);
    int failure = 0;
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0750) && errno != EEXIST && !failure)
            failure = errno;
        *slash = '/';
    }
    return failure;
}

tsu_status db_lock_folder(const char *folder, int *out, tsu_error *err)
{
    int failure = make_folders(folder);
    *out = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (*out < 0)
        return tsu_fail(err, TSU_IO, "cannot use %s as the state folder: %s; give another --state",
                        folder, strerror(failure ? failure : errno));
    if (flock(*out, LOCK_EX | LOCK_NB) == 0)
        return TSU_OK;
    failure = errno;
    close(*out);
    *out = -1;
    if (failure == EWOULDBLOCK)
        return tsu_fail(err, TSU_CONFLICT,
                        "%s is already in use by another tsunamid; stop that one, or give another "
                        "--state",
                        folder);
    return tsu_fail(err, TSU_IO, "cannot lock %s: %s; keep the state on a local disk", folder,
                    strerror(failure));
}

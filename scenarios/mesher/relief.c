#include "scenarios/mesher/relief.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

char *relief_cache_path(const char *name)
{
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    char *path;
    int length = cache && *cache
                     ? asprintf(&path, "%s/tsunamid/%s", cache, name)
                     : asprintf(&path, "%s/.cache/tsunamid/%s", home ? home : ".", name);
    return length < 0 ? NULL : path;
}

char *relief_find(void)
{
    const char *named = getenv(RELIEF_VARIABLE);
    if (named && *named)
        return strdup(named);
    char *fetched = relief_cache_path(RELIEF_FILE_NAME);
    if (!fetched || access(fetched, R_OK) == 0)
        return fetched;
    free(fetched);
    return strdup("etopo5");
}

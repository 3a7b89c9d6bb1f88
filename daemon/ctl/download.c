#include "daemon/ctl/download.h"

#include <curl/curl.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "daemon/ctl/ctl.h"

enum { TRIES = 4, STALLED_S = 60, RANGE_NOT_SATISFIABLE = 416 };

typedef struct {
    const char *label;
    curl_off_t start;
} progress;

static int show(void *context, curl_off_t total, curl_off_t now, curl_off_t up_total,
                curl_off_t up_now)
{
    (void)up_total;
    (void)up_now;
    const progress *p = context;
    ctl_progress(p->label, total ? (double)(p->start + now) / (double)(p->start + total) : -1.0);
    return 0;
}

static CURLcode transfer(const char *url, FILE *file, const char *label, long *status)
{
    CURL *curl = curl_easy_init();
    if (!curl)
        return CURLE_OUT_OF_MEMORY;
    fseeko(file, 0, SEEK_END);
    progress p = {label, ftello(file)};
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
    curl_easy_setopt(curl, CURLOPT_MAXREDIRS, 5L);
    curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "tsunamictl/" TSUNAMID_VERSION);
    curl_easy_setopt(curl, CURLOPT_RESUME_FROM_LARGE, p.start);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)STALLED_S);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, file);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, show);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, &p);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    CURLcode code = curl_easy_perform(curl);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, status);
    curl_easy_cleanup(curl);
    ctl_progress_end();
    return *status == RANGE_NOT_SATISFIABLE ? CURLE_OK : code; /* it had all come already */
}

static tsu_status fetch_part(const char *url, const char *part, tsu_error *err)
{
    FILE *file = fopen(part, "abe");
    if (!file)
        return tsu_fail(err, TSU_IO, "cannot write %s: %s", part, strerror(errno));
    CURLcode code = CURLE_PARTIAL_FILE;
    long status = 0;
    for (int try = 0; try < TRIES && (code == CURLE_PARTIAL_FILE || code == CURLE_RECV_ERROR ||
                                      code == CURLE_RANGE_ERROR);
         try++) {
        if (code == CURLE_RANGE_ERROR &&
            ftruncate(fileno(file), 0) != 0) /* the server cannot resume */
            break;
        code = transfer(url, file, strrchr(url, '/') + 1, &status);
    }
    if (fclose(file) != 0)
        return tsu_fail(err, TSU_IO, "cannot write %s: %s", part, strerror(errno));
    if (code == CURLE_HTTP_RETURNED_ERROR)
        return tsu_fail(err, TSU_IO, "%s answered %ld; name a mirror with --url", url, status);
    return code == CURLE_OK ? TSU_OK
                            : tsu_fail(err, TSU_IO, "%s: %s; run this again to resume", url,
                                       curl_easy_strerror(code));
}

tsu_status download_file(const char *url, const char *path,
                         tsu_status (*check)(const char *path, tsu_error *err), tsu_error *err)
{
    char part[PATH_MAX];
    snprintf(part, sizeof part, "%s.part", path);
    tsu_status status = fetch_part(url, part, err);
    if (status == TSU_OK && (status = check(part, err)) != TSU_OK) {
        unlink(part);
        tsu_error_prefix(err, "what came from %s was dropped", url);
    }
    if (status == TSU_OK && rename(part, path) != 0)
        return tsu_fail(err, TSU_IO, "cannot write %s: %s", path, strerror(errno));
    return status;
}

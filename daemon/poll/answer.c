#include "daemon/poll/answer.h"

#include <math.h>
#include <stdlib.h>

#include "api/common/log.h"
#include "api/desk/follow.h"

/* Back-off stays short: a feed that returns is wanted at once, and servers can ask for more. */
#define LONGEST_BACK_OFF_S 300.0
#define LONGEST_RETRY_AFTER_S 3600.0

tsu_status answer_store(feed *f, delivery *d, feed_report_list *reports, tsu_error *err)
{
    int64_t *keys = calloc(reports->count + 1, sizeof *keys);
    tsu_status status = keys ? follow_message(d, reports, keys, err) : tsu_no_memory(err);
    free(keys);
    size_t rejected = 0;
    for (size_t i = 0; i < reports->count; i++) {
        const feed_report *r = &reports->items[i];
        if (r->problem[0] && rejected++ == 0) {
            log_warning("feed %s: event %s was rejected: %s", f->config.name, r->ids[0],
                        r->problem);
            if (status == TSU_OK)
                tsu_error_set(err, "its events are rejected: %s", r->problem);
        }
    }
    f->health.rejected += rejected;
    bool useless = d->queue_full || (rejected > 0 && rejected == reports->count);
    return status == TSU_OK && useless ? TSU_INVALID : status;
}

double answer_back_off_s(const feed *f, int failures, const fetch_response *response)
{
    double interval_s = f->config.interval_s;
    double doubled_s = interval_s * pow(2, failures - 1);
    return fmax(fmin(doubled_s, fmin(16 * interval_s, fmax(interval_s, LONGEST_BACK_OFF_S))),
                fmin(response->retry_after_s, LONGEST_RETRY_AFTER_S));
}

tsu_status answer_refuse(const fetch_response *response, tsu_error *err)
{
    if (!response->status)
        return tsu_fail(err, TSU_IO, "%s", response->error.message);
    char excerpt[160]; /* FDSN services explain a refusal in plain text */
    size_t length = 0;
    for (; length < response->size && length < sizeof excerpt - 1; length++) {
        char c = response->body[length];
        excerpt[length] = c >= ' ' && c <= '~' ? c : (char)' ';
    }
    excerpt[length] = '\0';
    return tsu_fail(err, TSU_IO, "HTTP %ld %s", response->status, excerpt);
}

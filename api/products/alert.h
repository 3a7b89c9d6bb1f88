/* Alerts for people: a CAP message and a plain-text bulletin. Both are drafts for an authority to
 * issue. The caller frees what the writers give. */
#ifndef API_PRODUCTS_ALERT_H
#define API_PRODUCTS_ALERT_H

#include "api/products/report.h"
#include "scenarios/text/file.h"

/* Everything is borrowed. */
typedef struct {
    const event *event;
    int revision;
    const level_scheme *levels;
    double received_s; /* when the revision came */

    const report *runs; /* of that revision, with their points and zones */
    size_t run_count;
    const char *no_forecast; /* why there are none */

    const report *earlier; /* for CAP: the runs before this one on its region, without results */
    size_t earlier_count;
    int newer_revision;    /* one that has superseded these runs, or 0 */
    const char *cancelled; /* why the alert is called off, or NULL */
    double cancelled_s;
    int cancelled_revision;
} alert;

/* CAP 1.2, for an alert with exactly one run. */
tsu_status product_cap(const alert *a, file_bytes *out, tsu_error *err);

tsu_status product_bulletin(const alert *a, file_bytes *out, tsu_error *err);

#endif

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

    /* With their points and zones. One from before runs_revision is there because its warning
     * stands, although the revision has no run on its region. */
    const report *runs;
    size_t run_count;
    int runs_revision;
    const char *no_forecast; /* why the revision has no runs, or NULL */

    int newer_revision;    /* one that has superseded these runs, or 0 */
    const char *cancelled; /* why the alert is called off, or NULL */
    double cancelled_s;
    int cancelled_revision;
} alert;

/* The highest threat; short of one, undetermined unless every region is clear. */
int alert_rank(const alert *a);

/* What names one CAP message. */
typedef struct {
    const char *sender, *identifier;
    double sent_s;
} cap_name;

/* CAP 1.2, for an alert with at least one run. The runs need their regions. */
tsu_status product_cap(const alert *a, cap_name name, const cap_name *references,
                       size_t reference_count, file_bytes *out, tsu_error *err);

/* A digest of what a receiver would act on at a time: the places, their levels and their urgency.
 * While it stays the same there is no call for another message. */
tsu_status product_cap_substance(const alert *a, double now_s, int64_t *out, tsu_error *err);

tsu_status product_bulletin(const alert *a, file_bytes *out, tsu_error *err);

#endif

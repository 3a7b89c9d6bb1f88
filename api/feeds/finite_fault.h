/* A published model of slip, read into subfaults. */
#ifndef API_FEEDS_FINITE_FAULT_H
#define API_FEEDS_FINITE_FAULT_H

#include "api/feeds/document.h"
#include "api/feeds/feed_report.h"

/* What the file does not give is NaN. */
typedef struct {
    fault *faults; /* the caller frees them */
    size_t count, capacity;
    feed_origin hypocentre;
    double moment_n_m;
    double magnitude;            /* as stated, else that of the moment */
    char note[REPORT_TEXT_SIZE]; /* what the reader assumed, or empty */
} finite_fault;

/* All or nothing: part of a rupture would be a smaller earthquake. Any thread may call. */
tsu_status finite_fault_read(document *d, finite_fault *out, tsu_error *err);

#endif

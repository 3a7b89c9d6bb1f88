/* What a buoy or a tide gauge has measured. */
#ifndef SCENARIOS_SEALEVEL_RECORD_H
#define SCENARIOS_SEALEVEL_RECORD_H

#include "scenarios/region/point.h"

typedef struct {
    double time_s;  /* since 1970 */
    double level_m; /* above any fixed zero */
} sea_sample;

/* Starts as {0}. */
typedef struct {
    sea_sample *samples;
    size_t count, capacity;
} sea_record;

tsu_status sea_record_add(sea_record *r, sea_sample sample, tsu_error *err);

/* Puts the samples in the order of time, and keeps one of each time. */
void sea_record_sort(sea_record *r);
void sea_record_free(sea_record *r);

/* Reads the bytes of a record. Whatever the outcome, the caller frees *out. */
typedef tsu_status sea_record_reader(const void *data, size_t size, sea_record *out,
                                     tsu_error *err);

/* The same from a file, which its messages name. */
tsu_status sea_record_load(const char *path, sea_record_reader *read, sea_record *out,
                           tsu_error *err);

/* Forgets the samples after a time. The record must be sorted. */
void sea_record_cut(sea_record *r, double until_s);

#endif

/* How runs have ended since the daemon started, and how long they took. Any thread may call. */
#ifndef DAEMON_RUN_METRICS_H
#define DAEMON_RUN_METRICS_H

#include <pthread.h>
#include <stdint.h>
#include <stdio.h>

enum { HISTOGRAM_BUCKETS = 10 };

typedef struct {
    uint64_t at_most[HISTOGRAM_BUCKETS], count;
    double sum_s;
} histogram;

/* Starts as zeros, but for its lock. */
typedef struct {
    pthread_mutex_t lock;
    uint64_t failed;
    histogram time_loop, answer;
} run_metrics;

/* answer_s is from when the run was queued until its results were stored. */
void run_metrics_count_done(run_metrics *m, double time_loop_s, double answer_s);
void run_metrics_count_failure(run_metrics *m);

/* An api_monitor's `measure`. */
void run_metrics_write(void *metrics, FILE *out);

#endif

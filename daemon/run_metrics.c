#include "daemon/run_metrics.h"

#include <inttypes.h>

#include "api/common/metrics.h"

static const double BOUNDS_S[HISTOGRAM_BUCKETS] = {0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000};

static void observe(histogram *h, double seconds)
{
    for (int i = 0; i < HISTOGRAM_BUCKETS; i++)
        h->at_most[i] += seconds <= BOUNDS_S[i];
    h->count++;
    h->sum_s += seconds;
}

void run_metrics_count_done(run_metrics *m, double time_loop_s, double answer_s)
{
    pthread_mutex_lock(&m->lock);
    observe(&m->time_loop, time_loop_s);
    observe(&m->answer, answer_s);
    pthread_mutex_unlock(&m->lock);
}

void run_metrics_count_failure(run_metrics *m)
{
    pthread_mutex_lock(&m->lock);
    m->failed++;
    pthread_mutex_unlock(&m->lock);
}

static void write_histogram(FILE *out, const char *name, const char *help, const histogram *h)
{
    metric_describe(out, name, "histogram", help);
    for (int i = 0; i < HISTOGRAM_BUCKETS; i++)
        fprintf(out, "%s_bucket{le=\"%g\"} %" PRIu64 "\n", name, BOUNDS_S[i], h->at_most[i]);
    fprintf(out, "%s_bucket{le=\"+Inf\"} %" PRIu64 "\n", name, h->count);
    fprintf(out, "%s_sum %.6f\n%s_count %" PRIu64 "\n", name, h->sum_s, name, h->count);
}

void run_metrics_write(void *metrics, FILE *out)
{
    run_metrics *m = metrics;
    pthread_mutex_lock(&m->lock);
    metric_write(out, "tsunamid_runs_done_total", "counter", "Runs that reached their end.",
                 (double)m->answer.count);
    metric_write(out, "tsunamid_runs_failed_total", "counter", "Runs that failed.",
                 (double)m->failed);
    write_histogram(out, "tsunamid_run_wall_seconds", "The time loop of each run.", &m->time_loop);
    write_histogram(out, "tsunamid_run_answer_seconds", "From queued to done.", &m->answer);
    pthread_mutex_unlock(&m->lock);
}

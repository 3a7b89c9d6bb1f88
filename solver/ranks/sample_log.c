#include "solver/ranks/sample_log.h"

#include <stdlib.h>

/* Each probe has its own, since threads sample different probes at once. */
typedef struct {
    solver_probe probe;
    parcel waiting;
} channel;

struct sample_log {
    size_t count;
    channel channels[];
};

sample_log *sample_log_create(const solver_probe *probes, size_t count)
{
    sample_log *log = calloc(1, sizeof *log + count * sizeof *log->channels);
    for (; log && log->count < count; log->count++)
        log->channels[log->count].probe = probes[log->count];
    return log;
}

void sample_log_destroy(sample_log *log)
{
    for (size_t k = 0; log && k < log->count; k++)
        parcel_clear(&log->channels[k].waiting);
    free(log);
}

static void keep(void *context, const solver_sample *sample)
{
    parcel_add(context, sample, sizeof *sample);
}

solver_probe sample_log_divert(sample_log *log, size_t index)
{
    channel *c = &log->channels[index];
    return (solver_probe){c->probe.cell, c->probe.at, keep, &c->waiting};
}

void sample_log_pack(sample_log *log, parcel *to)
{
    parcel_add(to, &log->count, sizeof log->count);
    for (channel *c = log->channels; c < log->channels + log->count; c++) {
        const uint32_t samples = (uint32_t)(c->waiting.size / sizeof(solver_sample));
        parcel_add(to, &samples, sizeof samples);
        parcel_add(to, c->waiting.bytes, c->waiting.size);
        to->failed |= c->waiting.failed;
        parcel_empty(&c->waiting);
    }
}

void sample_log_play(const sample_log *log, parcel *from)
{
    size_t count = 0;
    parcel_take(from, &count, sizeof count);
    from->failed |= count != log->count;
    for (const channel *c = log->channels; c < log->channels + log->count; c++) {
        uint32_t samples = 0;
        parcel_take(from, &samples, sizeof samples);
        for (solver_sample sample; samples-- && parcel_take(from, &sample, sizeof sample);)
            c->probe.observe(c->probe.context, &sample);
    }
}

#include "scenarios/sealevel/record.h"

#include <stdlib.h>

#include "scenarios/text/array.h"
#include "scenarios/text/file.h"

tsu_status sea_record_add(sea_record *r, sea_sample sample, tsu_error *err)
{
    if (!ARRAY_RESERVE(r->samples, r->count, r->capacity))
        return tsu_no_memory(err);
    r->samples[r->count++] = sample;
    return TSU_OK;
}

static int by_time(const void *first, const void *second)
{
    const sea_sample *a = first, *b = second;
    if (a->time_s != b->time_s)
        return a->time_s < b->time_s ? -1 : 1;
    return (a->level_m > b->level_m) - (a->level_m < b->level_m);
}

void sea_record_sort(sea_record *r)
{
    if (r->count == 0)
        return;
    qsort(r->samples, r->count, sizeof *r->samples, by_time);
    size_t kept = 1;
    for (size_t i = 1; i < r->count; i++)
        if (r->samples[i].time_s > r->samples[kept - 1].time_s)
            r->samples[kept++] = r->samples[i];
    r->count = kept;
}

void sea_record_free(sea_record *r)
{
    free(r->samples);
    *r = (sea_record){0};
}

tsu_status sea_record_load(const char *path, sea_record_reader *read, sea_record *out,
                           tsu_error *err)
{
    file_bytes file = {0};
    tsu_status status = file_read(path, &file, err);
    if (status == TSU_OK && (status = read(file.data, file.size, out, err)) != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    free(file.data);
    return status;
}

void sea_record_cut(sea_record *r, double until_s)
{
    while (r->count && r->samples[r->count - 1].time_s > until_s)
        r->count--;
}

#include "scenarios/hindcast/observed.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double AFTER_CREST_S = 600.0;

static bool find_file(const char *folder, const hindcast_event *e, const char *id,
                      char path[PATH_MAX])
{
    static const char *const FOLDERS[] = {"dart", "records"}, *const ENDINGS[] = {"txt", "dart",
                                                                                  "csv", "json"};
    for (size_t k = 0; k < 8 && !strchr(id, '/'); k++) {
        snprintf(path, PATH_MAX, "%s/%s/%s/%s.%s", folder, e->name, FOLDERS[k / 4], id,
                 ENDINGS[k % 4]);
        if (access(path, F_OK) == 0)
            return true;
    }
    return false;
}

static hindcast_record *record_of(const hindcast_event *e, const observation *o)
{
    hindcast_record *r = e->records;
    while (r->gauge.kind != o->station.kind || strcmp(r->gauge.id, o->station.id) != 0)
        r++;
    return r;
}

tsu_status observed_read(const char *folder, const hindcast_event *e, sea_record_reader *read,
                         observation_list *out, tsu_error *err)
{
    *out = (observation_list){calloc(e->record_count + 1, sizeof *out->items), 0};
    tsu_status status = out->items ? TSU_OK : tsu_no_memory(err);
    for (const hindcast_record *r = e->records;
         status == TSU_OK && r < e->records + e->record_count; r++) {
        char path[PATH_MAX];
        if (!find_file(folder, e, r->gauge.id, path))
            continue;
        observation *o = out->items + out->count++;
        for (; o > out->items && record_of(e, o - 1)->distance_m > r->distance_m; o--)
            *o = o[-1];
        *o = (observation){.station = r->gauge};
        status = sea_record_load(path, read, &o->record, err);
    }
    return status;
}

void observed_free(observation_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        sea_record_free(&list->items[k].record);
    free(list->items);
    *list = (observation_list){0};
}

/* Keeps the chosen buoys, cut at their time, and takes them from the event's records. */
static void choose(observed_choice choice, hindcast_event *e, observation_list *list)
{
    size_t kept = 0;
    double last_crest_s = 0.0;
    for (observation *o = list->items; o < list->items + list->count; o++) {
        hindcast_record *r = record_of(e, o);
        if (kept == choice.buoys || o->station.kind != POINT_BUOY ||
            (isnan(choice.until_s) && isnan(r->first_peak_s))) {
            sea_record_free(&o->record);
            continue;
        }
        last_crest_s = fmax(last_crest_s, r->first_peak_s);
        list->items[kept++] = *o;
        memmove(r, r + 1, (size_t)(e->records + --e->record_count - r) * sizeof *r);
    }
    list->count = kept;
    const double until_s = isnan(choice.until_s) ? last_crest_s + AFTER_CREST_S : choice.until_s;
    for (size_t k = 0; k < kept; k++)
        sea_record_cut(&list->items[k].record, e->event.time_s + until_s);
}

tsu_status observed_correct(const char *folder, const hindcast_bench *bench, observed_choice choice,
                            hindcast_event *e, tsu_error *err)
{
    observation_list list;
    sighting *seen = NULL;
    bool corrected;
    tsu_status status = observed_read(folder, e, choice.read, &list, err);
    if (status == TSU_OK)
        choose(choice, e, &list);
    if (status == TSU_OK && list.count)
        status = (seen = calloc(list.count, sizeof *seen))
                     ? correction_find(bench->region, &e->event, list.items, list.count,
                                       bench->threads, seen, &corrected, err)
                     : tsu_no_memory(err);
    for (size_t k = 0; seen && k < list.count; k++)
        free(seen[k].samples);
    free(seen);
    observed_free(&list);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", e->name);
    return status;
}

#include "api/products/places.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/products/wording.h"
#include "scenarios/text/array.h"
#include "solver/earth.h"

/* Two regions' points of one id or name, and no further apart than this, are one place. */
static const double SAME_PLACE_M = 20e3;

static const report *run_of_revision(const report *r, int revision)
{
    while (revision && r->revision != revision && r->earlier)
        r = r->earlier;
    return r;
}

/* `lister` is the section's run or, until that has begun, the last that did. Of a run that is not
 * the standing revision's, only warnings carry over. */
static alert_place with_standing(const alert *a, const report *lister, alert_place p)
{
    if (lister->revision == a->runs_revision)
        return p;
    p.verdict.doubt = lister == p.section ? "stopped" : report_run_verdict(p.section).doubt;
    if (p.verdict.rank > 0)
        p.verdict.revision = p.run->revision;
    else
        p.verdict.rank = LEVEL_UNDETERMINED;
    return p;
}

static alert_place point_place(const report *section, const report *lister, size_t index)
{
    alert_place p = {.section = section,
                     .verdict = report_point_verdict(lister, &lister->points[index])};
    p.run = run_of_revision(lister, p.verdict.revision);
    p.point = report_find_point(p.run, &lister->points[index], index);
    p.name = p.point->point.name;
    p.arrival_s = p.run->origin_s + wording_arrival_s(p.point);
    return p;
}

static alert_place area_place(const report *section, const report *lister, size_t index)
{
    alert_place p = {.section = section,
                     .verdict = report_area_verdict(lister, &lister->areas[index])};
    p.run = run_of_revision(lister, p.verdict.revision);
    p.area = report_find_area(p.run, &lister->areas[index], index);
    p.name = p.area->name;
    p.arrival_s = p.run->origin_s + p.area->arrival_s;
    return p;
}

static alert_place zone_place(const report *section, const report *lister, size_t index)
{
    alert_place p = {.section = section,
                     .verdict = report_zone_verdict(lister, &lister->zones[index])};
    p.run = run_of_revision(lister, p.verdict.revision);
    p.zone = report_find_zone(p.run, &lister->zones[index]);
    p.name = p.zone->name;
    p.arrival_s = p.run->origin_s + p.zone->arrival_s;
    return p;
}

static bool same_place(const alert_place *a, const alert_place *b)
{
    if (a->area && b->area)
        return strcmp(a->area->id, b->area->id) == 0;
    if (!a->point || !b->point)
        return false;
    const forecast_point *p = &a->point->point, *q = &b->point->point;
    return fabs(p->at.y - q->at.y) < 1 && (!strcmp(p->id, q->id) || !strcmp(p->name, q->name)) &&
           earth_distance_m(p->at.x, p->at.y, q->at.x, q->at.y) <= SAME_PLACE_M;
}

static double coarseness_m(const alert_place *p)
{
    if (!place_is_forecast(p) || (p->area && p->area->doubt == DOUBT_OUTSIDE))
        return INFINITY;
    return (p->area ? p->area->resolved : p->point->resolved) ? 0 : p->run->whole->resolution_m;
}

static alert_place one_of(alert_place a, alert_place b)
{
    bool a_is_finer = coarseness_m(&a) <= coarseness_m(&b);
    alert_place fine = a_is_finer ? a : b, coarse = a_is_finer ? b : a;
    if (coarse.verdict.rank > 0 && isinf(coarseness_m(&coarse)) &&
        fine.verdict.rank < coarse.verdict.rank)
        return coarse; /* a part of an area is enough to warn of */
    bool gives_way = fine.verdict.doubt && coarse.verdict.rank > fine.verdict.rank &&
                     (coarse.verdict.rank > 0 || fine.run->complete);
    return gives_way ? coarse : fine;
}

/* The first `others` places are those of other runs. */
static bool add_place(place_list *list, size_t others, alert_place p)
{
    for (size_t i = 0; i < others; i++)
        if (same_place(&list->items[i], &p)) {
            list->items[i] = one_of(list->items[i], p);
            return true;
        }
    if (!ARRAY_RESERVE(list->items, list->count, list->capacity))
        return false;
    list->items[list->count++] = p;
    return true;
}

tsu_status places_of_alert(const alert *a, place_list *out, tsu_error *err)
{
    *out = (place_list){0};
    bool ok = true;
    for (const report *section = a->runs; section < a->runs + a->run_count; section++) {
        const report *lister = section;
        while (!lister->whole && lister->earlier)
            lister = lister->earlier;
        size_t others = out->count;
        for (size_t i = 0; ok && i < lister->area_count; i++)
            if (lister->areas[i].doubt != DOUBT_CUT_OFF)
                ok = add_place(out, others,
                               with_standing(a, lister, area_place(section, lister, i)));
        for (size_t i = 0; ok && i < lister->point_count; i++)
            if (lister->points[i].point.kind != POINT_BUOY)
                ok = add_place(out, others,
                               with_standing(a, lister, point_place(section, lister, i)));
        for (size_t i = 0; ok && i + 1 < lister->zone_count; i++)
            ok = add_place(out, 0, with_standing(a, lister, zone_place(section, lister, i)));
    }
    return ok ? TSU_OK : tsu_no_memory(err);
}

const height_range *place_range(const alert_place *p)
{
    return p->area ? &p->area->range : &p->point->range;
}

double place_height_m(const alert_place *p)
{
    double height_m = p->area ? p->area->height_m : report_point_height_m(p->point);
    if (p->verdict.from_outlook && range_is_known(place_range(p)))
        height_m = place_range(p)->quantile_m[RANGE_MEDIAN];
    return fmax(height_m, report_observed_m(p->run, p->area, p->point));
}

const char *place_kind(const alert_place *p)
{
    return p->area ? "area" : p->point ? "point" : "zone";
}

const char *place_id(const alert_place *p)
{
    return p->area ? p->area->id : p->point ? p->point->point.id : p->name;
}

sentence place_key(const alert_place *p)
{
    return sentence_of("%s %s", place_kind(p), place_id(p));
}

/* How the forecast, the centre's responsibility and its officers' decisions make the levels that
 * stand. Throughout, a forecast may raise what an officer has decided, but never lowers it. */
#include "api/products/alert.h"

#include <string.h>

#include "api/common/values.h"
#include "api/products/places.h"

/* Harbours ring for half a day after the largest wave. */
static const double LASTS_S = 12 * 3600;

static int higher(int a, int b)
{
    return a > 0 || b > 0 ? (a > b ? a : b) : (a < b ? a : b); /* undetermined is above no threat */
}

static int within_scheme(const alert *a, json_int_t rank)
{
    return rank < a->levels->band_count ? (int)rank : a->levels->band_count - 1;
}

int alert_rank_in(const alert *a, const json_t *ranks, const char *key)
{
    return within_scheme(a, json_integer_value(json_object_get(ranks, key)));
}

/* Of a point, or of the middle of a zone; NaN if that is not known. */
static mesh_point position_of(const alert_place *p)
{
    const region *r = p->section->region;
    for (size_t z = 0; p->zone && r && z < r->zone_count; z++)
        if (strcmp(r->zones[z].name, p->name) == 0) {
            const mesh_bounds b = r->zones[z].bounds;
            return (mesh_point){0.5 * (b.west + b.east), 0.5 * (b.south + b.north)};
        }
    return p->point ? p->point->point.at : (mesh_point){NAN, NAN};
}

/* The id of the area that a place is, or lies in; "" for none. */
static const char *area_of(const alert_place *p)
{
    const region *r = p->section->region;
    const mesh_point at = position_of(p);
    const char *id = p->area ? p->area->id : "";
    double reach_m = CENTRE_AREA_REACH_M;
    for (size_t k = 0; r && !isnan(at.x) && k < r->areas.count && reach_m > 0.0; k++) {
        const double away_m = area_distance_m(&r->areas.items[k], MESH_GEOGRAPHIC, at, reach_m);
        if (away_m < reach_m) {
            reach_m = away_m;
            id = r->areas.items[k].id;
        }
    }
    return id;
}

static bool is_ours(const alert *a, const alert_place *p)
{
    if (!centre_has_responsibility(a->centre))
        return true;
    const char *area = a->centre->area_ids.count || p->area ? area_of(p) : "";
    if (*area && (p->area || a->centre->polygons.count == 0))
        return centre_owns_area(a->centre, area);
    return isnan(position_of(p).x) || centre_owns_place(a->centre, position_of(p));
}

/* The rank that an officer has given an area, unless its forecast has since risen above that. */
static int rank_by_hand(const alert *a, const char *area, int otherwise)
{
    const json_t *ruling = json_object_get(a->rulings.by_hand, area);
    if (!ruling)
        return otherwise;
    const int rank = within_scheme(a, json_integer_value(json_array_get(ruling, 0)));
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        if (p->area && strcmp(p->area->id, area) == 0 && p->forecast_rank > rank &&
            p->forecast_rank > json_integer_value(json_array_get(ruling, 1)))
            return otherwise;
    return rank;
}

/* The points and zones in an area follow its level by hand. Returns whether that lowers it. */
static bool apply_rulings(const alert *a, alert_place *p)
{
    enum { UNSET = -2 };
    const int by_hand = a->rulings.by_hand ? rank_by_hand(a, area_of(p), UNSET) : UNSET,
              issued =
                  a->rulings.issued ? alert_rank_in(a, a->rulings.issued, place_key(p).text) : 0;
    if (by_hand != UNSET) {
        p->verdict = (verdict){.rank = p->proposed_rank = by_hand};
        p->origin = LEVEL_BY_HAND;
        return p->area &&
               (by_hand < p->forecast_rank || by_hand < issued || (!by_hand && p->forecast_rank));
    }
    if (issued > 0 && issued > p->verdict.rank) {
        p->verdict.rank = issued;
        p->origin = LEVEL_AS_ISSUED;
    }
    return false;
}

static int rank_of(const alert_place *p, ranks_kind kind)
{
    return kind == RANKS_STANDING   ? p->verdict.rank
           : kind == RANKS_PROPOSED ? p->proposed_rank
                                    : p->forecast_rank;
}

/* A place that no mesh holds is listed as such, and does not keep the rest in doubt. */
static int whole_rank(const alert *a, ranks_kind kind, bool by_places)
{
    int rank = a->run_count ? 0 : LEVEL_UNDETERMINED;
    for (const report *r = a->runs; r < a->runs + a->run_count; r++)
        if (!by_places || !r->whole)
            rank = higher(rank, by_places ? LEVEL_UNDETERMINED : report_run_verdict(r).rank);
    bool any = false;
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++) {
        const bool tells =
            p->ours && place_is_forecast(p) && (!p->area || p->area->doubt != DOUBT_OUTSIDE);
        any |= tells;
        if (p->ours && (rank_of(p, kind) > 0 || (tells && by_places)))
            rank = higher(rank, rank_of(p, kind));
    }
    return by_places && !any ? higher(rank, LEVEL_UNDETERMINED) : rank;
}

/* The highest that was issued for places that no run now speaks of. */
static int issued_elsewhere(const alert *a, bool lowered)
{
    json_t *rest = json_copy(a->rulings.issued), *value;
    for (const alert_place *p = a->places.items; rest && p < a->places.items + a->places.count; p++)
        json_object_del(rest, place_key(p).text);
    json_t *ranks = rest ? rest : a->rulings.issued;
    const char *key;
    int rank = 0;
    json_object_foreach(ranks, key, value) if (!lowered || strcmp(key, RANKS_WHOLE) != 0) rank =
        higher(rank, alert_rank_in(a, ranks, key) > 0 ? alert_rank_in(a, ranks, key) : 0);
    json_decref(rest);
    return rank;
}

static bool has_risen_since(const alert *a, const json_t *ranks)
{
    bool risen = a->forecast_rank > 0 && a->forecast_rank > alert_rank_in(a, ranks, RANKS_WHOLE);
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        risen |= p->ours && p->forecast_rank > alert_rank_in(a, ranks, place_key(p).text);
    return risen;
}

static void end_threat(alert *a)
{
    for (alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        if (p->ours) {
            p->verdict = (verdict){.rank = p->proposed_rank = 0};
            p->origin = LEVEL_ENDED;
        }
    a->rank = a->proposed_rank = 0;
}

tsu_status alert_judge(alert *a, tsu_error *err)
{
    tsu_status status = places_of_alert(a, &a->places, err);
    alert_place *end = a->places.items + a->places.count;
    for (alert_place *p = a->places.items; p < end; p++) {
        p->ours = is_ours(a, p);
        p->forecast_rank = p->proposed_rank = p->verdict.rank;
    }
    bool lowered = false;
    for (alert_place *p = a->places.items; p < end; p++)
        lowered |= p->ours && apply_rulings(a, p);
    a->by_places = centre_has_responsibility(a->centre) || lowered;
    a->forecast_rank = whole_rank(a, RANKS_FORECAST, centre_has_responsibility(a->centre));
    a->proposed_rank = whole_rank(a, RANKS_PROPOSED, a->by_places);
    a->rank = higher(whole_rank(a, RANKS_STANDING, a->by_places), issued_elsewhere(a, lowered));
    if (!a->rulings.ended || has_risen_since(a, a->rulings.ended))
        a->ending = NULL;
    if (a->ending)
        end_threat(a);
    return status;
}

json_t *alert_ranks(const alert *a, ranks_kind kind)
{
    json_t *ranks =
        object_of({RANKS_WHOLE, json_integer(kind == RANKS_STANDING   ? a->rank
                                             : kind == RANKS_PROPOSED ? a->proposed_rank
                                                                      : a->forecast_rank)});
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        if (p->ours && rank_of(p, kind) > 0)
            ranks = object_merged(ranks,
                                  object_of({place_key(p).text, json_integer(rank_of(p, kind))}));
    return ranks;
}

double alert_expires_s(const alert *a, double sent_s)
{
    double end_s = sent_s;
    for (const report *r = a->runs; r < a->runs + a->run_count; r++)
        end_s = fmax(end_s, r->origin_s + r->summary.duration_s);
    return end_s + LASTS_S;
}

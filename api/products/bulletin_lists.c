/* The bulletin's lists of places, level by level. */
#include <string.h>

#include "api/products/bulletin.h"
#include "api/products/places.h"
#include "api/products/typeset.h"

enum { MOST_CALM_AREAS = 20 /* that are listed by name */ };

/* Names under a heading, which the first of them writes. */
typedef struct {
    FILE *out;
    sentence heading;
    paragraph names;
} name_list;

static void add_name(name_list *list, const char *name)
{
    if (!list->names.out) {
        type_item(list->out, list->heading.text);
        list->names = type_begin(list->out, "      ");
    }
    const sentence entry = sentence_of("%s...", name);
    type_unbroken(&list->names, entry.text, strlen(entry.text));
}

static bool close_list(const name_list *list)
{
    fputs(list->names.out ? "\n\n" : "", list->out);
    return list->names.out;
}

static sentence name_of(const phrasebook *book, const alert_place *p)
{
    const sentence name =
        p->zone ? say(book, "place.zone", "name", p->name) : sentence_of("%s", p->name);
    const char *remark = p->origin == LEVEL_BY_HAND     ? "place.by_hand"
                         : p->origin == LEVEL_AS_ISSUED ? "place.issued"
                         : p->verdict.revision          ? "place.earlier"
                                                        : NULL;
    return remark ? say(book, remark, "name", name.text) : name;
}

/* PTWC's bands have no names but their heights, which the sentence gives. */
static name_list list_of_level(FILE *out, const bulletin *b, int rank)
{
    const level_scheme *levels = b->alert->levels;
    const sentence threat = wording_threat(b->book, levels, rank);
    const bool named = rank <= 0 || strcmp(levels->name, "ptwc") != 0;
    return (name_list){
        .out = out,
        .heading =
            named ? sentence_of("%s. %s", wording_label(b->book, levels, rank).text, threat.text)
                  : threat};
}

static bool has_level(const alert_place *p)
{
    return place_is_forecast(p) || p->verdict.rank > 0 || p->origin == LEVEL_BY_HAND;
}

static bool is_listed(const alert_place *p, const report *r, int rank)
{
    return p->ours && p->section == r && p->verdict.rank == rank && has_level(p);
}

static void put_level(FILE *out, const bulletin *b, const report *r, int rank)
{
    const alert *a = b->alert;
    const alert_place *end = a->places.items + a->places.count;
    size_t areas = 0;
    for (const alert_place *p = a->places.items; p < end; p++)
        areas += p->area && is_listed(p, r, rank);
    const bool in_sum = rank <= 0 && areas > MOST_CALM_AREAS && !(rank < 0 && r->complete);
    name_list list = list_of_level(out, b, rank);
    for (const alert_place *p = a->places.items; p < end; p++)
        if (is_listed(p, r, rank) && !(in_sum && p->area))
            add_name(&list, name_of(b->book, p).text);
    if (in_sum)
        add_name(&list, say(b->book, "places.other_areas", "count", sentence_of("%zu", areas).text,
                            "region", r->region_name)
                            .text);
    const int own = a->by_places || (r == a->runs && a->rank > a->proposed_rank)
                        ? a->rank
                        : report_run_verdict(r).rank;
    if (!list.names.out && rank == own && (!a->by_places || a->run_count == 1))
        add_name(&list, say(b->book, rank > 0           ? "places.some"
                                     : a->run_count > 1 ? "places.rest"
                                                        : "places.all")
                            .text);
    close_list(&list);
}

static bool zone_is_ours(const alert *a, const zone_result *zone)
{
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        if (p->zone && strcmp(p->name, zone->name) == 0)
            return p->ours;
    return !centre_has_responsibility(a->centre);
}

static void put_flooding(FILE *out, const bulletin *b, const report *r)
{
    bool any_resolved = false;
    for (const zone_result *z = r->zones; z < r->zones + r->zone_count; z++) {
        any_resolved |= z->resolved;
        if (z->resolved && z->flooded_km2 > 0 && zone_is_ours(b->alert, z))
            type_item(out,
                      say(b->book, "flood", "area", sentence_of("%.3g", z->flooded_km2).text,
                          "zone", z->name, "time",
                          wording_both_times(b->book, "%H:%M UTC", r->origin_s + z->arrival_s).text,
                          "depth", sentence_of("%.2f", wording_height_m(z->max_depth_m)).text,
                          "runup", sentence_of("%.2f", wording_height_m(z->max_runup_m)).text)
                          .text);
    }
    if (r->whole && !r->whole->resolved)
        type_item(out, say(b->book, any_resolved ? "flood.outside_zones" : "flood.coarse").text);
}

static void put_others(FILE *out, const bulletin *b)
{
    const alert *a = b->alert;
    const alert_place *end = a->places.items + a->places.count;
    size_t all = 0, calm = 0, open = 0;
    for (const alert_place *p = a->places.items; p < end; p++) {
        all += !p->ours;
        calm += !p->ours && p->verdict.rank == 0;
        open += !p->ours && p->verdict.rank < 0;
    }
    if (all == 0)
        return;
    type_heading(out, say(b->book, "heading.others").text);
    for (int rank = a->levels->band_count - 1; rank > 0; rank--) {
        name_list list = list_of_level(out, b, rank);
        for (const alert_place *p = a->places.items; p < end; p++)
            if (!p->ours && p->verdict.rank == rank)
                add_name(&list, name_of(b->book, p).text);
        close_list(&list);
    }
    type_item(out, say(b->book, "others", "calm", sentence_of("%zu", calm).text, "open",
                       sentence_of("%zu", open).text)
                       .text);
}

void bulletin_put_threats(FILE *out, const bulletin *b)
{
    const alert *a = b->alert;
    for (const report *r = a->runs; r < a->runs + a->run_count; r++) {
        type_heading(out, say(b->book, "heading.threat", "region", r->region_name).text);
        type_item(out, wording_earlier(b->book, a, r).text);
        type_item(out, wording_doubt(b->book, r).text);
        for (int rank = r->levels->band_count - 1; rank > 0; rank--)
            put_level(out, b, r, rank);
        put_level(out, b, r, LEVEL_UNDETERMINED);
        put_level(out, b, r, 0);
        put_flooding(out, b, r);
    }
    name_list list = {.out = out, .heading = say(b->book, "places.not_forecast")};
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        if (p->ours && !has_level(p))
            add_name(&list, p->name);
    close_list(&list);
    type_item(out, say(b->book, "beyond").text);
    put_others(out, b);
}

static bool put_moved(FILE *out, const bulletin *b, int rank, bool up)
{
    const alert *a = b->alert;
    name_list list = {.out = out,
                      .heading = say(b->book, up ? "change.raised" : "change.lowered", "level",
                                     wording_label(b->book, a->levels, rank).text)};
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++) {
        const int before = p->ours && p->verdict.rank == rank
                               ? alert_rank_in(a, b->last_ranks, place_key(p).text)
                               : rank;
        if (up ? rank > before : rank < before && before > 0)
            add_name(&list, name_of(b->book, p).text);
    }
    return close_list(&list);
}

void bulletin_put_changes(FILE *out, const bulletin *b)
{
    const alert *a = b->alert;
    if (!b->last_number)
        return;
    type_heading(
        out,
        say(b->book, "heading.changes", "number", sentence_of("%d", b->last_number).text).text);
    const sentence now = sentence_of("%.1f", event_magnitude(a->event)),
                   before = sentence_of("%.1f", b->last_magnitude);
    if (isfinite(b->last_magnitude + event_magnitude(a->event)) &&
        strcmp(now.text, before.text) != 0)
        type_item(out,
                  say(b->book, "change.magnitude", "now", now.text, "before", before.text).text);
    const int last_rank = alert_rank_in(a, b->last_ranks, RANKS_WHOLE);
    bool any = last_rank != a->rank;
    if (any)
        type_item(out, say(b->book, "change.level", "now",
                           wording_label(b->book, a->levels, a->rank).text, "before",
                           wording_label(b->book, a->levels, last_rank).text)
                           .text);
    for (int up = 1; up >= 0; up--)
        for (int rank = a->levels->band_count - 1; rank >= LEVEL_UNDETERMINED; rank--)
            any |= put_moved(out, b, rank, up);
    if (!any)
        type_item(out, say(b->book, "change.none").text);
}

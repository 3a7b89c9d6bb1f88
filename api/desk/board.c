#include "api/desk/board.h"

#include <limits.h>
#include <string.h>

#include "api/common/values.h"
#include "api/products/places.h"

enum { PAGE = 100 };

tsu_status board_open(const desk *d, int64_t event_key, unsigned parts, board_entry *out,
                      tsu_error *err)
{
    out->issued = (db_bulletin){0};
    tsu_status status = standing_of_event(d, event_key, parts, &out->standing, err);
    return status == TSU_OK ? db_bulletin_find(d->db, event_key, INT_MAX, true, &out->issued, err)
                            : status;
}

void board_close(board_entry *e)
{
    standing_close(&e->standing);
    db_bulletin_clear(&e->issued);
}

/* An exercise of a past earthquake is in force from when it was run. */
static bool is_in_force(const desk *d, const standing *s)
{
    const alert *a = &s->alert;
    return a->run_count && a->rank != 0 && d->now_s <= alert_expires_s(a, a->received_s);
}

/* Every actual event is looked at, but only the newest page of exercises, and of tests. */
tsu_status board_each_in_force(const desk *d, bool (*visit)(void *context, const board_entry *),
                               void *context, tsu_error *err)
{
    db_event_filter recent = {.min_magnitude = NAN,
                              .since_s = NAN,
                              .until_s = NAN,
                              .updated_since_s = d->now_s - EVENT_MAX_DURATION_S - 86400};
    tsu_status status = TSU_OK;
    for (event_mode mode = EVENT_ACTUAL; status == TSU_OK && mode <= EVENT_TEST;) {
        db_event_place events[PAGE];
        size_t count = 0;
        recent.mode = event_mode_name(mode);
        status = db_events_list(d->db, &recent, PAGE, events, &count, err);
        for (size_t k = 0; status == TSU_OK && k < count; k++) {
            board_entry e;
            status = board_open(d, events[k].key, VIEW_BRIEF, &e, err);
            if (status == TSU_OK && is_in_force(d, &e.standing) && !visit(context, &e))
                status = tsu_no_memory(err);
            board_close(&e);
        }
        const bool more = mode == EVENT_ACTUAL && count == PAGE;
        recent.after = more ? events[PAGE - 1] : (db_event_place){0};
        mode += !more;
    }
    return status;
}

static json_t *level_json(const alert *a, int rank, int proposed_rank)
{
    const level_band *band = level_band_at(a->levels, rank);
    return object_of(
        {"level", json_string(band->name)}, {"level_label", json_string(band->label)},
        {"level_rank", rank < 0 ? json_null() : json_integer(rank)},
        {"proposed_level", proposed_rank == rank
                               ? json_null()
                               : json_string(level_band_at(a->levels, proposed_rank)->name)});
}

static json_t *place_json(const alert *a, const alert_place *p)
{
    static const char *const ORIGINS[] = {"forecast", "by_hand", "issued", "ended"};
    const member members[] = {
        {"kind", json_string(place_kind(p))},
        {"id", text_or_null(place_id(p))},
        {"name", text_or_null(p->name)},
        {"region", json_string(p->section->region_name)},
        {"ours", json_boolean(p->ours)},
        {"level_from", json_string(ORIGINS[p->origin])},
        {"forecast_level", json_string(level_band_at(a->levels, p->forecast_rank)->name)},
        {"doubt", text_or_null(p->verdict.doubt)},
        {"height_m", measured(p->zone ? p->zone->coastal_height_m : place_height_m(p))},
        {"arrival_time", timestamp(p->arrival_s)},
        {0},
    };
    return object_merged(object_from(members), level_json(a, p->verdict.rank, p->proposed_rank));
}

static json_t *issued_json(const alert *a, const db_bulletin *b)
{
    if (!b->number)
        return json_null();
    return object_of(
        {"number", json_integer(b->number)}, {"time", timestamp(b->written_s)},
        {"author", text_or_null(b->issued_by)},
        {"level",
         json_string(level_band_at(a->levels, alert_rank_in(a, b->ranks, RANKS_WHOLE))->name)});
}

static bool differs_from_issued(const alert *a, const db_bulletin *b)
{
    json_t *now = alert_ranks(a, RANKS_STANDING);
    const bool differs = !a->cancelled && !a->ending && !json_equal(now, b->ranks);
    json_decref(now);
    return differs;
}

json_t *board_json(const board_entry *e, bool with_places)
{
    const standing *s = &e->standing;
    const alert *a = &s->alert;
    bool running = false, failed = false, proposes = a->held || a->proposed_rank != a->rank;
    for (const report *r = a->runs; r < a->runs + a->run_count; r++) {
        running |= run_is_active(s->views[r - a->runs].run.state);
        failed |= strcmp(r->state, "failed") == 0;
    }
    json_t *places = json_array();
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++) {
        proposes |= p->origin == LEVEL_AS_ISSUED;
        places = with_places ? array_with(places, place_json(a, p)) : places;
    }
    const member members[] = {
        {"event", json_string(a->event->id)},
        {"revision", json_integer(a->revision)},
        {"mode", json_string(event_mode_name(a->event->mode))},
        {"magnitude", measured(event_magnitude(a->event))},
        {"place", text_or_null(a->event->place)},
        {"status", json_string(a->cancelled   ? "cancelled"
                               : a->ending    ? "ended"
                               : a->held      ? "held"
                               : a->run_count ? "forecast"
                                              : "no_forecast")},
        {"reason", text_or_null(a->cancelled ? a->cancelled
                                : a->ending  ? a->ending
                                             : a->no_forecast)},
        {"running", json_boolean(running)},
        {"failed", json_boolean(failed)},
        {"acknowledged", standing_is_acknowledged(s)
                             ? object_of({"author", text_or_null(s->rulings.acknowledged.by)},
                                         {"time", timestamp(s->rulings.acknowledged.time_s)})
                             : json_null()},
        {"issued", issued_json(a, &e->issued)},
        {"unissued", json_boolean(a->run_count && differs_from_issued(a, &e->issued))},
        {"proposes_lower", json_boolean(proposes)},
        {0},
    };
    json_t *json = object_merged(object_from(members), level_json(a, a->rank, a->proposed_rank));
    if (with_places)
        return object_merged(json, object_of({"places", places}));
    json_decref(places);
    return json;
}

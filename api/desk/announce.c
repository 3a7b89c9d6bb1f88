#include "api/desk/announce.h"

#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "api/common/values.h"
#include "api/desk/board.h"
#include "api/desk/bulletins.h"
#include "db/deliveries.h"
#include "scenarios/event/iso_time.h"

/* While a forecast fills in, its areas change by the second. A change of level never waits. */
static const double AREAS_SETTLE_S = 30.0;

static json_t *heading(const char *type, double now_s)
{
    uint64_t chance = 0;
    if (getrandom(&chance, sizeof chance, 0) < 0)
        chance = (uint64_t)random();
    return object_of({"id", json_sprintf("%.0f-%016llx", now_s, (unsigned long long)chance)},
                     {"type", json_string(type)}, {"time", timestamp(now_s)});
}

static bool lists(const char *list, const char *id)
{
    for (size_t length; *(list += strspn(list, ", ")); list += length)
        if ((length = strcspn(list, ", ")) == strlen(id) && strncmp(list, id, length) == 0)
            return true;
    return false;
}

/* An event as one audience sees it. */
typedef struct {
    int rank;
    json_t *areas; /* the level of each that is under threat, by its id */
    bool running, failed;
    int issued; /* the number of the last message that was */
} picture;

/* An audience whose areas no run speaks of hears of the whole event, so that a mistyped id, or a
 * coast beyond the mesh, is never taken for a calm one. */
static picture look(const alert *a, const audience *to)
{
    picture seen = {.rank = a->cancelled ? LEVEL_UNDETERMINED : a->rank, .areas = json_object()};
    int highest = 0;
    bool any = false, open = false;
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++) {
        if (!p->area || !(*to->areas ? lists(to->areas, p->area->id) : p->ours))
            continue;
        any = true;
        open |= p->verdict.rank == LEVEL_UNDETERMINED;
        highest = p->verdict.rank > highest ? p->verdict.rank : highest;
        if (p->verdict.rank > 0)
            seen.areas = object_merged(
                seen.areas,
                object_of(
                    {p->area->id, json_string(level_band_at(a->levels, p->verdict.rank)->name)}));
    }
    if (*to->areas && any)
        seen.rank = highest == 0 && open ? LEVEL_UNDETERMINED : highest;
    for (const report *r = a->runs; r < a->runs + a->run_count; r++) {
        seen.running |= strcmp(r->state, "running") == 0 || strcmp(r->state, "queued") == 0;
        seen.failed |= strcmp(r->state, "failed") == 0;
    }
    return seen;
}

static const char *text_of(const json_t *message, const char *name)
{
    const char *text = json_string_value(json_object_get(message, name));
    return text ? text : "";
}

/* The type of message that is due, or NULL. */
static const char *choose_type(const desk *d, const alert *a, const picture *now,
                               const audience *to, const json_t *last)
{
    const bool told = strcmp(text_of(last, "type"), "threat") == 0 ||
                      strcmp(text_of(last, "type"), "update") == 0;
    if (a->cancelled)
        return told ? "withdrawn" : NULL;
    const bool same_level =
        strcmp(text_of(last, "level"), level_band_at(a->levels, now->rank)->name) == 0;
    if (!told || (!json_is_integer(json_object_get(last, "level_rank")) && now->rank > 0)) {
        if (now->rank > 0 && (told || now->rank >= to->least_rank))
            return "threat";
        /* Silence after a failure would pass for a calm sea. */
        return now->failed && now->rank == LEVEL_UNDETERMINED ? "update" : NULL;
    }
    if (now->rank == 0)
        return "ended";
    if (a->held && strcmp(a->held, text_of(last, "detail")) != 0)
        return "update";
    double told_s = 0.0;
    iso_time_parse(text_of(last, "time"), &told_s);
    const bool same_areas = json_equal(json_object_get(last, "areas"), now->areas);
    const bool newly_issued = now->issued != json_integer_value(json_object_get(last, "issued"));
    return !same_level || newly_issued ||
                   (!same_areas && (!now->running || d->now_s - told_s >= AREAS_SETTLE_S))
               ? "update"
               : NULL;
}

static json_t *message_json(const desk *d, const standing *s, const picture *now, const char *type)
{
    const alert *a = &s->alert;
    file_bytes bulletin = {0};
    if (bulletins_write(d, s, &bulletin, NULL) != TSU_OK)
        return NULL;
    const level_band *band = level_band_at(a->levels, now->rank);
    const member members[] = {
        {"event", json_string(a->event->id)},
        {"revision", json_integer(a->revision)},
        {"mode", json_string(event_mode_name(a->event->mode))},
        {"level", json_string(band->name)},
        {"level_rank", now->rank < 0 ? json_null() : json_integer(now->rank)},
        {"running", json_boolean(now->running)},
        {"magnitude", measured(event_magnitude(a->event))},
        {"place", text_or_null(a->event->place)},
        {"areas", json_incref(now->areas)},
        {"issued", now->issued ? json_integer(now->issued) : json_null()},
        {"detail", text_or_null(a->cancelled ? a->cancelled
                                : a->ending  ? a->ending
                                             : a->held)},
        {"bulletin", text_or_null(bulletin.data)},
        {0},
    };
    free(bulletin.data);
    return object_merged(heading(type, d->now_s), object_from(members));
}

static tsu_status consider(const desk *d, int64_t key, const board_entry *e, const audience *to,
                           tsu_error *err)
{
    const alert *a = &e->standing.alert;
    json_t *last;
    tsu_status status = db_delivery_last(d->db, to->name, key, &last, err);
    picture now = look(a, to);
    now.issued = e->issued.number;
    /* A new receiver is not told of what is long over. */
    const char *type =
        status == TSU_OK && (last || (to->modes[a->event->mode] && desk_is_live(d, a->received_s)))
            ? choose_type(d, a, &now, to, last)
            : NULL;
    json_t *message = type ? message_json(d, &e->standing, &now, type) : NULL;
    if (type)
        status = db_delivery_add(d->db, to->name, key, message, d->now_s, err);
    json_decref(message);
    json_decref(now.areas);
    json_decref(last);
    return status;
}

static tsu_status announce_event(const desk *d, int64_t key, const audience *audiences,
                                 size_t count, tsu_error *err)
{
    board_entry e;
    tsu_status status = board_open(d, key, 0, &e, err);
    for (size_t k = 0; status == TSU_OK && k < count; k++)
        status = consider(d, key, &e, &audiences[k], err);
    board_close(&e);
    return status == TSU_OK ? db_unannounced_remove(d->db, key, err) : status;
}

tsu_status announce_next_event(const desk *d, const audience *audiences, size_t count, bool *found,
                               tsu_error *err)
{
    int64_t key = 0;
    tsu_status status = db_unannounced_first(d->db, &key, err);
    *found = status == TSU_OK && key;
    if (*found && (status = db_begin(d->db, DB_WRITE, err)) == TSU_OK)
        status = db_end(d->db, announce_event(d, key, audiences, count, err), err);
    return status;
}

json_t *announce_health_json(double now_s, const char *check, bool ok, const char *detail)
{
    return object_merged(heading("health", now_s),
                         object_of({"event", json_null()}, {"revision", json_null()},
                                   {"mode", json_null()}, {"level", json_null()},
                                   {"check", text_or_null(check)}, {"ok", json_boolean(ok)},
                                   {"detail", text_or_null(detail)}));
}

tsu_status announce_health(const desk *d, const audience *audiences, size_t count,
                           const char *check, bool ok, const char *detail, tsu_error *err)
{
    json_t *message = announce_health_json(d->now_s, check, ok, detail);
    tsu_status status = db_begin(d->db, DB_WRITE, err);
    for (size_t k = 0; status == TSU_OK && k < count; k++)
        status = db_delivery_add(d->db, audiences[k].name, 0, message, d->now_s, err);
    json_decref(message);
    return db_end(d->db, status, err);
}

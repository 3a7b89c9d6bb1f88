#include "api/desk/fact.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/digest.h"
#include "api/common/values.h"

/* Puts one fact just after another. */
#define MOMENT_S 0.001

/* Origins this close in time may be of one earthquake. */
#define NEARBY_S 30.0

/* The stored form of a report. What was not given is left out. */
static const struct field {
    const char *name;
    enum { DATE, NUMBER, FLAG, TEXT } kind;
    size_t offset, size;
} FIELDS[] = {
#define FIELD(name, kind, member)                                                                  \
    {                                                                                              \
        name, kind, offsetof(feed_report, member), sizeof((feed_report *)0)->member                \
    }
    FIELD("agency", TEXT, agency),
    FIELD("lists_all_ids", FLAG, lists_all_ids),
    FIELD("version_s", DATE, version_s),
    FIELD("version_is_firm", FLAG, version_is_firm),
    FIELD("event_made_s", DATE, made.event_s),
    FIELD("origin_made_s", DATE, made.origin_s),
    FIELD("magnitude_made_s", DATE, made.magnitude_s),
    FIELD("mechanism_made_s", DATE, made.mechanism_s),
    FIELD("deleted", FLAG, deleted),
    FIELD("time_s", NUMBER, origin.time_s),
    FIELD("latitude", NUMBER, origin.latitude),
    FIELD("longitude", NUMBER, origin.longitude),
    FIELD("depth_km", NUMBER, origin.depth_km),
    FIELD("centroid_only", FLAG, centroid_only),
    FIELD("magnitude", NUMBER, magnitude),
    FIELD("magnitude_type", TEXT, magnitude_type),
    FIELD("strike", NUMBER, mechanism.planes[0].strike_deg),
    FIELD("dip", NUMBER, mechanism.planes[0].dip_deg),
    FIELD("rake", NUMBER, mechanism.planes[0].rake_deg),
    FIELD("moment_n_m", NUMBER, mechanism.moment_n_m),
    FIELD("centroid_latitude", NUMBER, mechanism.centroid.latitude),
    FIELD("centroid_longitude", NUMBER, mechanism.centroid.longitude),
    FIELD("centroid_depth_km", NUMBER, mechanism.centroid.depth_km),
    FIELD("place", TEXT, place),
    FIELD("other_kind", TEXT, other_kind),
    FIELD("vague_kind", FLAG, vague_kind),
    FIELD("detail_url", TEXT, detail_url),
#undef FIELD
};

enum { FIELD_COUNT = sizeof FIELDS / sizeof *FIELDS };

/* `texts` is an array of `count` texts, each in `size` bytes. */
static json_t *texts_json(const void *texts, size_t size, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        array = array_with(array, text_or_null((const char *)texts + i * size));
    return array;
}

static size_t read_texts(const json_t *array, void *texts, size_t size, size_t most)
{
    size_t count = 0;
    for (; count < most && count < json_array_size(array); count++)
        feed_copy_text((char *)texts + count * size, size,
                       json_string_value(json_array_get(array, count)));
    return count;
}

json_t *fact_report_json(const feed_report *r, bool with_dates)
{
    json_t *json = object_of({"ids", texts_json(r->ids, REPORT_ID_SIZE, r->id_count)},
                             {"notes", texts_json(r->notes, REPORT_TEXT_SIZE, r->note_count)});
    for (const struct field *f = FIELDS; f < FIELDS + FIELD_COUNT; f++) {
        const void *at = (const char *)r + f->offset;
        bool is_number = f->kind == NUMBER || (f->kind == DATE && with_dates);
        if (is_number && isfinite(*(const double *)at))
            json = object_merged(json, object_of({f->name, json_real(*(const double *)at)}));
        else if (f->kind == FLAG && *(const bool *)at)
            json = object_merged(json, object_of({f->name, json_true()}));
        else if (f->kind == TEXT && *(const char *)at)
            json = object_merged(json, object_of({f->name, text_or_null(at)}));
    }
    return json;
}

feed_report fact_report_from_json(const json_t *json)
{
    feed_report r = feed_report_empty();
    r.id_count = read_texts(json_object_get(json, "ids"), r.ids, REPORT_ID_SIZE, REPORT_MAX_IDS);
    r.note_count =
        read_texts(json_object_get(json, "notes"), r.notes, REPORT_TEXT_SIZE, REPORT_MAX_NOTES);
    for (const struct field *f = FIELDS; f < FIELDS + FIELD_COUNT; f++) {
        void *at = (char *)&r + f->offset;
        const json_t *value = json_object_get(json, f->name);
        if (f->kind == TEXT)
            feed_copy_text(at, f->size, json_string_value(value));
        else if (f->kind == FLAG)
            *(bool *)at = json_is_true(value);
        else if (json_is_number(value))
            *(double *)at = json_number_value(value);
    }
    return r;
}

static json_t *fact_json(const fact *f, bool with_dates)
{
    return object_merged(
        fact_report_json(&f->said, with_dates),
        object_of({"beside", texts_json(f->beside, REPORT_ID_SIZE, f->beside_count)},
                  {"ordered_by_arrival", json_boolean(f->ordered_by_arrival)},
                  {"witnessed", json_boolean(f->witnessed)}));
}

tsu_status fact_read(db *store, const db_report *row, fact *out, tsu_error *err)
{
    json_t *json;
    tsu_status status = db_report_document(store, row->key, &json, err);
    *out = (fact){.row = *row,
                  .said = fact_report_from_json(json),
                  .ordered_by_arrival = json_is_true(json_object_get(json, "ordered_by_arrival")),
                  .witnessed = json_is_true(json_object_get(json, "witnessed"))};
    out->beside_count =
        read_texts(json_object_get(json, "beside"), out->beside, REPORT_ID_SIZE, FACT_MAX_BESIDE);
    json_decref(json);
    return status;
}

/* 0 without memory. */
static int64_t digest_fact(const fact *f, bool with_dates)
{
    json_t *json = fact_json(f, with_dates);
    char *text = json ? json_dumps(json, JSON_COMPACT) : NULL;
    int64_t sum = text ? digest_brief(text, strlen(text)) : 0;
    free(text);
    json_decref(json);
    return sum;
}

/* A server's present view may go back to what it was, so it repeats only the last. A vague one may
 * have been followed by the truth in another format, and is no news for that. */
static bool is_repeat(const db_report_list *earlier, int64_t sum, bool last_only)
{
    for (size_t i = last_only && earlier->count ? earlier->count - 1 : 0; i < earlier->count; i++)
        if (earlier->items[i].digest == sum)
            return true;
    return false;
}

static double last_order_s(const db_report_list *rows)
{
    double last_s = NAN;
    for (size_t i = 0; i < rows->count; i++)
        last_s = fmax(last_s, rows->items[i].order_s);
    return last_s;
}

/* A report takes its place by its own dates. Where it has none, or they do not show every change
 * and it is what a server holds now, it goes after all that is known of its earthquake, whatever
 * the agencies' clocks say. A deletion without a date goes level with the last version, so that a
 * later one still restores the event. */
static tsu_status put_in_order(const desk *d, fact *f, bool is_present_view, tsu_error *err)
{
    double own_s = feed_report_latest_s(&f->said), origin_s = f->row.time_s;
    db_report_list known = {0};
    tsu_status status = db_reports_listing(d->db, fact_name(f), &known, err);
    f->witnessed = is_present_view && known.count;
    f->ordered_by_arrival = f->witnessed || isnan(own_s);
    if (!f->ordered_by_arrival) {
        f->row.order_s = own_s;
    } else if (f->said.deleted && isnan(own_s) && known.count) {
        f->row.order_s = last_order_s(&known);
    } else if (status == TSU_OK) {
        status = db_reports_between(d->db, origin_s - NEARBY_S, origin_s + NEARBY_S, &known, err);
        f->row.order_s = fmax(fmax(d->now_s, own_s), last_order_s(&known) + MOMENT_S);
    }
    free(known.items);
    return status;
}

tsu_status fact_record(const delivery *d, fact *f, bool *is_news, tsu_error *err)
{
    db *store = d->desk->db;
    const feed_origin *o = &f->said.origin;
    f->row = (db_report){.content = digest_fact(f, false),
                         .digest = digest_fact(f, true),
                         .time_s = f->said.deleted ? NAN : o->time_s,
                         .latitude = o->latitude,
                         .longitude = o->longitude};
    if (!f->row.content || !f->row.digest)
        return tsu_no_memory(err);
    const char *channel = d->polled ? d->desk->author : "";
    bool is_present_view = d->polled && !f->said.version_is_firm;
    db_report_list known = {0};
    tsu_status status = db_reports_in_channel(store, fact_name(f), channel, &known, err);
    *is_news = status == TSU_OK &&
               !is_repeat(&known, f->row.digest, is_present_view && !f->said.vague_kind);
    free(known.items);
    if (*is_news)
        status = put_in_order(d->desk, f, is_present_view, err);
    if (*is_news && status == TSU_OK) {
        json_t *json = fact_json(f, true);
        status = db_report_add(store, &f->row, fact_name(f), channel, json, err);
        json_decref(json);
    }
    return status;
}

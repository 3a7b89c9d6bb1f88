#include "api/desk/bulletins.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/values.h"
#include "api/desk/observe.h"
#include "api/products/bulletin.h"
#include "api/products/cap.h"
#include "db/alerts.h"
#include "db/decisions.h"

/* The bulletin that an alert makes just now. */
typedef struct {
    db_bulletin own, last;
    bool is_new; /* it has yet to be stored */
    sighting_list seen;
} edition;

static void close_edition(edition *e)
{
    db_bulletin_clear(&e->own);
    db_bulletin_clear(&e->last);
    sighting_list_free(&e->seen);
}

static bool is_past(const standing *s)
{
    return s->alert.newer_revision ||
           (s->alert.cancelled && s->alert.cancelled_revision != s->newest.number);
}

/* Changes count from the last that was issued, since the public saw no other. */
static tsu_status open_edition(const desk *d, const standing *s, bool to_issue, edition *e,
                               tsu_error *err)
{
    const alert *a = &s->alert;
    const int64_t key = s->newest.event_key;
    *e = (edition){
        .own = {.number = a->cancelled ? a->cancelled_revision : a->revision, .written_s = NAN}};
    if (is_past(s))
        return TSU_OK;
    int64_t substance = 0;
    tsu_status status = product_cap_substance(a, NAN, &substance, err);
    substance = (a->cancelled ? 0 : substance) ^ s->newest.number;
    if (status == TSU_OK)
        status = db_bulletin_find(d->db, key, INT_MAX, false, &e->own, err);
    const bool stands =
        e->own.number && e->own.substance == substance && !(to_issue && e->own.texts);
    if ((e->is_new = !stands || to_issue)) {
        const int next = e->own.number + !stands;
        db_bulletin_clear(&e->own);
        e->own = (db_bulletin){.number = next > s->newest.number ? next : s->newest.number,
                               .substance = substance,
                               .written_s = d->now_s,
                               .magnitude = event_magnitude(a->event),
                               .ranks = alert_ranks(a, RANKS_STANDING)};
    }
    for (int issued = 1; status == TSU_OK && issued >= 0 && !e->last.number; issued--)
        status = db_bulletin_find(d->db, key, e->own.number - 1, issued, &e->last, err);
    return status == TSU_OK ? observe_sightings(d, key, &e->seen, err) : status;
}

static tsu_status copy_text(const json_t *text, file_bytes *out, tsu_error *err)
{
    *out = (file_bytes){strdup(json_string_value(text)), json_string_length(text)};
    return out->data ? TSU_OK : tsu_no_memory(err);
}

static tsu_status write_text(const alert *a, const edition *e, const phrasebook *book,
                             file_bytes *out, tsu_error *err)
{
    const json_t *issued = json_object_get(e->own.texts, book->language);
    if (json_is_string(issued))
        return copy_text(issued, out, err);
    return product_bulletin(&(bulletin){a, book, e->own.number, e->own.written_s, e->last.number,
                                        e->last.magnitude, e->last.ranks, e->seen.items,
                                        e->seen.count},
                            out, err);
}

typedef enum { LOOK_ONLY, KEEP, SERVE_UNKEPT } serving;

/* Leaves *out empty if it would have to store a number, and may only look. */
static tsu_status serve(const desk *d, const standing *s, const phrasebook *book, serving how,
                        file_bytes *out, tsu_error *err)
{
    edition e;
    tsu_status status = open_edition(d, s, false, &e, err);
    if (status == TSU_OK && e.is_new && how == KEEP)
        status = db_bulletin_add(d->db, s->newest.event_key, &e.own, err);
    if (status == TSU_OK && !(e.is_new && how == LOOK_ONLY))
        status = write_text(&s->alert, &e, book, out, err);
    close_edition(&e);
    return status;
}

tsu_status bulletins_write(const desk *d, const standing *s, file_bytes *out, tsu_error *err)
{
    return serve(d, s, d->settings->centre.books, KEEP, out, err);
}

static tsu_status try_serving(const desk *d, int64_t event_key, int64_t run, const phrasebook *book,
                              serving how, file_bytes *out, tsu_error *err)
{
    *out = (file_bytes){0};
    tsu_status status = db_begin(d->db, how == KEEP ? DB_WRITE : DB_READ, err);
    if (status != TSU_OK)
        return status;
    standing s;
    status =
        run ? standing_of_run(d, run, 0, &s, err) : standing_of_event(d, event_key, 0, &s, err);
    status = db_end(d->db, status == TSU_OK ? serve(d, &s, book, how, out, err) : status, err);
    standing_close(&s);
    if (status != TSU_OK) {
        free(out->data);
        *out = (file_bytes){0};
    }
    return status;
}

tsu_status bulletins_serve(const desk *d, int64_t event_key, int64_t run, const char *language,
                           file_bytes *out, tsu_error *err)
{
    const phrasebook *book =
        language ? centre_book(&d->settings->centre, language) : d->settings->centre.books;
    if (!book)
        return tsu_fail(err, TSU_INVALID,
                        "language is \"%.20s\"; give en, es, fr, ja or one of the centre's own",
                        language);
    tsu_status status = try_serving(d, event_key, run, book, LOOK_ONLY, out, err);
    if (status == TSU_OK && !out->data)
        status = try_serving(d, event_key, run, book, KEEP, out, err);
    return status == TSU_IO ? try_serving(d, event_key, run, book, SERVE_UNKEPT, out, err) : status;
}

tsu_status bulletins_issue(const desk *d, standing *s, int64_t cap_key, tsu_error *err)
{
    const centre *c = &d->settings->centre;
    s->alert.is_issued = true;
    edition e;
    tsu_status status = open_edition(d, s, true, &e, err);
    json_t *texts = json_object();
    for (const phrasebook *book = c->books; status == TSU_OK && book < c->books + c->book_count;
         book++) {
        file_bytes text = {0};
        status = write_text(&s->alert, &e, book, &text, err);
        texts = object_merged(texts, object_of({book->language, text_or_null(text.data)}));
        free(text.data);
    }
    e.own.texts = texts;
    e.own.alert = cap_key;
    snprintf(e.own.issued_by, sizeof e.own.issued_by, "%s", d->author);
    if (status == TSU_OK)
        status =
            texts ? db_bulletin_add(d->db, s->newest.event_key, &e.own, err) : tsu_no_memory(err);
    close_edition(&e);
    return status;
}

static tsu_status find_issued(const desk *d, int64_t event_key, int number, db_bulletin *out,
                              tsu_error *err)
{
    tsu_status status = db_bulletin_find(d->db, event_key, number, true, out, err);
    if (status == TSU_OK && (!number || out->number != number))
        return tsu_fail(
            err, TSU_NOT_FOUND,
            "no message of that number was issued; the event's standing names the last");
    return status;
}

tsu_status bulletins_issued_text(const desk *d, int64_t event_key, int number, const char *language,
                                 file_bytes *out, tsu_error *err)
{
    db_bulletin b;
    tsu_status status = find_issued(d, event_key, number, &b, err);
    const json_t *text = language ? json_object_get(b.texts, language)
                                  : json_object_iter_value(json_object_iter(b.texts));
    if (status == TSU_OK)
        status = json_is_string(text)
                     ? copy_text(text, out, err)
                     : tsu_fail(err, TSU_NOT_FOUND, "it was not issued in that language");
    db_bulletin_clear(&b);
    return status;
}

tsu_status bulletins_issued_cap(const desk *d, int64_t event_key, int number, file_bytes *out,
                                tsu_error *err)
{
    db_bulletin b;
    tsu_status status = find_issued(d, event_key, number, &b, err);
    if (status == TSU_OK)
        status = db_alert_body(d->db, b.alert, out, err);
    db_bulletin_clear(&b);
    return status;
}

#include "api/feeds/merge.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/feeds/magnitude.h"
#include "solver/earth.h"

/* Agencies differ by less than these about one earthquake, so more is another solution. */
#define CONTRADICTING_DISTANCE_M 100e3
#define CONTRADICTING_DEPTH_KM 60.0
#define CONTRADICTING_MAGNITUDE 0.35

#define FARTHEST_MODEL_M 500e3   /* from the epicentre to the nearest subfault */
#define LONGEST_RUPTURE_M 2500e3 /* Sumatra's in 2004 ran 1500 km from its epicentre */

/* Notes open with these, so that they can go when what they describe does. */
#define REPORT_NOTE "Report "
#define MODEL_NOTE "Slip model: "

/* FNV-1a. */
static uint64_t digest_more(uint64_t digest, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        digest = (digest ^ ((const unsigned char *)data)[i]) * 0x100000001b3U;
    return digest;
}

int64_t merge_digest_bytes(const void *data, size_t size)
{
    return (int64_t)(digest_more(0xcbf29ce484222325U, data, size) >> 1 | 1);
}

/* Numbers are digested as text, so that a stored digest means the same on any machine. */
static int64_t digest_mechanism(const feed_mechanism *m)
{
    char text[256];
    snprintf(text, sizeof text, "%.6g %.6g %.6g %.6g %.7g %.7g %.6g", m->planes[0].strike_deg,
             m->planes[0].dip_deg, m->planes[0].rake_deg, fmax(m->moment_n_m, 0),
             fmax(m->centroid.latitude, -999), fmax(m->centroid.longitude, -999),
             fmax(m->centroid.depth_km, -999));
    return merge_digest_bytes(text, strlen(text));
}

int64_t merge_digest_report(const feed_report *r)
{
    char text[512];
    snprintf(text, sizeof text, "%s %zu %.3f %.9g %.9g %.9g %.9g %s %s %lld", r->ids[0],
             r->id_count, r->origin.time_s, r->origin.latitude, r->origin.longitude,
             fmax(r->origin.depth_km, -999), fmax(r->magnitude, -999), r->magnitude_type,
             r->other_kind,
             feed_report_has_mechanism(r) ? (long long)digest_mechanism(&r->mechanism) : 0);
    return merge_digest_bytes(text, strlen(text));
}

db_account merge_new_account(void)
{
    return (db_account){.version_s = NAN,
                        .time_s = NAN,
                        .latitude = NAN,
                        .longitude = NAN,
                        .depth_km = NAN,
                        .magnitude = NAN};
}

db_account merge_account(const db_account *before, const feed_report *r)
{
    db_account a = *before;
    a.version_s = fmax(a.version_s, r->version_s);
    a.deleted = r->deleted;
    if (r->agency[0])
        feed_copy_text(a.agency, sizeof a.agency, r->agency);
    if (r->deleted)
        return a;

    a.time_s = r->origin.time_s;
    a.latitude = r->origin.latitude;
    a.longitude = r->origin.longitude;
    if (!isnan(r->origin.depth_km))
        a.depth_km = r->origin.depth_km;
    feed_copy_text(a.other_kind, sizeof a.other_kind, r->other_kind);

    /* A summary may go on giving the quick magnitude that the agency's own tensor has overruled. */
    bool overruled = a.mechanism && !feed_report_has_mechanism(r) && r->magnitude < a.magnitude &&
                     magnitude_trust_of(r->magnitude_type) < MAGNITUDE_MOMENT &&
                     magnitude_trust_of(a.magnitude_type) == MAGNITUDE_MOMENT;
    if (!isnan(r->magnitude) && !overruled) {
        a.magnitude = r->magnitude;
        feed_copy_text(a.magnitude_type, sizeof a.magnitude_type, r->magnitude_type);
    }
    if (feed_report_has_mechanism(r))
        a.mechanism = digest_mechanism(&r->mechanism);
    return a;
}

static bool same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_magnitude(const db_account *a, const db_account *b)
{
    return same(a->magnitude, b->magnitude) && strcmp(a->magnitude_type, b->magnitude_type) == 0;
}

bool merge_accounts_agree(const db_account *a, const db_account *b)
{
    return same(a->time_s, b->time_s) && same(a->latitude, b->latitude) &&
           same(a->longitude, b->longitude) && same(a->depth_km, b->depth_km) &&
           same_magnitude(a, b) && strcmp(a->other_kind, b->other_kind) == 0;
}

bool merge_takes_lead(const event *e, double leader_version_s, const db_account *challenger)
{
    if (isnan(challenger->magnitude) || isnan(event_magnitude(e)))
        return isnan(event_magnitude(e));
    magnitude_trust held = magnitude_trust_of(e->magnitude_type);
    magnitude_trust offered = magnitude_trust_of(challenger->magnitude_type);
    /* The lesser scales err by being too small, so a later one that says more is heeded. */
    bool says_more = challenger->magnitude > e->magnitude + CONTRADICTING_MAGNITUDE;
    if (challenger->version_s < leader_version_s)
        return offered > held;
    return offered >= held || says_more;
}

static void forget_notes(event *e, const char *opening)
{
    size_t kept = 0;
    for (size_t i = 0; i < e->note_count; i++)
        if (strncmp(e->notes[i], opening, strlen(opening)) != 0)
            memmove(e->notes[kept++], e->notes[i], sizeof e->notes[i]);
    e->note_count = kept;
}

void merge_forget_source(event *e)
{
    free(e->faults);
    e->faults = NULL;
    e->fault_count = 0;
    grid_destroy(e->uplift);
    e->uplift = NULL;
    forget_notes(e, MODEL_NOTE);
}

/* A smaller magnitude counts only on a scale that does not saturate. */
static bool contradicts_size(const event *e, const db_account *a)
{
    double excess = a->magnitude - event_magnitude(e);
    bool may_be_low = a->magnitude_type[0] &&
                      magnitude_trust_of(a->magnitude_type) < MAGNITUDE_MOMENT &&
                      a->magnitude >= 6.5;
    return excess > CONTRADICTING_MAGNITUDE || (excess < -CONTRADICTING_MAGNITUDE && !may_be_low);
}

static bool contradicts_place(const event *e, const db_account *a)
{
    bool deepened = fabs(a->depth_km - e->depth_km) > CONTRADICTING_DEPTH_KM &&
                    !(fabs(a->depth_km - e->centroid.depth_km) <= CONTRADICTING_DEPTH_KM);
    return deepened || earth_distance_m(a->longitude, a->latitude, e->longitude, e->latitude) >
                           CONTRADICTING_DISTANCE_M;
}

static tsu_status drop_contradicted(event *e, bool place, bool size, tsu_error *err)
{
    if (place) {
        e->mechanism = (event_plane){NAN, NAN, NAN};
        e->nodal = false;
        e->centroid.latitude = e->centroid.longitude = e->centroid.depth_km = NAN;
    }
    if (!(place || size) || !(e->fault_count || e->uplift))
        return TSU_OK;
    merge_forget_source(e);
    return event_add_note(e, err, MODEL_NOTE "set aside, since a later report gave another %s.",
                          place ? "hypocentre" : "magnitude");
}

tsu_status merge_origin(event *e, const db_account *before, const db_account *after, tsu_error *err)
{
    bool moved = !same(before->latitude, after->latitude) ||
                 !same(before->longitude, after->longitude) ||
                 !same(before->depth_km, after->depth_km);
    bool resized = !same_magnitude(before, after) && !isnan(after->magnitude);
    bool size_is_news = !(fabs(after->magnitude - before->magnitude) < 0.15);
    bool wrong_size = resized && size_is_news && contradicts_size(e, after);
    tsu_status status = drop_contradicted(e, moved && contradicts_place(e, after), wrong_size, err);

    if (!same(before->time_s, after->time_s))
        e->time_s = after->time_s;
    if (moved) {
        e->latitude = after->latitude;
        e->longitude = after->longitude;
        e->depth_km = isnan(after->depth_km) ? e->depth_km : after->depth_km;
    }
    /* A slip model that stands keeps its magnitude against one that differs without refuting it. */
    bool outweighed =
        e->fault_count && fabs(after->magnitude - event_magnitude(e)) > CONTRADICTING_MAGNITUDE;
    if (resized && !outweighed) {
        e->magnitude = after->magnitude;
        feed_copy_text(e->magnitude_type, sizeof e->magnitude_type, after->magnitude_type);
    }
    return status;
}

void merge_mechanism(event *e, const feed_report *r)
{
    const feed_mechanism *m = &r->mechanism;
    e->mechanism = m->planes[0];
    e->nodal = true;
    bool placed = !isnan(m->centroid.latitude);
    bool deep_only = !placed && !isnan(m->centroid.depth_km); /* solved beneath the epicentre */
    e->centroid.latitude = deep_only ? r->origin.latitude : m->centroid.latitude;
    e->centroid.longitude = deep_only ? r->origin.longitude : m->centroid.longitude;
    e->centroid.depth_km = m->centroid.depth_km;
}

tsu_status merge_notes(event *e, const feed_report *r, tsu_error *err)
{
    forget_notes(e, REPORT_NOTE);
    tsu_status status = TSU_OK;
    for (size_t i = 0; i < r->note_count && status == TSU_OK; i++)
        status = event_add_note(e, err, REPORT_NOTE "%s: %s", r->ids[0], r->notes[i]);
    if (status == TSU_OK && r->other_kind[0])
        status = event_add_note(e, err, REPORT_NOTE "%s: The agency gives the type \"%s\".",
                                r->ids[0], r->other_kind);
    bool saturates = e->magnitude_type[0] && e->magnitude >= 6 &&
                     magnitude_trust_of(e->magnitude_type) < MAGNITUDE_MOMENT;
    if (status == TSU_OK && saturates)
        status = event_add_note(e, err,
                                REPORT_NOTE "%s: The magnitude is of type %s and stands in for Mw, "
                                            "which for a great earthquake can be much larger.",
                                r->ids[0], e->magnitude_type);
    return status;
}

tsu_status merge_finite_fault(event *e, finite_fault *model, tsu_error *err)
{
    double nearest_m = INFINITY, farthest_m = 0;
    size_t farthest = 0;
    for (size_t i = 0; i < model->count; i++) {
        const fault *f = &model->faults[i];
        double apart_m = earth_distance_m(f->at.x, f->at.y, e->longitude, e->latitude);
        nearest_m = fmin(nearest_m, apart_m - 500 * f->length_km);
        farthest = apart_m > farthest_m ? i : farthest;
        farthest_m = fmax(farthest_m, apart_m);
    }
    if (nearest_m > FARTHEST_MODEL_M)
        return tsu_fail(err, TSU_INVALID,
                        "the model lies %.0f km from the epicentre of %s; check that it is of this "
                        "earthquake, and that latitude and longitude are not swapped",
                        nearest_m / 1000, e->id);
    if (farthest_m > LONGEST_RUPTURE_M)
        return tsu_fail(
            err, TSU_INVALID,
            "subfault %zu of %zu lies %.0f km from the epicentre; correct it, or remove it "
            "if it is a row of totals",
            farthest + 1, model->count, farthest_m / 1000);

    merge_forget_source(e);
    free(e->slide);
    e->slide = NULL;
    e->faults = model->faults;
    e->fault_count = model->count;
    model->faults = NULL;
    model->count = 0;

    /* A magnitude from slip alone rests on an assumed rigidity, so a reported one that agrees
     * stays. */
    double reported = e->magnitude;
    e->magnitude = model->magnitude;
    double modelled = event_magnitude(e);
    bool stays = isnan(model->magnitude) && fabs(modelled - reported) <= CONTRADICTING_MAGNITUDE;
    e->magnitude = stays ? reported : modelled;
    if (!stays)
        feed_copy_text(e->magnitude_type, sizeof e->magnitude_type, "Mw");
    return model->note[0] ? event_add_note(e, err, MODEL_NOTE "%s", model->note) : TSU_OK;
}

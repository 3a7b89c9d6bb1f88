#include "api/desk/merge.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/desk/consensus.h"
#include "api/feeds/magnitude.h"
#include "solver/earth.h"

#define FARTHEST_MODEL_M 500e3   /* from the epicentre to the nearest subfault */
#define LONGEST_RUPTURE_M 2500e3 /* Sumatra's in 2004 ran 1500 km from its epicentre */

/* Notes open with these, so that they can go when what they describe does. */
#define REPORT_NOTE "Report "
#define MODEL_NOTE "Slip model: "

static bool same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_magnitude(const feed_report *a, const feed_report *b)
{
    return same(a->magnitude, b->magnitude) && strcmp(a->magnitude_type, b->magnitude_type) == 0;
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
static bool contradicts_size(const event *e, const feed_report *a)
{
    double excess = a->magnitude - event_magnitude(e);
    bool may_be_low = a->magnitude_type[0] &&
                      magnitude_trust_of(a->magnitude_type) < MAGNITUDE_MOMENT &&
                      a->magnitude >= 6.5;
    return excess > CONTRADICTING_MAGNITUDE || (excess < -CONTRADICTING_MAGNITUDE && !may_be_low);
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

static tsu_status merge_origin(event *e, const feed_report *before, const feed_report *after,
                               tsu_error *err)
{
    const feed_origin *old = &before->origin, *now = &after->origin;
    const feed_origin held = {e->time_s, e->latitude, e->longitude, e->depth_km};
    if (after->centroid_only && !before->centroid_only && !isnan(e->latitude))
        return TSU_OK;
    if (!same(old->time_s, now->time_s))
        e->time_s = now->time_s;
    if (same(old->latitude, now->latitude) && same(old->longitude, now->longitude) &&
        same(old->depth_km, now->depth_km))
        return TSU_OK;
    e->latitude = now->latitude;
    e->longitude = now->longitude;
    if (!isnan(now->depth_km) || same(old->depth_km, e->depth_km))
        e->depth_km = now->depth_km;
    return drop_contradicted(e, consensus_contradicts(now, &held, e->centroid.depth_km), false,
                             err);
}

static tsu_status merge_magnitude(event *e, const feed_report *before, const feed_report *after,
                                  tsu_error *err)
{
    if (same_magnitude(before, after) || (isnan(after->magnitude) && e->fault_count))
        return TSU_OK;
    bool is_news = !(fabs(after->magnitude - before->magnitude) < 0.15);
    tsu_status status = drop_contradicted(e, false, is_news && contradicts_size(e, after), err);
    /* A slip model that stands keeps its magnitude against one that differs without refuting it. */
    if (!e->fault_count || fabs(after->magnitude - event_magnitude(e)) <= CONTRADICTING_MAGNITUDE) {
        e->magnitude = after->magnitude;
        feed_copy_text(e->magnitude_type, sizeof e->magnitude_type, after->magnitude_type);
    }
    return status;
}

static bool same_mechanism(const feed_mechanism *a, const feed_mechanism *b)
{
    return same(a->planes[0].strike_deg, b->planes[0].strike_deg) &&
           same(a->planes[0].dip_deg, b->planes[0].dip_deg) &&
           same(a->planes[0].rake_deg, b->planes[0].rake_deg) &&
           same(a->centroid.latitude, b->centroid.latitude) &&
           same(a->centroid.longitude, b->centroid.longitude) &&
           same(a->centroid.depth_km, b->centroid.depth_km);
}

tsu_status merge_consensus(event *e, const feed_report *before, const feed_report *after,
                           tsu_error *err)
{
    tsu_status status = merge_origin(e, before, after, err);
    if (status == TSU_OK)
        status = merge_magnitude(e, before, after, err);
    bool lacks_mechanism = isnan(e->mechanism.dip_deg);
    /* First motions do not replace a centroid solution that came by another way. */
    bool is_lesser = !feed_report_has_mechanism(before) && isnan(after->mechanism.moment_n_m) &&
                     !isnan(e->centroid.latitude);
    if (lacks_mechanism ? feed_report_has_mechanism(after)
                        : !same_mechanism(&before->mechanism, &after->mechanism) && !is_lesser)
        merge_mechanism(e, after);
    if (strcmp(before->place, after->place) != 0)
        feed_copy_text(e->place, sizeof e->place, after->place);
    return status == TSU_OK ? merge_notes(e, after, err) : status;
}

void merge_mechanism(event *e, const feed_report *r)
{
    const feed_mechanism *m = &r->mechanism;
    e->mechanism = m->planes[0];
    e->nodal = feed_report_has_mechanism(r);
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

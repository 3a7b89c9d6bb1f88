#include "api/feeds/feed_report.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/feeds/magnitude.h"
#include "api/feeds/tensor.h"
#include "scenarios/event/iso_time.h"
#include "scenarios/text/array.h"
#include "solver/earth.h"

#define HIGHEST_ORIGIN_KM (-10.0)
#define DEEPEST_ORIGIN_KM 800.0
#define LARGEST_MAGNITUDE 10.0
#define FARTHEST_CENTROID_M 1000e3 /* that of Sumatra 2004 lay 400 km from its epicentre */
#define YEAR_1_S (-62135596800.0)
#define YEAR_9999_S 253370764800.0

static const feed_origin no_origin = {NAN, NAN, NAN, NAN};
static const event_plane no_plane = {NAN, NAN, NAN};

feed_report feed_report_empty(void)
{
    return (feed_report){
        .version_s = NAN,
        .made = {NAN, NAN, NAN, NAN},
        .origin = no_origin,
        .magnitude = NAN,
        .mechanism = {{no_plane, no_plane}, {NAN, NAN, NAN, NAN, NAN, NAN}, NAN, no_origin},
    };
}

tsu_status feed_report_list_add(feed_report_list *list, feed_report **out, tsu_error *err)
{
    if (list->count == REPORTS_MAX)
        return tsu_fail(err, TSU_TOO_LARGE, "the message has over %d events; send it in parts",
                        REPORTS_MAX);
    if (!ARRAY_RESERVE(list->items, list->count, list->capacity))
        return tsu_no_memory(err);
    *out = &list->items[list->count++];
    **out = feed_report_empty();
    return TSU_OK;
}

void feed_copy_text(char *to, size_t size, const char *from)
{
    size_t length = from ? strnlen(from, size - 1) : 0;
    while (length > 0 && (from[length] & 0xC0) == 0x80)
        length--;
    for (size_t i = 0; i < length; i++)
        to[i] = iscntrl((unsigned char)from[i]) ? (char)' ' : from[i];
    to[length] = '\0';
}

void feed_report_add_id(feed_report *r, const char *id, size_t length)
{
    if (length == 0 || r->id_count == REPORT_MAX_IDS)
        return;
    if (length >= REPORT_ID_SIZE) { /* ids that share a long beginning differ at the end */
        id += length - (REPORT_ID_SIZE - 1);
        length = REPORT_ID_SIZE - 1;
    }
    char *clean = r->ids[r->id_count];
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)id[i];
        bool allowed = isalnum(byte) || (i > 0 && strchr("._:-", byte));
        /* Names in another script must not all come out as one. */
        clean[i] = (char)(allowed ? byte : byte > 127 ? 'a' + byte % 26 : i > 0 ? '_' : 'x');
    }
    clean[length] = '\0';
    r->id_count += !feed_report_has_id(r, clean);
}

bool feed_report_has_id(const feed_report *r, const char *id)
{
    for (size_t i = 0; i < r->id_count; i++)
        if (strcmp(r->ids[i], id) == 0)
            return true;
    return false;
}

double feed_report_latest_s(const feed_report *r)
{
    const feed_dates *made = &r->made;
    return fmax(fmax(r->version_s, made->event_s),
                fmax(made->origin_s, fmax(made->magnitude_s, made->mechanism_s)));
}

__attribute__((format(printf, 2, 0))) static void write_text(char to[REPORT_TEXT_SIZE],
                                                             const char *format, va_list values)
{
    char whole[2 * REPORT_TEXT_SIZE];
    vsnprintf(whole, sizeof whole, format, values);
    feed_copy_text(to, REPORT_TEXT_SIZE, whole);
}

void feed_report_add_note(feed_report *r, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    if (r->note_count < REPORT_MAX_NOTES)
        write_text(r->notes[r->note_count++], format, values);
    va_end(values);
}

void feed_report_refuse(feed_report *r, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    if (!r->problem[0])
        write_text(r->problem, format, values);
    va_end(values);
}

void feed_report_set_kind(feed_report *r, const char *kind)
{
    /* Vague types, such as "other event", are what some agencies call a quake until it has been
     * reviewed, so only a definite one counts. */
    static const char *const others[] = {"explosion", "blast",    "collapse", "slide",
                                         "avalanche", "eruption", "sonic",    "acoustic",
                                         "crash",     "meteor",   "thunder",  "ice quake"};
    if (!kind)
        return;
    if (strcasecmp(kind, "not existing") == 0 || strcasecmp(kind, "duplicate") == 0)
        r->deleted = true;
    if ((r->vague_kind = strcasecmp(kind, "other event") == 0))
        feed_report_add_note(r, "The agency gives the type \"other event\", which may mean a "
                                "duplicate, or one outside its area. That withdraws nothing.");
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (strcasestr(kind, others[i]))
            feed_copy_text(r->other_kind, sizeof r->other_kind, kind);
}

static bool plane_is_valid(event_plane p)
{
    return fabs(p.strike_deg) <= 360 && p.dip_deg >= 0 && p.dip_deg <= 90 &&
           fabs(p.rake_deg) <= 360 && (p.strike_deg != 0 || p.dip_deg != 0 || p.rake_deg != 0);
}

bool feed_report_has_mechanism(const feed_report *r)
{
    return !isnan(r->mechanism.planes[0].dip_deg);
}

static bool is_on_earth(const feed_origin *o)
{
    return fabs(o->latitude) <= 90 && o->longitude >= -180 && o->longitude <= 360;
}

static void finish_depth(feed_report *r, double *depth_km, const char *name)
{
    if (*depth_km < HIGHEST_ORIGIN_KM || *depth_km > DEEPEST_ORIGIN_KM) {
        feed_report_add_note(r, "The reported %s of %g km is impossible and was set aside.", name,
                             *depth_km);
        *depth_km = NAN;
    }
}

/* A moment in dyne cm that is taken for N m gains 4.67 in magnitude. */
static void finish_moment(feed_report *r)
{
    feed_mechanism *m = &r->mechanism;
    if (!(m->moment_n_m > 0))
        m->moment_n_m = tensor_moment(m->tensor);
    if (!(m->moment_n_m > 0)) {
        m->moment_n_m = NAN;
        return;
    }
    double magnitude = magnitude_of_moment(m->moment_n_m);
    if (magnitude > LARGEST_MAGNITUDE || magnitude > r->magnitude + 3.5) {
        feed_report_add_note(r, "The moment %.3g was read as dyne cm; as N m it would be Mw %.1f.",
                             m->moment_n_m, magnitude);
        m->moment_n_m *= N_M_PER_DYNE_CM;
        for (int i = 0; i < 6; i++)
            m->tensor[i] *= N_M_PER_DYNE_CM;
    }
}

static void finish_planes(feed_mechanism *m)
{
    if (!plane_is_valid(m->planes[0])) {
        m->planes[0] = m->planes[1];
        m->planes[1] = no_plane;
    }
    if (!plane_is_valid(m->planes[0]) && !tensor_planes(m->tensor, m->planes)) {
        m->planes[0] = m->planes[1] = no_plane;
        return;
    }
    if (!plane_is_valid(m->planes[1]))
        m->planes[1] = event_auxiliary_plane(m->planes[0]);
    for (int i = 0; i < 2; i++) {
        m->planes[i].strike_deg += m->planes[i].strike_deg < 0 ? 360 : 0;
        m->planes[i].rake_deg = longitude_near(m->planes[i].rake_deg, 0);
    }
}

static void finish_centroid(feed_report *r)
{
    feed_origin *c = &r->mechanism.centroid;
    finish_depth(r, &c->depth_km, "centroid depth");
    if (!is_on_earth(c) || (c->latitude == 0 && c->longitude == 0)) { /* zeros mean "not given" */
        c->latitude = c->longitude = NAN;
    } else if (earth_distance_m(c->longitude, c->latitude, r->origin.longitude,
                                r->origin.latitude) > FARTHEST_CENTROID_M) {
        feed_report_add_note(
            r, "The centroid at %g, %g is too far from the epicentre and was set aside.",
            c->latitude, c->longitude);
        *c = no_origin;
    }
    c->longitude = longitude_near(c->longitude, 0);
}

/* Other scales fall short for great earthquakes, so a moment that says more overrules them. */
static void finish_magnitude(feed_report *r)
{
    double of_moment = round(100 * magnitude_of_moment(r->mechanism.moment_n_m)) / 100;
    bool overruled =
        magnitude_trust_of(r->magnitude_type) < MAGNITUDE_MOMENT && of_moment > r->magnitude + 0.1;
    if (of_moment <= LARGEST_MAGNITUDE && (overruled || isnan(r->magnitude))) {
        if (overruled)
            feed_report_add_note(
                r, "The seismic moment gives Mw %.2f, which replaces the reported %g %s.",
                of_moment, r->magnitude, r->magnitude_type);
        r->magnitude = of_moment;
        feed_copy_text(r->magnitude_type, sizeof r->magnitude_type, "Mw");
    }
    if (!(r->magnitude <= LARGEST_MAGNITUDE && r->magnitude >= -3)) {
        if (!isnan(r->magnitude))
            feed_report_add_note(r, "The reported magnitude of %g is impossible and was set aside.",
                                 r->magnitude);
        r->magnitude = NAN;
        r->magnitude_type[0] = '\0';
    }
}

static void name_after_origin(feed_report *r)
{
    char id[REPORT_ID_SIZE];
    int length =
        snprintf(id, sizeof id, "%.19s_%.0f%c%.0f%c", iso_time_format(r->origin.time_s).text,
                 fabs(r->origin.latitude), r->origin.latitude < 0 ? 'S' : 'N',
                 fabs(r->origin.longitude), r->origin.longitude < 0 ? 'W' : 'E');
    feed_report_add_id(r, id, (size_t)length);
}

void feed_report_finish(feed_report *r)
{
    double *dates[] = {&r->version_s, &r->made.event_s, &r->made.origin_s, &r->made.magnitude_s,
                       &r->made.mechanism_s};
    for (size_t i = 0; i < sizeof dates / sizeof *dates; i++)
        if (!(*dates[i] > YEAR_1_S && *dates[i] < YEAR_9999_S))
            *dates[i] = NAN;
    r->version_is_firm &= !isnan(r->version_s);
    if (r->deleted) {
        if (r->id_count == 0)
            feed_report_refuse(r, "the deletion names no event; give its id");
        return;
    }
    feed_origin *o = &r->origin;
    if (isnan(o->latitude) || isnan(o->longitude))
        feed_report_refuse(r, "the event has no readable latitude and longitude");
    else if (!is_on_earth(o))
        feed_report_refuse(r,
                           "latitude %g and longitude %g are not on the Earth; are they swapped?",
                           o->latitude, o->longitude);
    else if (!(o->time_s > YEAR_1_S && o->time_s < YEAR_9999_S))
        feed_report_refuse(r, "the event has no readable origin time");
    if (r->problem[0])
        return;

    o->longitude = longitude_near(o->longitude, 0);
    if (r->id_count == 0)
        name_after_origin(r);
    finish_depth(r, &o->depth_km, "depth");
    finish_moment(r);
    finish_planes(&r->mechanism);
    finish_centroid(r);
    finish_magnitude(r);
}

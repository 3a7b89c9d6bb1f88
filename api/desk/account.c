#include "api/desk/account.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/feeds/magnitude.h"

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Of two versions that nothing orders, a deletion has the last word, and else the graver. */
static int break_tie(const fact *a, const fact *b)
{
    int order = COMPARE(a->said.deleted, b->said.deleted);
    if (!order)
        order = COMPARE(a->said.id_count, b->said.id_count);
    if (!order)
        order = COMPARE(feed_report_has_mechanism(&a->said), feed_report_has_mechanism(&b->said));
    if (!order)
        order = COMPARE(fmax(a->said.magnitude, -9), fmax(b->said.magnitude, -9));
    return order ? order : COMPARE(a->row.digest, b->row.digest);
}

static int by_order(const void *first, const void *second)
{
    const fact *a = first, *b = second;
    int order = COMPARE(a->row.order_s, b->row.order_s);
    return order ? order : break_tie(a, b);
}

/* One of the things that a report says, each of which has a history of its own. */
typedef struct {
    bool (*is_in)(const feed_report *r);
    double (*made_s)(const feed_report *r);
    bool (*same)(const feed_report *a, const feed_report *b);
} part;

static bool has_origin(const feed_report *r)
{
    return !isnan(r->origin.latitude);
}

static bool has_depth(const feed_report *r)
{
    return !isnan(r->origin.depth_km);
}

static bool has_magnitude(const feed_report *r)
{
    return !isnan(r->magnitude);
}

static bool has_tensor(const feed_report *r)
{
    return feed_report_has_mechanism(r) && !isnan(r->mechanism.moment_n_m);
}

static double origin_made_s(const feed_report *r)
{
    return r->made.origin_s;
}

static double magnitude_made_s(const feed_report *r)
{
    return r->made.magnitude_s;
}

static double mechanism_made_s(const feed_report *r)
{
    return r->made.mechanism_s;
}

static bool same_magnitude(const feed_report *a, const feed_report *b)
{
    return a->magnitude == b->magnitude && !strcasecmp(a->magnitude_type, b->magnitude_type);
}

static bool same_plane(const feed_report *a, const feed_report *b)
{
    const event_plane p = a->mechanism.planes[0], q = b->mechanism.planes[0];
    return p.strike_deg == q.strike_deg && p.dip_deg == q.dip_deg && p.rake_deg == q.rake_deg;
}

static const part ORIGIN = {has_origin, origin_made_s, NULL},
                  DEPTH = {has_depth, origin_made_s, NULL},
                  MAGNITUDE = {has_magnitude, magnitude_made_s, same_magnitude},
                  TENSOR = {has_tensor, mechanism_made_s, same_plane},
                  MECHANISM = {feed_report_has_mechanism, mechanism_made_s, same_plane};

/* The facts of one account, among others. */
typedef struct {
    const fact *first, *end;
    size_t account;
} history;

/* A version of the whole event orders all its parts. Without one, each goes by its own date. */
static double part_order_s(const part *p, const fact *f)
{
    bool whole = f->ordered_by_arrival || !isnan(f->said.version_s) || isnan(p->made_s(&f->said));
    return whole ? f->row.order_s : p->made_s(&f->said);
}

static bool comes_after(const part *p, const fact *a, const fact *b)
{
    double a_s = part_order_s(p, a), b_s = part_order_s(p, b);
    if (a_s == b_s) {
        a_s = p->made_s(&a->said);
        b_s = p->made_s(&b->said);
    }
    return a_s > b_s || (!(a_s < b_s) && a > b);
}

/* The last fact that gives a part, before another or, for NULL, of all. NULL if there is none. */
static const fact *last_with(history h, const part *p, const fact *before)
{
    const fact *last = NULL;
    for (const fact *f = h.first; f < h.end; f++)
        if (f->account == h.account && !f->said.deleted && p->is_in(&f->said) &&
            (!before || comes_after(p, before, f)) && (!last || comes_after(p, f, last)))
            last = f;
    return last;
}

static time_span given_since(history h, const part *p, const fact *standing)
{
    const fact *first = standing, *other;
    double made_s = p->made_s(&standing->said);
    while ((other = last_with(h, p, first)) && p->same(&other->said, &standing->said)) {
        first = other;
        made_s = fmin(made_s, p->made_s(&other->said));
    }
    time_span span = {other ? part_order_s(p, other) : -INFINITY, part_order_s(p, first)};
    if (made_s > span.earliest_s)
        span.earliest_s = span.latest_s = fmin(made_s, span.latest_s);
    else if (other && first->witnessed)
        span.earliest_s = span.latest_s;
    return span;
}

static bool has_moment_magnitude(const feed_report *r)
{
    return magnitude_trust_of(r->magnitude_type) == MAGNITUDE_MOMENT;
}

/* A summary may go on giving the quick magnitude that the agency's own tensor has overruled. And
 * a moment magnitude that nothing dates cannot be shown to be older than a quick one. */
static const fact *standing_magnitude(history h)
{
    const fact *last = last_with(h, &MAGNITUDE, NULL), *better = last;
    while (better && !has_moment_magnitude(&better->said) &&
           !feed_report_has_mechanism(&better->said))
        better = last_with(h, &MAGNITUDE, better);
    if (!better || !has_moment_magnitude(&better->said) ||
        better->said.magnitude <= last->said.magnitude)
        return last;
    const fact *mechanism = last_with(h, &MECHANISM, NULL);
    bool undated = isnan(better->said.version_s) && isnan(better->said.made.magnitude_s) &&
                   !last->ordered_by_arrival;
    return mechanism || undated ? better : last;
}

static void add_notes(feed_report *to, const feed_report *from)
{
    for (size_t i = 0; i < from->note_count; i++) {
        size_t k = 0;
        while (k < to->note_count && strcmp(to->notes[k], from->notes[i]) != 0)
            k++;
        if (k == to->note_count)
            feed_report_add_note(to, "%s", from->notes[i]);
    }
}

static void take_origin(account *a, history h)
{
    const fact *origin = last_with(h, &ORIGIN, NULL), *depth = last_with(h, &DEPTH, NULL);
    for (const fact *f = origin; f && origin->said.centroid_only; f = last_with(h, &ORIGIN, f))
        origin = f->said.centroid_only ? origin : f;
    if (!origin)
        return;
    a->said.origin = origin->said.origin;
    a->said.centroid_only = origin->said.centroid_only;
    if (depth && !has_depth(&origin->said))
        a->said.origin.depth_km = depth->said.origin.depth_km;
    add_notes(&a->said, &origin->said);
}

static void take_magnitude(account *a, history h)
{
    const fact *f = standing_magnitude(h);
    if (!f)
        return;
    a->said.magnitude = f->said.magnitude;
    memcpy(a->said.magnitude_type, f->said.magnitude_type, sizeof a->said.magnitude_type);
    a->magnitude_since = given_since(h, &MAGNITUDE, f);
    add_notes(&a->said, &f->said);
}

/* First motions see only how a rupture began, so they do not replace a tensor. */
static void take_mechanism(account *a, history h)
{
    const part *p = last_with(h, &TENSOR, NULL) ? &TENSOR : &MECHANISM;
    const fact *f = last_with(h, p, NULL);
    if (!f)
        return;
    feed_origin *centroid = &a->said.mechanism.centroid;
    a->said.mechanism = f->said.mechanism;
    if (isnan(centroid->latitude) && !isnan(centroid->depth_km)) { /* solved under the epicentre */
        centroid->latitude = f->said.origin.latitude;
        centroid->longitude = f->said.origin.longitude;
    }
    a->mechanism_origin = f->said.centroid_only ? a->said.origin : f->said.origin;
    a->mechanism_since = given_since(h, p, f);
    add_notes(&a->said, &f->said);
}

/* A vague kind may hide a deletion that another format has shown, so it restores nothing. */
static account sum_up(history h)
{
    account a = {.said = feed_report_empty(),
                 .magnitude_since = {-INFINITY, -INFINITY},
                 .mechanism_since = {-INFINITY, -INFINITY}};
    for (const fact *f = h.first; f < h.end; f++) {
        const feed_report *r = &f->said;
        if (f->account != h.account)
            continue;
        a.latest = f;
        a.said.deleted = r->deleted || (a.said.deleted && r->vague_kind);
        if (r->agency[0])
            memcpy(a.said.agency, r->agency, sizeof r->agency);
        if (r->place[0] && !r->deleted)
            memcpy(a.said.place, r->place, sizeof r->place);
    }
    if (!a.latest)
        return a;
    const feed_report *last = &a.latest->said;
    memcpy(a.said.ids, last->ids, sizeof last->ids);
    memcpy(a.said.other_kind, last->other_kind, sizeof last->other_kind);
    a.said.id_count = last->id_count;
    a.said.lists_all_ids = last->lists_all_ids;
    take_origin(&a, h);
    take_magnitude(&a, h);
    take_mechanism(&a, h);
    add_notes(&a.said, last);
    return a;
}

size_t accounts_gather(fact *facts, size_t count, account *out)
{
    if (count == 0)
        return 0;
    qsort(facts, count, sizeof *facts, by_order);
    size_t accounts = 0;
    for (size_t i = count; i-- > 0;) {
        size_t heir = i + 1;
        while (heir < count && !feed_report_has_id(&facts[heir].said, fact_name(&facts[i])))
            heir++;
        facts[i].account = heir < count ? facts[heir].account : accounts++;
    }
    for (size_t k = 0; k < accounts; k++)
        out[k] = sum_up((history){facts, facts + count, k});
    return accounts;
}

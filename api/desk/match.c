#include "api/desk/match.h"

#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"

/* How far apart two reports of one earthquake can be. */
typedef struct {
    double earlier_s, later_s; /* the hypocentre, against the report */
    double distance_m;
} tolerance;

/* Between agencies' first, automatic solutions. The second shock of a doublet is seldom located
 * within half a minute of the first, and then by an agency that also lists the first. */
static const tolerance between_agencies = {20, 20, 150e3};

/* An agency that gives two ids means two earthquakes, unless they are all but identical. */
static const tolerance within_agency = {2, 2, 20e3};

/* A centroid follows the origin by half the rupture's duration, and lies along the fault. */
static const tolerance from_centroid = {MATCH_WIDEST_S, 20, MATCH_WIDEST_M};

static double separation(const feed_origin *o, const feed_origin *hypocentre, const tolerance *t)
{
    double late_s = o->time_s - hypocentre->time_s;
    double apart_m =
        earth_distance_m(o->longitude, o->latitude, hypocentre->longitude, hypocentre->latitude);
    return fmax(fmax(late_s / t->earlier_s, -late_s / t->later_s), apart_m / t->distance_m);
}

double match_separation(const feed_report *r, const feed_origin *hypocentre)
{
    return separation(&r->origin, hypocentre,
                      r->centroid_only ? &from_centroid : &between_agencies);
}

static bool same_agency(const feed_report *a, const feed_report *b)
{
    return a->agency[0] && strcasecmp(a->agency, b->agency) == 0;
}

bool match_needs_telling_apart(const feed_report *a, const feed_report *b)
{
    if (feed_report_has_id(a, b->ids[0]) || feed_report_has_id(b, a->ids[0]))
        return false;
    if (same_agency(a, b))
        return separation(&a->origin, &b->origin, &within_agency) <= 1;
    return !a->agency[0] && !b->agency[0] && match_separation(a, &b->origin) <= 1;
}

/* Whether `a`, by a later and full list of its ids, has left `b`, which still names it. */
static bool has_left(const account *a, const account *b)
{
    return a->said.lists_all_ids && a->latest > b->latest &&
           !feed_report_has_id(&a->said, b->said.ids[0]);
}

static bool share_an_id(const account *a, const account *b)
{
    for (size_t i = 0; i < a->said.id_count; i++)
        if (feed_report_has_id(&b->said, a->said.ids[i]))
            return !has_left(a, b) && !has_left(b, a);
    return false;
}

/* What the facts say of two accounts. */
typedef struct {
    size_t first, second;
    double separation; /* negative if they share an id */
    bool distinct;
} pair;

static pair compare_accounts(const fact *facts, size_t fact_count, const account *accounts,
                             size_t first, size_t second)
{
    const account *a = &accounts[first], *b = &accounts[second];
    if (share_an_id(a, b))
        return (pair){first, second, -1, false};
    bool once_one = false, listed_apart = false;
    for (const fact *f = facts; f < facts + fact_count; f++) {
        if (f->account != first && f->account != second)
            continue;
        const char *other = (f->account == first ? b : a)->said.ids[0];
        once_one |= f->said.lists_all_ids && feed_report_has_id(&f->said, other);
        for (size_t i = 0; i < f->beside_count; i++)
            listed_apart |= strcmp(f->beside[i], other) == 0;
    }
    bool one_voice = same_agency(&a->said, &b->said) ||
                     (once_one && a->said.lists_all_ids && b->said.lists_all_ids);
    bool parted = one_voice && separation(&a->said.origin, &b->said.origin, &within_agency) > 1;
    double apart = b->said.centroid_only ? match_separation(&b->said, &a->said.origin)
                                         : match_separation(&a->said, &b->said.origin);
    return (pair){first, second, apart, listed_apart || parted};
}

/* Accounts are numbered by their facts alone, so ties fall the same way whatever came first. */
static int by_separation(const void *first, const void *second)
{
    const pair *a = first, *b = second;
    if (a->separation != b->separation)
        return a->separation < b->separation ? -1 : 1;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return a->second < b->second ? -1 : a->second > b->second;
}

static bool may_join(const account *accounts, const pair *pairs, size_t count, size_t one,
                     size_t other)
{
    for (const pair *p = pairs; p < pairs + count; p++) {
        size_t a = accounts[p->first].group, b = accounts[p->second].group;
        if (p->distinct && ((a == one && b == other) || (a == other && b == one)))
            return false;
    }
    return true;
}

static void relabel(account *accounts, size_t count, size_t from, size_t to)
{
    for (size_t i = 0; i < count; i++)
        if (accounts[i].group == from)
            accounts[i].group = to;
}

tsu_status match_accounts(const fact *facts, size_t fact_count, account *accounts, size_t count,
                          size_t *group_count, tsu_error *err)
{
    pair *pairs = calloc(count * count / 2 + 1, sizeof *pairs);
    if (!pairs)
        return tsu_no_memory(err);
    size_t pair_count = 0;
    for (size_t i = 0; i < count; i++) {
        accounts[i].group = accounts[i].said.deleted ? MATCH_NO_GROUP : i;
        for (size_t k = 0; k < i; k++)
            if (!accounts[i].said.deleted && !accounts[k].said.deleted)
                pairs[pair_count++] = compare_accounts(facts, fact_count, accounts, k, i);
    }
    qsort(pairs, pair_count, sizeof *pairs, by_separation);

    /* A group bears the number of its first account. */
    for (const pair *p = pairs; p < pairs + pair_count && p->separation <= 1; p++) {
        size_t a = accounts[p->first].group, b = accounts[p->second].group;
        if (a != b && (p->separation < 0 || may_join(accounts, pairs, pair_count, a, b)))
            relabel(accounts, count, a > b ? a : b, a > b ? b : a);
    }
    free(pairs);
    *group_count = 0;
    for (size_t i = 0; i < count; i++)
        if (accounts[i].group == i)
            relabel(accounts, count, i, (*group_count)++);
    return TSU_OK;
}

#include "api/desk/consensus.h"

#include <string.h>

#include "api/feeds/magnitude.h"
#include "solver/earth.h"

#define CONTRADICTING_DISTANCE_M 100e3
#define CONTRADICTING_DEPTH_KM 60.0

/* The lesser scales err by being too small, so a later one that says much more is heeded. */
bool consensus_prefers(double offered, const char *offered_type, double held, const char *held_type)
{
    if (isnan(offered) || isnan(held))
        return isnan(held);
    return magnitude_trust_of(offered_type) >= magnitude_trust_of(held_type) ||
           offered > held + CONTRADICTING_MAGNITUDE;
}

bool consensus_contradicts(const feed_origin *now, const feed_origin *earlier,
                           double centroid_depth_km)
{
    bool deepened = fabs(now->depth_km - earlier->depth_km) > CONTRADICTING_DEPTH_KM &&
                    !(fabs(now->depth_km - centroid_depth_km) <= CONTRADICTING_DEPTH_KM);
    return deepened || earth_distance_m(now->longitude, now->latitude, earlier->longitude,
                                        earlier->latitude) > CONTRADICTING_DISTANCE_M;
}

static bool gave_magnitude_after(const account *a, const account *b)
{
    if (a->magnitude_since.latest_s != b->magnitude_since.latest_s)
        return a->magnitude_since.latest_s > b->magnitude_since.latest_s;
    double first = fmax(a->said.magnitude, -9), second = fmax(b->said.magnitude, -9);
    return first != second ? first > second : a < b;
}

/* A value that may well be the older of two does not lower the other by much. */
static bool takes_lead(const account *later, const account *leader)
{
    const feed_report *offered = &later->said, *held = &leader->said;
    bool much_lower =
        offered->magnitude < held->magnitude - CONTRADICTING_MAGNITUDE &&
        magnitude_trust_of(offered->magnitude_type) == magnitude_trust_of(held->magnitude_type);
    if (much_lower && later->magnitude_since.earliest_s < leader->magnitude_since.latest_s)
        return false;
    return consensus_prefers(offered->magnitude, offered->magnitude_type, held->magnitude,
                             held->magnitude_type);
}

/* Lets each account challenge the leader, in the order in which they gave their magnitudes. */
static const account *find_leader(const account *accounts, size_t count, size_t group)
{
    const account *leader = NULL;
    for (const account *last = NULL;;) {
        const account *next = NULL;
        for (const account *a = accounts; a < accounts + count; a++)
            if (a->group == group && (!last || gave_magnitude_after(a, last)) &&
                (!next || gave_magnitude_after(next, a)))
                next = a;
        if (!next)
            return leader;
        if (!leader || takes_lead(next, leader))
            leader = next;
        last = next;
    }
}

static bool has_better_mechanism(const account *a, const account *b)
{
    bool tensor = !isnan(a->said.mechanism.moment_n_m);
    if (tensor == isnan(b->said.mechanism.moment_n_m))
        return tensor;
    return a->mechanism_since.latest_s > b->mechanism_since.latest_s;
}

/* The latest account comes first, and fills in what the leader lacks. */
feed_report consensus_of(const account *accounts, size_t count, size_t group)
{
    const account *leader = find_leader(accounts, count, group), *solved = NULL;
    feed_report all = leader ? leader->said : feed_report_empty();
    for (const account *a = accounts; a < accounts + count; a++) {
        if (a->group != group)
            continue;
        if (all.centroid_only && !a->said.centroid_only) {
            all.origin = a->said.origin;
            all.centroid_only = false;
        }
        if (isnan(all.origin.depth_km))
            all.origin.depth_km = a->said.origin.depth_km;
        if (!all.place[0])
            memcpy(all.place, a->said.place, sizeof all.place);
    }
    for (const account *a = accounts; a < accounts + count; a++)
        if (a->group == group && feed_report_has_mechanism(&a->said) &&
            (a->said.centroid_only ||
             !consensus_contradicts(&all.origin, &a->mechanism_origin,
                                    a->said.mechanism.centroid.depth_km)) &&
            (!solved || has_better_mechanism(a, solved)))
            solved = a;
    all.mechanism = solved ? solved->said.mechanism : feed_report_empty().mechanism;
    all.id_count = 1;
    return all;
}

/* The faults that an earthquake is run with: those it gives, or those derived from what it gives.
 */
#ifndef SCENARIOS_RUPTURE_RUPTURE_H
#define SCENARIOS_RUPTURE_RUPTURE_H

#include "scenarios/event/event.h"
#include "scenarios/rupture/sentences.h"
#include "solver/mesh/locate.h"

typedef struct {
    fault *faults; /* described by their centroids, and none above the sea floor */
    size_t fault_count;
    /* A derived rupture is a lattice, stored column by column along strike, each from its top. */
    size_t rows; /* 0 for given faults */
    double magnitude;
    sentences said; /* what was assumed */
} rupture;

/* Empty for a slide or a given uplift. Whatever the outcome of these two, clear *out. */
tsu_status rupture_of_event(const event *e, mesh_coordinates coordinates, rupture *out,
                            tsu_error *err);
tsu_status rupture_copy(const rupture *from, rupture *out, tsu_error *err);
void rupture_clear(rupture *r);

/* Whether slopes that move sideways lift the sea too. */
bool rupture_moves_sideways(const event *e, const rupture *r);

/* The share of the moment that lies under a mesh. */
double rupture_share_on(const rupture *r, const mesh *m, const mesh_locator *locator);

/* The edge of all that slips, anticlockwise, in one run of longitudes. Caller frees *out. */
tsu_status rupture_outline(const rupture *r, mesh_coordinates coordinates, mesh_point **out,
                           size_t *count, tsu_error *err);

#endif

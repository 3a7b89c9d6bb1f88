#include "scenarios/rupture/derive.h"

#include <stdlib.h>

#include "solver/earth.h"

enum { COLUMNS = 16, ROWS = 8 };

tsu_status rupture_derive(const event *e, sentences *said, rupture *out, tsu_error *err)
{
    bool centroid = !isnan(e->centroid.latitude);
    event_plane plane = e->mechanism;
    if (isnan(plane.strike_deg)) {
        plane = (event_plane){0.0, 45.0, 90.0};
        sentences_add(said, "No mechanism is known; a thrust dipping 45 degrees east is assumed.");
    }
    /* Blaser et al. (2010), reverse faults. */
    fault whole = {.at = centroid ? (mesh_point){e->centroid.longitude, e->centroid.latitude}
                                  : (mesh_point){e->longitude, e->latitude},
                   .depth_km = isnan(e->centroid.depth_km) ? e->depth_km : e->centroid.depth_km,
                   .strike_deg = plane.strike_deg,
                   .dip_deg = plane.dip_deg,
                   .rake_deg = plane.rake_deg,
                   .length_km = pow(10.0, -2.37 + 0.57 * e->magnitude),
                   .width_km = pow(10.0, -1.86 + 0.46 * e->magnitude)};
    if (isnan(whole.depth_km)) {
        whole.depth_km = 15.0;
        sentences_add(said, "No depth is known; 15 km is assumed.");
    }
    whole.depth_km -= fmin(0.0, fault_top_km(&whole));
    sentences_add(said, "The fault is %.0f by %.0f km, centred %.0f km deep, with tapered slip.",
                  whole.length_km, whole.width_km, whole.depth_km);
    *out = (rupture){calloc((size_t)COLUMNS * ROWS, sizeof(fault)), (size_t)COLUMNS * ROWS, ROWS,
                     e->magnitude};
    if (!out->faults)
        return tsu_no_memory(err);
    double moment_n_m = 0.0;
    for (int k = 0; k < COLUMNS * ROWS; k++) {
        double along = (k / ROWS + 0.5) / COLUMNS - 0.5, down = (k % ROWS + 0.5) / ROWS - 0.5;
        fault *f = &out->faults[k];
        *f = whole;
        f->at = fault_place(&whole, MESH_GEOGRAPHIC, along, down);
        f->depth_km += down * (fault_bottom_km(&whole) - fault_top_km(&whole));
        f->length_km /= COLUMNS;
        f->width_km /= ROWS;
        f->slip_m = cos(M_PI * along) * cos(M_PI * along) * cos(M_PI * down);
        moment_n_m += fault_moment_n_m(f);
    }
    for (int k = 0; k < COLUMNS * ROWS; k++)
        out->faults[k].slip_m *= moment_of_magnitude(e->magnitude) / moment_n_m;
    return TSU_OK;
}

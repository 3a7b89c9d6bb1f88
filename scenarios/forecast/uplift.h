/* A grid of uplift, at one time or several, as bed motion. Nothing moves before the first frame's
 * time, beyond the grid or where it has no data. Frames are joined by straight lines in time. */
#ifndef SCENARIOS_FORECAST_UPLIFT_H
#define SCENARIOS_FORECAST_UPLIFT_H

#include "scenarios/grid/grid.h"
#include "solver/mesh/locate.h"
#include "solver/source/bed_motion.h"

typedef struct {
    double share_on_mesh; /* of the volume that moves */
    double sea_peak_m;    /* the largest motion under the mesh's sea */
    mesh_bounds main_box; /* around all motion of a tenth of the largest or more */
} uplift_survey;

uplift_survey uplift_examine(const grid *g, const mesh *m, const mesh_locator *locator);

/* The grid and mesh must outlive the motion, which may be asked for any time. It keeps two frames,
 * however many there are. Caller owns *out. */
tsu_status uplift_create(const grid *g, const mesh *m, bed_motion **out, tsu_error *err);

#endif

/* The mass that slides down a plane beach in Liu, Lynett and Synolakis (2003) and the VOLNA paper:
 *
 *   h = thickness exp(-(xi - s)^2),   xi = 2 mu sqrt(x / (thickness slope)),
 *                                     s = mu t sqrt(g / thickness),
 *
 * with x seaward from the shore at x = 0, and xi = 0 on land. The mesh's bed holds the mass where
 * it starts, -x slope + h(x, 0), so the motion is h(x, t) - h(x, 0). */
#ifndef SOLVER_SOURCE_SLIDING_MASS_H
#define SOLVER_SOURCE_SLIDING_MASS_H

#include "solver/mesh/mesh.h"
#include "solver/source/bed_motion.h"

typedef struct {
    double thickness_m;
    double mu;    /* its thickness over its length */
    double slope; /* the tangent of the beach's angle */
} sliding_mass;

/* For a mesh on the plane. The motion may be asked for any time. Caller owns *out. */
tsu_status sliding_mass_create(const mesh *m, const sliding_mass *mass, bed_motion **out,
                               tsu_error *err);

#endif

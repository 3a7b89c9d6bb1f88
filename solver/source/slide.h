/* Landslides as solid mounds that move over the bed. */
#ifndef SOLVER_SOURCE_SLIDE_H
#define SOLVER_SOURCE_SLIDE_H

#include "solver/mesh/mesh.h"
#include "solver/source/bed_motion.h"

/* A mound that leaves its scar and runs down a real slope. */
typedef struct {
    mesh_point at; /* its centre before it moves */
    double length_m, width_m, thickness_m;
    /* NaN leaves each of these to the slope. */
    double azimuth_deg; /* the way it goes, clockwise from north */
    double slope_deg;
    double runout_m;
    double density_kg_m3;
} slide;

#endif

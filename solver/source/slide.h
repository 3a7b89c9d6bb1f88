/* A submarine slide as a solid mound that leaves its scar and runs down a real slope. The mesh's
 * bed is the sea floor before the slide, with the mound in place. */
#ifndef SOLVER_SOURCE_SLIDE_H
#define SOLVER_SOURCE_SLIDE_H

#include "solver/mesh/locate.h"
#include "solver/source/bed_motion.h"

/* Its thickness is thickness_m (1 - r^2)^2 inside an ellipse r = 1 of that length and width, so its
 * volume is pi / 12 of their product. */
typedef struct {
    mesh_point at; /* its centre before it moves */
    double length_m, width_m, thickness_m;
    /* NaN leaves each of these to slide_complete. */
    double azimuth_deg; /* the way it goes, clockwise from north */
    double slope_deg;
    double runout_m;
    double density_kg_m3;
} slide;

/* Fills in what is NaN: it goes straight downhill, to the foot of its slope. Refuses a slide that
 * is off the mesh, on land or on level ground. */
tsu_status slide_complete(const mesh *m, const mesh_locator *locator, slide *s, tsu_error *err);

/* The rest take a complete slide. */

double slide_distance_m(const slide *s, double time_s);
double slide_top_speed_m_s(const slide *s);

/* The rectangle that it sweeps, anticlockwise. */
void slide_track(const slide *s, mesh_coordinates coordinates, mesh_point corners[4]);

/* m must outlive the motion, which may be asked for any time. Caller owns *out. */
tsu_status slide_create(const mesh *m, const slide *s, bed_motion **out, tsu_error *err);

#endif

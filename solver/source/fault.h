/* A rectangular fault with uniform slip, in the conventions of Aki and Richards.
 *
 *     top_corner +------ top_center ------+  --> strike, clockwise from north
 *                 \                        \
 *                  \        centroid        \    The fault dips to the right of its strike. Rake is
 *                   \                        \   the way the upper block moves: 0 along strike,
 *                    +---- bottom_center -----+  90 up the dip (a thrust), -90 down it.
 */
#ifndef SOLVER_SOURCE_FAULT_H
#define SOLVER_SOURCE_FAULT_H

#include "solver/mesh/mesh.h"

/* The point of a fault that its position and depth describe. */
typedef enum {
    FAULT_CENTROID,
    FAULT_TOP_CENTER,
    FAULT_BOTTOM_CENTER,
    FAULT_TOP_CORNER,
    FAULT_NOAA_SIFT, /* the position of the bottom centre with the depth of the top */
} fault_reference;

typedef struct {
    fault_reference reference;
    mesh_point at;
    double depth_km; /* below the sea floor */
    double strike_deg, dip_deg, rake_deg;
    double length_km, width_km;
    double slip_m;
    double start_s, rise_s; /* slip begins after start_s and takes rise_s */
} fault;

/* The place at a distance along a great circle, or a line, that sets out at an azimuth. */
mesh_point place_towards(mesh_coordinates coordinates, mesh_point from, double azimuth_deg,
                         double distance_km);

/* The same fault, described by its centroid. */
fault fault_by_centroid(fault f, mesh_coordinates coordinates);

/* The rest take a fault that is described by its centroid. */

double fault_top_km(const fault *f);
double fault_bottom_km(const fault *f);

/* The place above a point that is some lengths along strike and widths down dip of the centroid. */
mesh_point fault_place(const fault *f, mesh_coordinates coordinates, double along, double down);

/* The corners seen from above, anticlockwise from the top corner. */
void fault_corners(const fault *f, mesh_coordinates coordinates, mesh_point corners[4]);

/* Seismic moment in N m, with the rigidity of the fault's depth. */
double fault_moment_n_m(const fault *f);
double fault_rigidity_pa(double depth_km);

/* Mw = (log10 M0 - 9.1) / 1.5, and back. */
double magnitude_of_moment(double moment_n_m);
double moment_of_magnitude(double magnitude);

#endif

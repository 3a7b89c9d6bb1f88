/* A rectangular basin with a solver on it, for tests of the engine. */
#ifndef TESTS_SUPPORT_BASIN_H
#define TESTS_SUPPORT_BASIN_H

#include "solver/engine/solver.h"

typedef double surface_function(mesh_point at);

typedef struct {
    mesh_bounds bounds;
    int columns, rows; /* of squares, each cut into two triangles */
    bool irregular;    /* with nodes shaken and diagonals turned at random */
    double grading;    /* columns widen by this factor from west to east; 0 for even ones */
    bool geographic;
    surface_function *bed, *surface, *u, *v; /* NULL for 0 */
} basin_plan;

typedef struct {
    mesh *mesh;
    solver_layout *layout;
    solver_setup setup; /* the defaults and the plan's water; change it before basin_start */
    solver *solver;
    float *initial;
} basin;

/* These fail the running test on any error. */
basin basin_create(const basin_plan *plan);
void basin_start(basin *b); /* replaces any earlier solver */
void basin_run(basin *b, double until_s);
void basin_destroy(basin *b);

/* A field of every cell; the caller frees it. */
float *basin_read(const basin *b, solver_field field);

/* The cell whose centroid is nearest to a place. */
int32_t basin_cell_near(const basin *b, mesh_point at);

#endif

/* The linear long-wave equation, eta_tt = div(g h grad eta) + bed_tt, on the nodes of a mesh:
 * linear elements with a lumped mass, and leapfrog in time. It has no flooding, friction or
 * rotation, and a step is one sparse product. An ensemble's members lie side by side in vector
 * lanes.
 *
 * Heights are above still water. Results do not depend on the number of threads. */
#ifndef SOLVER_LINEAR_LINEAR_H
#define SOLVER_LINEAR_LINEAR_H

#include "solver/engine/solver.h"

enum { LINEAR_MEMBERS = 16 };

/* The sea of a mesh, prepared once. Read-only afterwards, so threads may share it. */
typedef struct linear_sea linear_sea;

typedef struct {
    const float *depth_m;           /* of each cell; one that is not positive is land */
    bool open[MESH_MAX_BOUNDARIES]; /* waves leave there */
    /* A few small, deep cells would set the step of all. So the step is the longest that slows the
     * wave over at most a hundredth of the sea, and nowhere to less than this share of its speed.
     * With 1 nothing is slowed. */
    double least_speed_share;
    /* A shore takes this share of what an open border would. With 0 it reflects all. */
    double shore_share;
} linear_sea_setup;

/* m must outlive the sea. Caller owns *out. */
tsu_status linear_sea_create(const mesh *m, const linear_sea_setup *setup, linear_sea **out,
                             tsu_error *err);
void linear_sea_destroy(linear_sea *sea); /* accepts NULL */

double linear_sea_step_s(const linear_sea *sea);

/* Whether a cell is sea in which waves have at least half their speed. */
bool linear_sea_carries(const linear_sea *sea, int32_t cell);

/* A run belongs to one thread at a time. */
typedef struct linear_run linear_run;

typedef struct {
    int members; /* 1 to LINEAR_MEMBERS; any number above 1 costs the same */
    bed_motion *motions[LINEAR_MEMBERS]; /* borrowed until each has ended, or NULL */
    int threads;                         /* 0 for one on each processor */
    solver_isa isa;

    /* For the first member. Its samples have no velocity, which is NaN. */
    const float *surface_m;     /* each cell at the start, at rest, or NULL for 0 */
    const solver_probe *probes; /* copied */
    size_t probe_count;
} linear_setup;

/* The sea must outlive the run. Caller owns *out. */
tsu_status linear_create(const linear_sea *sea, const linear_setup *setup, linear_run **out,
                         tsu_error *err);
void linear_destroy(linear_run *run); /* accepts NULL */

/* Advances by some hundredths of a second of work, going no further than until_s. */
void linear_step(linear_run *run, double until_s);

double linear_time_s(const linear_run *run);
uint64_t linear_node_updates(const linear_run *run);

typedef enum { LINEAR_SURFACE_M, LINEAR_MAX_HEIGHT_M, LINEAR_LIFT_M } linear_field;

/* Writes each member's value in a cell; NaN on land. */
void linear_read_cell(const linear_run *run, linear_field field, int32_t cell, float *out);

/* The same at a place in the cell. */
void linear_read_at(const linear_run *run, linear_field field, int32_t cell, mesh_point at,
                    float *out);

#endif

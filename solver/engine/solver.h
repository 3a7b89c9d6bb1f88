/* One run of the shallow-water equations over a moving bed.
 *
 * Heights are metres above still water, which stands tide_m above the mesh's datum. Velocities
 * are east and north. Results do not depend on the number of threads. A solver belongs to one
 * thread at a time, and starts its own team inside solver_step.
 *
 * Ranks that share a run each create it alike, and then make the same calls in the same order.
 * Samples and fields come to rank 0 alone, and are those of a single process to the bit. */
#ifndef SOLVER_ENGINE_SOLVER_H
#define SOLVER_ENGINE_SOLVER_H

#include "solver/engine/layout.h"
#include "solver/ranks/ranks.h"
#include "solver/scheme/scheme.h"
#include "solver/source/bed_motion.h"

typedef struct solver solver;

/* SOLVER_ISA_BEST is the widest that the processor has, unless TSUNAMID_ISA names another. */
typedef enum {
    SOLVER_ISA_BEST,
    SOLVER_ISA_BASELINE,
    SOLVER_ISA_AVX2,
    SOLVER_ISA_AVX512
} solver_isa;

/* What SOLVER_ISA_BEST stands for; it stays so if TSUNAMID_ISA is not one of the names. */
solver_isa solver_isa_resolve(solver_isa isa);
bool solver_isa_available(solver_isa isa);
const char *solver_isa_name(solver_isa isa); /* "baseline", "avx2" or "avx512" */

/* The water at one place and time. Where it is dry, the surface is the bed and the depth 0. */
typedef struct {
    double time_s;
    float surface_m, depth_m, u_m_s, v_m_s;
    float lift_m; /* how far the bed has moved */
} solver_sample;

/* A place that is sampled at the start, in every step of its own patch, and whenever the solver
 * reaches the time it was asked for. `observe` is called from the solver's threads, at times that
 * never decrease, and never twice at once for one probe. */
typedef struct {
    int32_t cell;
    mesh_point at;
    void (*observe)(void *context, const solver_sample *sample);
    void *context;
} solver_probe;

typedef struct {
    scheme scheme;
    bool local_steps; /* each patch takes its own step; one-stage schemes without Green-Gauss */
    bool skip_quiet;  /* a patch sleeps until something can move its water */
    int threads;      /* 0 for one on each processor */
    solver_isa isa;

    double manning; /* s / m^(1/3) */
    double tide_m;
    double arrival_threshold_m; /* how far the sea must move, relative to its bed */
    double flood_threshold_m;   /* how deep water must be to count */
    boundary_condition
        boundaries[MESH_MAX_BOUNDARIES]; /* by the mesh's index; tables are borrowed */

    const float *surface_m, *u_m_s, *v_m_s; /* each cell at the start, or NULL for 0; copied */
    bed_motion *motion;                     /* borrowed, or NULL */
    const solver_probe *probes;             /* copied */
    size_t probe_count;

    ranks *ranks; /* borrowed, or NULL for a single process */
} solver_setup;

/* The forecast scheme with both savings on, thresholds of 1 cm, walls and no friction. */
solver_setup solver_default_setup(void);

/* The layout, and what the setup lends, must outlive the solver. Caller owns *out. */
tsu_status solver_create(const solver_layout *layout, const solver_setup *setup, solver **out,
                         tsu_error *err);
void solver_destroy(solver *s); /* accepts NULL */

/* Advances by some hundredths of a second of work, going no further than until_s. A caller may
 * pause between calls without changing the result. After TSU_DIVERGED,
 * whose message says where and when, the solver can only be destroyed. */
tsu_status solver_step(solver *s, double until_s, tsu_error *err);

/* Steps until the time is until_s. */
tsu_status solver_advance(solver *s, double until_s, tsu_error *err);

double solver_time_s(const solver *s);
uint64_t solver_cell_updates(const solver *s);

typedef enum {
    /* Now. */
    FIELD_SURFACE_M, /* NaN where dry */
    FIELD_DEPTH_M,
    FIELD_U_M_S,
    FIELD_V_M_S,
    FIELD_BED_M,  /* above still water, as it has moved */
    FIELD_LIFT_M, /* how far it has moved */
    /* So far. The maxima are NaN on land that has not flooded. */
    FIELD_ARRIVAL_S, /* when the sea first moved or land first flooded; NaN if it has not */
    FIELD_MAX_HEIGHT_M,
    FIELD_MAX_DEPTH_M,
    FIELD_MAX_SPEED_M_S,
} solver_field;

/* Writes one value for each cell of the mesh. */
void solver_read(const solver *s, solver_field field, float *out);

/* The same for some cells, or with NULL for the first `count`. */
void solver_read_cells(const solver *s, solver_field field, const int32_t *cells, size_t count,
                       float *out);

/* Not for a run that ranks share. */
float solver_read_cell(const solver *s, solver_field field, int32_t cell);

/* Sums over the mesh. Potential energy is that of the wave: 0 for still water and dry land. */
typedef struct {
    double volume_m3;
    double kinetic_j, potential_j; /* from the state */
    double wave_energy_j; /* from the energy equation: the start, the bed's work and the borders */
} solver_totals;

solver_totals solver_sum(const solver *s);

#endif

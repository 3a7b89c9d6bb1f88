/* The inside of a solver, shared by the files of the engine.
 *
 * A patch's step has two halves, and all patches at work finish one half before any starts the
 * other:
 *   begin   copies the ghosts, chooses the step, and publishes the water at the rim as a trace:
 *           a value and a rate of change, good for the whole step;
 *   finish  takes the rim's fluxes from its own and its neighbours' traces, and updates the cells.
 * Of two neighbours, the one whose step ends first leaves what crossed the rim in the other's
 * inbox, and so no water is lost between them. `begin` writes only what `finish` reads and the
 * other way round, which is why threads cannot change a result.
 *
 * A rim to a patch that is asleep when a step begins stays closed for the whole of that step. */
#ifndef SOLVER_ENGINE_RUN_H
#define SOLVER_ENGINE_RUN_H

#include <stdatomic.h>

#include "solver/engine/memory.h"
#include "solver/engine/patches.h"
#include "solver/engine/solver.h"
#include "solver/engine/team.h"
#include "solver/scheme/constants.h"

/* Four floats that are fetched together. */
typedef struct {
    alignas(16) float eta;
    float u, v, z; /* z is the bed; at an edge or a node it holds the depth instead */
} record;

typedef struct {
    alignas(64) float height[BLOCK]; /* the most since the bed last moved; -infinity while dry */
    float speed2[BLOCK];             /* the most so far, likewise */
    float rest[BLOCK]; /* the surface if only the bed had moved; NaN once the wave has arrived */
} peak_block;

/* Over a bed at rest the greatest depth follows from the greatest height. So the sweeps record the
 * height alone, and a bed that moves first settles both. */
typedef struct {
    alignas(64) float lift_m[BLOCK];   /* how far the bed has moved */
    float height[BLOCK], depth[BLOCK]; /* the maxima until then */
    int32_t mover[BLOCK];              /* the index in target_m */
} bed_block;

/* What a patch publishes for one rim_block. */
typedef struct {
    alignas(64) float eta[BLOCK]; /* at the middle of the step */
    float u[BLOCK], v[BLOCK], H[BLOCK];
    float eta_t[BLOCK], u_t[BLOCK], v_t[BLOCK];
    float most_out[BLOCK]; /* m^3/s that the cell can spare through this edge */
    float inbox[3][BLOCK]; /* volume and momentum that left in the neighbour's earlier steps */
} trace_block;

/* The extremes of some water, from which its step and its kernel are chosen. */
typedef struct {
    float sweep_rate; /* the sum of edge length x wave speed over area, 1/s */
    float swell;      /* |eta| / H or the Froude number, whichever is more */
    float speed_m_s, shallowest_m, deepest_m;
    bool finite;
} extremes;

/* What a patch's ghosts add to that. */
typedef struct {
    float sweep_rate;
    bool smooth;
} surroundings;

/* Time inside one common step, at whose end all patches meet, is counted in ticks. */
typedef int32_t tick;
enum { STEP_TICKS = 3 << 28, SHORTEST_TICKS = 1 << 6 };

typedef struct {
    alignas(64) tick start;
    tick end;
    tick woke; /* 0 if that was before this common step */
    bool awake;
    bool lean;   /* this step may use the kernel for deep, smooth water */
    bool drags;  /* and friction is worth its while there */
    bool driven; /* it lies on a level boundary, and so never sleeps */
    bool on_moving_bed;
    bool begun_early, finished_early; /* on this rank, before its turn */
    atomic_bool stirred;              /* it is asleep, and a neighbour has asked for it */
    extremes water;
    extremes water_to_come; /* if it has finished early */
    uint64_t ghosts_era;    /* the solver's era when it last copied its ghosts */
    float first_height_m;   /* its largest disturbance at the start */
    float driven_rate;      /* the sweep rate that the boundary's highest level would bring */
    int32_t first_probe, probes;
    double energy_in; /* from the bed and the boundary, in joules per unit of density */
    double sums[3];   /* of its volume, and its kinetic and potential energy, as last found */
    int32_t owner;    /* the rank that holds its cells. Every rank knows the rest of this struct */
    int32_t steps;    /* since the ranks last balanced their work */
} patch_state;

typedef struct {
    solver_probe probe;
    int32_t place;
    float weight[3]; /* of the values at its cell's edges */
} placed_probe;

/* What the lean sweep keeps of some cells between its two passes. */
typedef struct {
    alignas(64) float height[3][BLOCK]; /* of the wave that leaves by each edge */
    float c[BLOCK];
    float carried[2][BLOCK]; /* u . grad u */
} wave_block;

typedef struct {
    const char *start, *end;
} span;

/* One thread's workspace. */
typedef struct {
    alignas(64) record edges[3][PATCH_SLOTS];
    record rates[PATCH_SLOTS];
    record fluxes[3][PATCH_SLOTS]; /* outwards; at a ghost's slot, the flux through the rim */

    /* A wave_block's height and c, by edge. At a ghost's slot: the volume that leaves, and 0. */
    float waves[3 * PATCH_SLOTS + BLOCK][2];
    wave_block wave_blocks[PATCH_SLOTS / BLOCK];

    float loss[3][PATCH_SLOTS]; /* of volume and momentum, per area and second */
    float sweep_rate[PATCH_SLOTS], haste[PATCH_SLOTS], top_speed[PATCH_SLOTS];
    uint16_t overdrawn[PATCH_SLOTS];

    int32_t next_patch;                         /* that the thread will probably turn to, or -1 */
    span foreseen[2 * PATCH_SLOTS / BLOCK + 5]; /* see kernel/ahead.h */
} scratch;

/* Work on one patch, or on one share of anything else. */
typedef void job(solver *s, int32_t index, scratch *space);

typedef struct {
    job *survey; /* finds a patch's extremes at the start */
    job *stir;   /* asks for the sleeping neighbours that a patch's water would disturb */
    job *lift;   /* takes its bed to the target */
    job *begin, *finish;
    job *sample; /* feeds a patch's probes between steps */
} kernel_set;

extern const kernel_set kernels_baseline, kernels_avx2, kernels_avx512;

/* The stage that is being swept. */
typedef struct {
    double origin_s, tick_s;
    tick beat;
    float keep;          /* of the state from before the first stage */
    float energy_weight; /* of this stage's boundary fluxes in the whole step */
    bool first, last;
} stage_state;

/* What a rank has lately done, in lean updates, and how long that took. */
typedef struct {
    double work, busy_s;
} effort;

typedef struct node_values node_values;

struct solver {
    const solver_layout *layout;
    solver_layout measured; /* of a layout that was only planned, with blocks of the run's own */
    const kernel_set *kernels;
    solver_setup setup;
    scheme_stages stages;
    int threads;
    team *team; /* while the threads are mustered */
    scratch *spaces;

    record *cells;  /* by slot */
    record *before; /* by slot: the state before the first of several stages */
    peak_block *peaks;
    float *arrival_s; /* by place */
    trace_block *traces;
    patch_state *patches;
    int32_t *at_work; /* the patches of the present half step */
    placed_probe *probes;
    struct sample_log *samples; /* for ranks */
    effort *efforts;            /* likewise: that of each */
    node_values *nodes;         /* for Green-Gauss */

    bed_block *beds; /* NULL without a bed motion */
    float *target_m; /* how far each cell of the motion should have moved; then a 0 for the rest */
    double bed_time_s;

    float largest_m; /* the largest disturbance that the run has been given */
    double time_s, first_energy_j;
    stage_state stage;
    uint64_t cell_updates;
    uint64_t era; /* counts the times that a patch has fallen asleep, or the bed has moved */
};

/* Whether a patch's present step has a trace for a neighbour. */
static inline bool opens_to(const patch_state *own, const patch_state *other)
{
    return other->awake && other->woke <= own->start;
}

/* Whether a patch that has just finished a step will sleep. */
static inline bool has_run_dry(const solver *s, const patch_state *p)
{
    return s->setup.skip_quiet && s->stage.last && !p->driven && p->water.deepest_m <= DRY_M;
}

/* Smaller waves wake nothing: a thousandth of an arrival, and less for a faint source. */
static inline float quiet_height_m(const solver *s)
{
    float by_arrival = 1e-3f * (float)s->setup.arrival_threshold_m,
          by_source = 1e-4f * s->largest_m;
    return by_arrival < by_source ? by_arrival : by_source;
}

static inline bool holds_patch(const solver *s, int32_t index)
{
    return !s->setup.ranks || s->patches[index].owner == s->setup.ranks->own;
}

/* Memory for an array by slot, place or block. */
static inline void *patchwise_alloc(const solver *s, size_t count, size_t size)
{
    return s->setup.ranks ? sparse_alloc(count, size) : stream_alloc(count, size);
}

static inline record *patch_cells(const solver *s, int32_t index)
{
    return s->cells + patch_first_slot(&s->layout->patches[index]);
}

#endif

/* The inside of the linear engine, shared by the files of this folder only. */
#ifndef SOLVER_LINEAR_INSIDE_H
#define SOLVER_LINEAR_INSIDE_H

#include "solver/linear/linear.h"

/* The unit of sleep and of threads: so many nodes along the Hilbert curve. */
enum { LINEAR_PATCH = 512 };

/* A neighbour's pull, in a step, for each metre that it stands higher. */
typedef struct {
    int32_t node;
    float weight;
} linear_link;

/* Its nodes are the mesh's wet ones, in an order of its own. */
struct linear_sea {
    const mesh *mesh;
    double step_s;
    int32_t node_count, patch_count;
    int32_t *node_of;   /* each of the mesh's nodes, or -1 */
    float *speed_share; /* of each cell; 0 on land */
    float *area_m2;     /* of each cell that is sea */
    float *per_area;    /* 1 over that of the cells round each node */
    float *memory;      /* the share of its last change that a node keeps: 1, but on open borders */
    int32_t *first_link; /* of each node, and one past the last */
    linear_link *links;
    int32_t *first_neighbour, *neighbours; /* the same for patches */
};

/* Each array has `lanes` floats for each node. */
typedef struct {
    const linear_sea *sea;
    const float *now_m;
    float *other_m; /* the step before, which gives way to the step after */
    float *peak_m;  /* or NULL to leave that to the next step */
    float gain;     /* 1; or a half in the first step, which starts from rest */
} leap;

/* Takes a patch through a step. Returns its largest height, up or down. */
typedef float leap_patch(const leap *step, int32_t patch);

/* For each instruction set: the step with one lane, and with LINEAR_MEMBERS. */
typedef struct {
    leap_patch *one, *many;
} leapfrog;
extern const leapfrog leapfrog_baseline, leapfrog_avx2, leapfrog_avx512;

static inline int32_t linear_patch_end(const linear_sea *sea, int32_t patch)
{
    int32_t end = (patch + 1) * LINEAR_PATCH;
    return end < sea->node_count ? end : sea->node_count;
}

#endif

/* The inside of a solver_layout.
 *
 * The mesh is cut into patches: the unit of threads, of sleep and of time steps. A patch's edges
 * with other patches or with the outside form its rim. Each rim edge has a ghost cell, stored
 * after the patch's own, so that a sweep reads nothing beyond its patch:
 *
 *     slots:   | cells on the rim | cells further in, ring by ring | padding | ghosts |
 *
 * Cells and rim edges come in blocks of 16, whatever the instruction set. */
#ifndef SOLVER_ENGINE_PATCHES_H
#define SOLVER_ENGINE_PATCHES_H

#include <stdalign.h>
#include <stddef.h>

#include "solver/engine/layout.h"

enum {
    BLOCK = 16,
    PATCH_SLOTS = 10240, /* the most that a patch may have, ghosts included */
    SINE_ONE = 32767,    /* the unit of cell_block.sin_latitude */
};

/* A patch's step is at most this many of a neighbour's, so that a front coming from there crosses
 * about one cell before the patch can react. */
enum { NEIGHBOUR_STEPS = 4 };

typedef int16_t float16; /* the bits of an IEEE 754 binary16 */
typedef int16_t upper16; /* the upper half of a float's bits: its whole range, to 8 binary digits */

/* See stiffness.h. Both are in 1/m, and rounded up. */
typedef struct {
    upper16 plain, smooth;
} stiffness;

/* Names one edge of one slot of a patch. A sweep keeps edge values in three planes of PATCH_SLOTS
 * records; a link is an offset into them, in the 8-byte units that an address can be scaled by.
 * The link to edge 0 also finds the slot in any array of one record a slot. */
typedef uint16_t edge_link;

static inline edge_link link_to(int slot, int edge)
{
    return (edge_link)(2 * (edge * PATCH_SLOTS + slot));
}

static inline int link_slot(edge_link link)
{
    return link / 2 % PATCH_SLOTS;
}

static inline int link_edge(edge_link link)
{
    return link / 2 / PATCH_SLOTS;
}

/* 64 bytes a cell: reading these is most of a sweep's traffic with memory. */
typedef struct {
    alignas(64) float normal_x[3][BLOCK]; /* outwards, times the edge's length in metres */
    float normal_y[3][BLOCK];
    float per_area[BLOCK]; /* 0 for padding, which therefore never changes */
    upper16 perimeter_per_area[BLOCK], smooth_perimeter_per_area[BLOCK]; /* its stiffness */
    edge_link across[3][BLOCK]; /* the same edge seen from its other side; a ghost's is edge 0 */
    edge_link around[3][BLOCK]; /* the cell on that side */
    float16 fit[3][3][BLOCK];   /* the weights of scheme/gradient.h */
    int16_t sin_latitude[BLOCK];
} cell_block;

/* Edges inside a patch, for the full sweep. Padding repeats an edge. */
typedef struct {
    alignas(64) float normal_x[BLOCK]; /* out of the left cell, of unit length */
    float normal_y[BLOCK], length_m[BLOCK];
    edge_link left[BLOCK], right[BLOCK];
} edge_block;

/* Rim edges that all face one patch, or one boundary. Padding repeats an edge with no length. */
typedef struct {
    alignas(64) float normal_x[BLOCK]; /* outwards, of unit length */
    float normal_y[BLOCK];
    float length_m[BLOCK];
    float perimeter_per_area[BLOCK]; /* of the edge's cell */
    float share_m2[BLOCK];           /* its area over its number of rim edges */
    edge_link edge[BLOCK], cell[BLOCK];
    edge_link their_cell[BLOCK]; /* in the patch that it faces */
    int32_t count;
    int32_t faces; /* a patch, or -1 - boundary */
    int32_t twin;  /* that patch's block of the same edges, in the same order */
} rim_block;

/* A rim block's `faces` and `twin` again, for those who need nothing else of it. */
typedef struct {
    int32_t patch, twin;
} rim_target;

typedef struct {
    int32_t cells;
    int32_t first_block, blocks;
    int32_t rim_cell_blocks; /* the first blocks, which hold every cell on the rim */
    int32_t reach;           /* no cell's neighbour lies more blocks ahead than this */
    int32_t first_rim, rims, rim_edges;
    int32_t first_edge_block, edge_blocks;
} patch;

struct solver_layout {
    const mesh *mesh;
    int32_t patch_count, block_count, rim_count, edge_block_count;
    patch *patches;
    rim_block *rims;
    cell_block *blocks; /* these two are NULL until it is measured */
    edge_block *edges;
    int32_t *cell_at;     /* the mesh's cell at each place, BLOCK * block + lane; -1 for padding */
    int32_t *place_of;    /* the inverse */
    stiffness *stiffness; /* by the mesh's cell */
    int32_t *patch_of_block;
    rim_target *faced_by; /* by rim block */
    solver_steps steps;
};

/* Each rim block of a patch, by its index in the layout. */
// NOLINTBEGIN(bugprone-macro-parentheses): it declares r
#define FOR_RIMS(r, layout, index)                                                                 \
    for (int32_t r = (layout)->patches[index].first_rim,                                           \
                 r##_end = r + (layout)->patches[index].rims;                                      \
         r < r##_end; r++)
// NOLINTEND(bugprone-macro-parentheses)

/* Where a patch's slots start in an array of all slots. */
static inline size_t patch_first_slot(const patch *p)
{
    return (size_t)BLOCK * (size_t)(p->first_block + p->first_rim);
}

static inline int32_t patch_of_place(const solver_layout *layout, int32_t place)
{
    return layout->patch_of_block[place / BLOCK];
}

/* The slot of a place, in an array of all slots. */
static inline size_t slot_of_place(const solver_layout *layout, int32_t place)
{
    return (size_t)place +
           (size_t)BLOCK * (size_t)layout->patches[patch_of_place(layout, place)].first_rim;
}

#endif

#include "solver/engine/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/engine/geometry.h"
#include "solver/engine/memory.h"
#include "solver/engine/partition.h"
#include "solver/engine/stiffness.h"

/* Larger patches have less rim; smaller ones sleep and share out better. */
enum { PATCH_CELLS = 7168 };

typedef struct {
    int32_t patch, faces;
    int32_t key; /* the same from both sides of the edge */
    int32_t cell, edge;
} rim_edge;

typedef struct {
    partition parts;
    rim_edge *edges; /* by patch, then by what they face, then by key */
    size_t edge_count;
} plan;

static int compare_rim_edges(const void *left, const void *right)
{
    const rim_edge *a = left, *b = right;
    if (a->patch != b->patch)
        return a->patch - b->patch;
    return a->faces != b->faces ? a->faces - b->faces : a->key - b->key;
}

static tsu_status list_rim_edges(const mesh *m, plan *p, tsu_error *err)
{
    size_t count = 0;
    for (int32_t c = 0; c < m->cell_count; c++)
        count += (size_t)partition_rim_edges(&p->parts, m, c);
    p->edges = calloc(count + 1, sizeof *p->edges);
    if (!p->edges)
        return tsu_no_memory(err);
    for (int32_t c = 0; c < m->cell_count; c++)
        for (int k = 0; k < 3; k++) {
            int32_t own = p->parts.patch_of[c], faces = partition_across(&p->parts, m, c, k);
            if (faces == own)
                continue;
            int32_t key = faces < own ? 3 * c + k : 3 * m->across[c][k] + edge_from_across(m, c, k);
            p->edges[p->edge_count++] = (rim_edge){own, faces, key, c, k};
        }
    qsort(p->edges, count, sizeof *p->edges, compare_rim_edges);
    return TSU_OK;
}

/* How many of the edges from `first` on go into one block. */
static int block_of_edges(const plan *p, size_t first)
{
    const rim_edge *e = &p->edges[first];
    int count = 1;
    while (count < BLOCK && first + (size_t)count < p->edge_count && e[count].patch == e->patch &&
           e[count].faces == e->faces)
        count++;
    return count;
}

/* Gives each patch its blocks. TSU_TOO_LARGE: a ragged patch has too many ghosts. */
static tsu_status size_patches(solver_layout *l, const plan *p, tsu_error *err)
{
    l->patch_count = p->parts.patch_count;
    l->patches = calloc((size_t)l->patch_count, sizeof *l->patches);
    if (!l->patches)
        return tsu_no_memory(err);
    for (size_t e = 0; e < p->edge_count; e += (size_t)block_of_edges(p, e)) {
        l->patches[p->edges[e].patch].rims++;
        l->patches[p->edges[e].patch].rim_edges += block_of_edges(p, e);
    }
    for (int32_t i = 0; i < l->patch_count; i++) {
        patch *part = &l->patches[i];
        part->cells = p->parts.first[i + 1] - p->parts.first[i];
        part->blocks = (part->cells + BLOCK - 1) / BLOCK;
        part->first_block = l->block_count;
        part->first_rim = l->rim_count;
        part->edge_blocks = ((3 * part->cells - part->rim_edges) / 2 + BLOCK - 1) / BLOCK;
        part->first_edge_block = l->edge_block_count;
        l->edge_block_count += part->edge_blocks;
        l->block_count += part->blocks;
        l->rim_count += part->rims;
        if (BLOCK * (part->blocks + part->rims) > PATCH_SLOTS)
            return tsu_fail(err, TSU_TOO_LARGE, "a patch has too long a rim");
    }
    return TSU_OK;
}

static tsu_status place_cells(solver_layout *l, const partition *parts, tsu_error *err)
{
    size_t blocks = (size_t)l->block_count;
    l->rims = stream_alloc((size_t)l->rim_count, sizeof *l->rims);
    l->cell_at = stream_alloc(blocks * BLOCK, sizeof *l->cell_at);
    l->place_of = stream_alloc((size_t)l->mesh->cell_count, sizeof *l->place_of);
    l->patch_of_block = stream_alloc(blocks, sizeof *l->patch_of_block);
    l->faced_by = stream_alloc((size_t)l->rim_count, sizeof *l->faced_by);
    if (!l->faced_by || !l->rims || !l->cell_at || !l->place_of || !l->patch_of_block)
        return tsu_no_memory(err);
    memset(l->cell_at, -1, blocks * BLOCK * sizeof *l->cell_at);
    for (int32_t i = 0; i < l->patch_count; i++)
        for (int32_t slot = 0; slot < l->patches[i].cells; slot++) {
            int32_t cell = parts->order[parts->first[i] + slot];
            int32_t place = BLOCK * l->patches[i].first_block + slot;
            l->cell_at[place] = cell;
            l->place_of[cell] = place;
            l->patch_of_block[place / BLOCK] = i;
        }
    return TSU_OK;
}

static void find_reach(solver_layout *l, const partition *parts, int32_t index)
{
    patch *p = &l->patches[index];
    for (int slot = 0; slot < p->cells; slot++) {
        const int32_t cell = l->cell_at[BLOCK * p->first_block + slot];
        for (int k = 0; k < 3; k++) {
            if (partition_across(parts, l->mesh, cell, k) != index) {
                p->rim_cell_blocks = slot / BLOCK + 1;
                continue;
            }
            int ahead =
                l->place_of[l->mesh->across[cell][k]] / BLOCK - p->first_block - slot / BLOCK;
            p->reach = ahead > p->reach ? ahead : p->reach;
        }
    }
}

static void fill_rim(solver_layout *l, const partition *parts, int32_t rim, const rim_edge *edges,
                     int count)
{
    const patch *p = &l->patches[edges->patch];
    rim_block *block = &l->rims[rim];
    *block = (rim_block){.count = count, .faces = edges->faces, .twin = -1};
    for (int lane = 0; lane < BLOCK; lane++) {
        const rim_edge *e = &edges[lane < count ? lane : 0];
        int slot = l->place_of[e->cell] - BLOCK * p->first_block;
        measure_rim_edge(l->mesh, e->cell, e->edge, partition_rim_edges(parts, l->mesh, e->cell),
                         block, lane);
        block->edge[lane] = link_to(slot, e->edge);
        block->cell[lane] = link_to(slot, 0);
        if (lane >= count)
            block->length_m[lane] = 0.0f;
    }
}

/* Two patches list their common edges in one order, so their blocks pair off in turn. */
static void pair_rims(solver_layout *l, int32_t index)
{
    const patch *p = &l->patches[index];
    for (int32_t r = p->first_rim; r < p->first_rim + p->rims; r++) {
        if (l->rims[r].faces < index)
            continue;
        int32_t twin = l->patches[l->rims[r].faces].first_rim;
        while (l->rims[twin].faces != index || l->rims[twin].twin >= 0)
            twin++;
        l->rims[r].twin = twin;
        l->rims[twin].twin = r;
        memcpy(l->rims[r].their_cell, l->rims[twin].cell, sizeof l->rims[r].cell);
        memcpy(l->rims[twin].their_cell, l->rims[r].cell, sizeof l->rims[r].cell);
    }
}

static void fill_rims(solver_layout *l, const plan *p)
{
    size_t e = 0;
    for (int32_t rim = 0; rim < l->rim_count; rim++) {
        int count = block_of_edges(p, e);
        fill_rim(l, &p->parts, rim, &p->edges[e], count);
        e += (size_t)count;
    }
    for (int32_t i = 0; i < l->patch_count; i++) {
        pair_rims(l, i);
        find_reach(l, &p->parts, i);
    }
    for (int32_t rim = 0; rim < l->rim_count; rim++)
        l->faced_by[rim] = (rim_target){l->rims[rim].faces, l->rims[rim].twin};
}

static tsu_status build(const mesh *m, int32_t most_cells, solver_layout **out, tsu_error *err)
{
    solver_layout *l = calloc(1, sizeof *l);
    if (!l)
        return tsu_no_memory(err);
    l->mesh = m;
    plan p = {0};
    l->stiffness = calloc((size_t)m->cell_count, sizeof *l->stiffness);
    tsu_status status = l->stiffness ? measure_stiffness(m, l->stiffness, err) : tsu_no_memory(err);
    if (status == TSU_OK)
        status = partition_mesh(m, l->stiffness, most_cells, &p.parts, err);
    if (status == TSU_OK)
        status = list_rim_edges(m, &p, err);
    if (status == TSU_OK)
        status = size_patches(l, &p, err);
    if (status == TSU_OK)
        status = place_cells(l, &p.parts, err);
    if (status == TSU_OK) {
        fill_rims(l, &p);
        l->steps = p.parts.steps;
        *out = l;
    } else {
        solver_layout_destroy(l);
    }
    partition_free(&p.parts);
    free(p.edges);
    return status;
}

tsu_status solver_layout_plan(const mesh *m, solver_layout **out, tsu_error *err)
{
    *out = NULL;
    for (int32_t c = 0; c < m->cell_count; c++)
        if (!isfinite(m->bed_m[c]))
            return tsu_fail(err, TSU_INVALID, "the mesh has no elevation at %s",
                            mesh_describe(m, mesh_centroid(m, c)).text);
    /* Patches of 128 cells fit however ragged they are. */
    tsu_status status = TSU_TOO_LARGE;
    for (int32_t most_cells = PATCH_CELLS; status == TSU_TOO_LARGE; most_cells /= 2)
        status = build(m, most_cells, out, err);
    return status;
}

tsu_status solver_layout_measure(solver_layout *l, tsu_error *err)
{
    if (l->blocks)
        return TSU_OK;
    cell_block *blocks = stream_alloc((size_t)l->block_count, sizeof *blocks);
    edge_block *edges = stream_alloc((size_t)l->edge_block_count, sizeof *edges);
    if (!blocks || !edges) {
        free(blocks);
        free(edges);
        return tsu_no_memory(err);
    }
    l->blocks = blocks;
    l->edges = edges;
    for (int32_t i = 0; i < l->patch_count; i++)
        measure_patch(l, i);
    return TSU_OK;
}

tsu_status solver_layout_create(const mesh *m, solver_layout **out, tsu_error *err)
{
    tsu_status status = solver_layout_plan(m, out, err);
    if (status == TSU_OK && (status = solver_layout_measure(*out, err)) != TSU_OK) {
        solver_layout_destroy(*out);
        *out = NULL;
    }
    return status;
}

void solver_layout_destroy(solver_layout *layout)
{
    if (!layout)
        return;
    free(layout->patches);
    free(layout->blocks);
    free(layout->rims);
    free(layout->faced_by);
    free(layout->edges);
    free(layout->cell_at);
    free(layout->place_of);
    free(layout->stiffness);
    free(layout->patch_of_block);
    free(layout);
}

solver_steps solver_layout_steps(const solver_layout *layout)
{
    return layout->steps;
}

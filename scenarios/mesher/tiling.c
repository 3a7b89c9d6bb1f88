#include "scenarios/mesher/tiling.h"

#include <math.h>
#include <stdlib.h>

static const double TILED_FROM_CELLS = 400e3, TILE_CELLS = 40e3;

static int within_limits(double count)
{
    return (int)fmax(1.0, fmin(TILING_MOST_ACROSS, rint(count)));
}

tiling tiling_plan(mesh_bounds box, double cells)
{
    const double count = cells < TILED_FROM_CELLS ? 1.0 : cells / TILE_CELLS,
                 shape = (box.east - box.west) / (box.north - box.south);
    const int columns = within_limits(fmin(count, sqrt(count * shape)));
    return (tiling){
        .box = box, .columns = columns, .count = columns * within_limits(count / columns)};
}

static double cut(double low, double high, int k, int parts)
{
    return k == parts ? high : low + (high - low) * k / parts;
}

mesh_bounds tiling_box(const tiling *t, int tile)
{
    const int i = tile % t->columns, j = tile / t->columns, rows = t->count / t->columns;
    const mesh_bounds b = t->box;
    return (mesh_bounds){cut(b.west, b.east, i, t->columns), cut(b.west, b.east, i + 1, t->columns),
                         cut(b.south, b.north, j, rows), cut(b.south, b.north, j + 1, rows)};
}

/* The mesh so far. Each node on a tile's rim is listed, with those of one tile together. */
typedef struct {
    mesh_point *nodes;
    int32_t (*cells)[3], *rim, node_count, cell_count;
    int32_t rim_starts[TILING_MOST_ACROSS * TILING_MOST_ACROSS + 1];
} quilt;

static int32_t find_on_rim(const quilt *q, int tile, mesh_point at, double within)
{
    for (int32_t k = q->rim_starts[tile]; k < q->rim_starts[tile + 1]; k++) {
        const mesh_point other = q->nodes[q->rim[k]];
        if (fabs(other.x - at.x) < within && fabs(other.y - at.y) < within)
            return q->rim[k];
    }
    return -1;
}

/* `joined` gets one more than the number of each of the tile's nodes. False if a seam would gape.
 */
static bool sew_rim(const tiling *t, int tile, quilt *q, int32_t *joined)
{
    const mesh *m = t->meshes[tile];
    const mesh_bounds box = tiling_box(t, tile);
    int32_t *end = &q->rim_starts[tile + 1];
    *end = q->rim_starts[tile];
    for (int32_t k = 0; k < 3 * m->cell_count; k++) {
        if (m->across[k / 3][k % 3] >= 0)
            continue;
        const mesh_point at = mesh_corner(m, k / 3, k % 3), next = mesh_corner(m, k / 3, k % 3 + 1);
        const double within = 0.01 * hypot(next.x - at.x, next.y - at.y);
        const int neighbour = tile % t->columns && at.x < box.west + within     ? tile - 1
                              : tile >= t->columns && at.y < box.south + within ? tile - t->columns
                                                                                : -1;
        const int32_t node =
            neighbour < 0 ? q->node_count++ : find_on_rim(q, neighbour, at, within);
        if (node < 0)
            return false;
        q->nodes[node] = at;
        q->rim[(*end)++] = node;
        joined[m->cell_nodes[k / 3][k % 3]] = node + 1;
    }
    return true;
}

static tsu_status sew(const tiling *t, int tile, quilt *q, tsu_error *err)
{
    const mesh *m = t->meshes[tile];
    int32_t *joined = calloc((size_t)m->node_count, sizeof *joined);
    if (!joined)
        return tsu_no_memory(err);
    const bool fits = t->count == 1 || sew_rim(t, tile, q, joined);
    for (int32_t n = 0; fits && n < m->node_count; n++)
        if (!joined[n]) {
            q->nodes[q->node_count] = m->nodes[n];
            joined[n] = ++q->node_count;
        }
    for (int32_t c = 0; fits && c < m->cell_count; c++, q->cell_count++)
        for (int k = 0; k < 3; k++)
            q->cells[q->cell_count][k] = joined[m->cell_nodes[c][k]] - 1;
    free(joined);
    return fits
               ? TSU_OK
               : tsu_fail(
                     err, TSU_IO,
                     "gmsh gave two tiles different nodes where they meet; change size_m a little");
}

tsu_status tiling_join(const tiling *t, mesh **out, tsu_error *err)
{
    size_t nodes = 1, cells = 1;
    for (int tile = 0; tile < t->count; tile++) {
        nodes += (size_t)t->meshes[tile]->node_count;
        cells += (size_t)t->meshes[tile]->cell_count;
    }
    quilt q = {.nodes = calloc(nodes, sizeof *q.nodes),
               .cells = calloc(cells, sizeof *q.cells),
               .rim = calloc(nodes, sizeof *q.rim)};
    tsu_status status = q.nodes && q.cells && q.rim ? TSU_OK : tsu_no_memory(err);
    for (int tile = 0; status == TSU_OK && tile < t->count; tile++)
        status = sew(t, tile, &q, err);
    if (status == TSU_OK)
        status = mesh_create(MESH_CARTESIAN, q.nodes, q.node_count, (const int32_t(*)[3])q.cells,
                             q.cell_count, out, err);
    free(q.nodes);
    free(q.cells);
    free(q.rim);
    return status;
}

void tiling_clear(tiling *t)
{
    for (int tile = 0; tile < t->count; tile++)
        mesh_destroy(t->meshes[tile]);
}

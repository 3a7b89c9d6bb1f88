#include "solver/mesh/weld.h"

#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"

static const double WELD_RATIO = 1e-3;

static bool has_seam(const mesh_draft *d)
{
    for (int32_t c = 0; c < d->cell_count; c++)
        for (int k = 0; k < 3; k++)
            if (fabs(d->nodes[d->cells[c][k]].x - d->nodes[d->cells[c][(k + 1) % 3]].x) > 180.0)
                return true;
    return false;
}

/* Closes a seam at 180 or at 0, and starts the longitudes between -180 and 180. */
static void unwrap(mesh_draft *d)
{
    double west = INFINITY, east = -INFINITY;
    for (int32_t n = 0; n < d->node_count; n++) {
        west = fmin(west, d->nodes[n].x);
        east = fmax(east, d->nodes[n].x);
    }
    bool seam = has_seam(d);
    for (int32_t n = 0; n < d->node_count && west >= -360.0 && east <= 360.0; n++)
        if (seam)
            d->nodes[n].x = longitude_near(d->nodes[n].x, west < 0.0 ? 180.0 : 0.0);
        else
            d->nodes[n].x += west >= 180.0 ? -360.0 : west < -180.0 ? 360.0 : 0.0;
}

/* A node's nearest neighbour, and the squares of the distances to it and to the next. */
typedef struct {
    int32_t nearest;
    double first, second;
} neighbourhood;

static void meet(const mesh_draft *d, int32_t node, int32_t other, neighbourhood *around)
{
    double dx = d->nodes[other].x - d->nodes[node].x, dy = d->nodes[other].y - d->nodes[node].y;
    double square = dx * dx + dy * dy;
    neighbourhood *n = &around[node];
    if (other == n->nearest)
        return;
    if (square < n->first)
        *n = (neighbourhood){other, square, n->first};
    else
        n->second = fmin(n->second, square);
}

static int32_t welded(const neighbourhood *around, int32_t node)
{
    const neighbourhood *own = &around[node];
    if (own->nearest < 0 || own->nearest > node || around[own->nearest].nearest != node)
        return node;
    double next = fmin(own->second, around[own->nearest].second);
    return own->first < WELD_RATIO * WELD_RATIO * next ? own->nearest : node;
}

static void weld_nodes(mesh_draft *d, neighbourhood *around, mesh_welds *welds)
{
    for (int32_t n = 0; n < d->node_count; n++)
        around[n] = (neighbourhood){-1, INFINITY, INFINITY};
    for (int32_t c = 0; c < d->cell_count; c++)
        for (int k = 0; k < 3; k++) {
            meet(d, d->cells[c][k], d->cells[c][(k + 1) % 3], around);
            meet(d, d->cells[c][k], d->cells[c][(k + 2) % 3], around);
        }
    for (int32_t n = 0; n < d->node_count; n++)
        if (welded(around, n) != n && welds->count++ == 0)
            welds->first = d->nodes[n];
    int32_t kept = 0;
    for (int32_t c = 0; c < d->cell_count; c++) {
        int32_t *cell = d->cells[kept];
        for (int k = 0; k < 3; k++)
            cell[k] = welded(around, d->cells[c][k]);
        kept += cell[0] != cell[1] && cell[1] != cell[2] && cell[2] != cell[0];
    }
    d->cell_count = kept;
    for (int32_t e = 0; e < d->edge_count; e++)
        for (int k = 0; k < 2; k++)
            d->edges[e].nodes[k] = welded(around, d->edges[e].nodes[k]);
}

static int64_t edge_key(const mesh_named_edge *e)
{
    int64_t a = e->nodes[0], b = e->nodes[1];
    return a < b ? a << 32 | b : b << 32 | a;
}

static int by_nodes(const void *left, const void *right)
{
    return (edge_key(left) > edge_key(right)) - (edge_key(left) < edge_key(right));
}

static tsu_status name_edges(mesh_draft *d, mesh *m, tsu_error *err)
{
    size_t count = (size_t)d->edge_count;
    qsort(d->edges, count, sizeof *d->edges, by_nodes);
    tsu_status status = TSU_OK;
    for (int32_t c = 0; c < m->cell_count; c++)
        for (int k = 0; status == TSU_OK && k < 3; k++) {
            mesh_named_edge edge = {{m->cell_nodes[c][k], m->cell_nodes[c][(k + 1) % 3]}, NULL};
            const mesh_named_edge *named =
                m->across[c][k] < 0 ? bsearch(&edge, d->edges, count, sizeof edge, by_nodes) : NULL;
            if (named)
                status = mesh_name_edge(m, c, k, named->name, err);
        }
    return status;
}

tsu_status mesh_weld(mesh_draft *draft, mesh **out, mesh_welds *welds, tsu_error *err)
{
    *out = NULL;
    *welds = (mesh_welds){0};
    neighbourhood *around = calloc((size_t)draft->node_count + 1, sizeof *around);
    if (!around)
        return tsu_no_memory(err);
    if (draft->coordinates == MESH_GEOGRAPHIC)
        unwrap(draft);
    weld_nodes(draft, around, welds);
    free(around);
    tsu_status status = mesh_create(draft->coordinates, draft->nodes, draft->node_count,
                                    (const int32_t(*)[3])draft->cells, draft->cell_count, out, err);
    if (status == TSU_OK && draft->edge_count > 0)
        status = name_edges(draft, *out, err);
    if (status != TSU_OK) {
        mesh_destroy(*out);
        *out = NULL;
    }
    return status;
}

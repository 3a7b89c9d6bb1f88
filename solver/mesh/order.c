#include "solver/mesh/order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CURVE_BITS = 26 }; /* under a metre, around the whole Earth */

typedef struct {
    uint64_t key;
    int32_t cell;
} keyed_cell;

/* Each pair of bits picks a quadrant, which is then turned so that the curve runs on unbroken. */
static uint64_t hilbert_key(uint32_t x, uint32_t y)
{
    uint64_t key = 0;
    for (int bit = CURVE_BITS - 1; bit >= 0; bit--) {
        uint32_t right = (x >> bit) & 1, up = (y >> bit) & 1;
        key = key << 2 | ((3 * right) ^ up);
        uint32_t mirror = 0u - (right & ~up), swap = (x ^ y) & (up - 1);
        x ^= mirror ^ swap;
        y ^= mirror ^ swap;
    }
    return key;
}

static int by_key(const void *left, const void *right)
{
    const keyed_cell *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->cell - b->cell;
}

int32_t *mesh_hilbert_order(const mesh *m)
{
    size_t count = (size_t)m->cell_count;
    keyed_cell *keyed = malloc(count * sizeof *keyed);
    int32_t *order = keyed ? malloc(count * sizeof *order) : NULL;
    if (order) {
        mesh_bounds box = m->bounds;
        double scale = ((1 << CURVE_BITS) - 1) / fmax(box.east - box.west, box.north - box.south);
        bool sorted = true;
        for (int32_t c = 0; c < m->cell_count; c++) {
            mesh_point p = mesh_centroid(m, c);
            keyed[c] = (keyed_cell){hilbert_key((uint32_t)((p.x - box.west) * scale),
                                                (uint32_t)((p.y - box.south) * scale)),
                                    c};
            sorted = sorted && (c == 0 || keyed[c - 1].key <= keyed[c].key);
        }
        if (!sorted)
            qsort(keyed, count, sizeof *keyed, by_key);
        for (size_t k = 0; k < count; k++)
            order[k] = keyed[k].cell;
    }
    free(keyed);
    return order;
}

/* Builds the triangles in the order listed, numbering nodes as they are first used. */
static tsu_status copy_triangles(const mesh *m, const int32_t *cells, mesh **out, tsu_error *err)
{
    int32_t *renumbered = calloc((size_t)m->node_count, sizeof *renumbered); /* from 1 */
    mesh_point *nodes = malloc((size_t)m->node_count * sizeof *nodes);
    int32_t(*cell_nodes)[3] = malloc((size_t)m->cell_count * sizeof *cell_nodes);
    tsu_status status = renumbered && nodes && cell_nodes ? TSU_OK : tsu_no_memory(err);
    int32_t node_count = 0;
    for (int32_t c = 0; status == TSU_OK && c < m->cell_count; c++)
        for (int k = 0; k < 3; k++) {
            int32_t node = m->cell_nodes[cells[c]][k];
            if (!renumbered[node]) {
                nodes[node_count] = m->nodes[node];
                renumbered[node] = ++node_count;
            }
            cell_nodes[c][k] = renumbered[node] - 1;
        }
    if (status == TSU_OK)
        status = mesh_create(m->coordinates, nodes, node_count, (const int32_t(*)[3])cell_nodes,
                             m->cell_count, out, err);
    free(renumbered);
    free(nodes);
    free(cell_nodes);
    return status;
}

static void copy_attributes(const mesh *m, const int32_t *cells, mesh *copy)
{
    copy->boundary_count = m->boundary_count;
    memcpy(copy->boundary_names, m->boundary_names, sizeof m->boundary_names);
    for (int32_t c = 0; c < m->cell_count; c++) {
        copy->bed_m[c] = m->bed_m[cells[c]];
        for (int k = 0; k < 3; k++)
            if (m->across[cells[c]][k] < 0)
                copy->across[c][k] = m->across[cells[c]][k];
    }
}

tsu_status mesh_sort(const mesh *m, mesh **out, tsu_error *err)
{
    *out = NULL;
    int32_t *cells = mesh_hilbert_order(m);
    tsu_status status = cells ? copy_triangles(m, cells, out, err) : tsu_no_memory(err);
    if (status == TSU_OK)
        copy_attributes(m, cells, *out);
    free(cells);
    return status;
}

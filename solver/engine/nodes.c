#include "solver/engine/nodes.h"

#include <stdlib.h>

#include "solver/engine/crew.h"
#include "solver/scheme/constants.h"

enum { NODES_PER_JOB = 2048 };

/* A node's weights may extrapolate, at the boundary above all, but not wildly. */
static const double MOST_TOTAL_WEIGHT = 3.0;

typedef struct {
    int32_t cell;
    uint32_t slot;
    float weight;
} share;

struct node_values {
    int32_t *first; /* node n has shares[first[n]] up to shares[first[n + 1]] */
    share *shares;
    record *values;
};

static mesh_point to_cell(const mesh *m, int32_t node, const share *from)
{
    return mesh_offset_m(m, m->nodes[node], mesh_centroid(m, from->cell));
}

/* Holmes and Connell (1989), weighted by distance as in Kim et al. (2003): the weights nearest to
 * 1 that are exact for a plane, w_i = 1 + (lambda x_i + mu y_i) / r_i^2, over their sum. Where
 * the cells around a node cannot fix a plane, it takes their mean. */
static void weigh_node(const mesh *m, int32_t node, share *shares, int32_t count)
{
    double rx = 0.0, ry = 0.0, xx = 0.0, xy = 0.0, yy = 0.0;
    for (int32_t i = 0; i < count; i++) {
        mesh_point d = to_cell(m, node, &shares[i]);
        double r2 = d.x * d.x + d.y * d.y;
        rx += d.x;
        ry += d.y;
        xx += d.x * d.x / r2;
        xy += d.x * d.y / r2;
        yy += d.y * d.y / r2;
    }
    double determinant = xx * yy - xy * xy, sum = 0.0, size = 0.0;
    double lambda = (ry * xy - rx * yy) / determinant, mu = (rx * xy - ry * xx) / determinant;
    for (int32_t i = 0; i < count; i++) {
        mesh_point d = to_cell(m, node, &shares[i]);
        shares[i].weight = (float)(1.0 + (lambda * d.x + mu * d.y) / (d.x * d.x + d.y * d.y));
        sum += shares[i].weight;
        size += fabsf(shares[i].weight);
    }
    bool exact = count >= 3 && sum > 1e-3 && size < MOST_TOTAL_WEIGHT * sum;
    for (int32_t i = 0; i < count; i++)
        shares[i].weight = (float)(exact ? shares[i].weight / sum : 1.0 / count);
}

tsu_status nodes_prepare(solver *s, tsu_error *err)
{
    if (s->setup.scheme.gradient != GRADIENT_GREEN_GAUSS)
        return TSU_OK;
    const mesh *m = s->layout->mesh;
    node_values *nodes = s->nodes = calloc(1, sizeof *nodes);
    if (!nodes)
        return tsu_no_memory(err);
    nodes->first = calloc((size_t)m->node_count + 2, sizeof *nodes->first);
    nodes->shares = calloc(3 * (size_t)m->cell_count, sizeof *nodes->shares);
    nodes->values = calloc((size_t)m->node_count, sizeof *nodes->values);
    if (!nodes->first || !nodes->shares || !nodes->values)
        return tsu_no_memory(err);

    /* A counting sort. Filling moves each start along by one node, into its final place. */
    for (int32_t e = 0; e < 3 * m->cell_count; e++)
        nodes->first[m->cell_nodes[e / 3][e % 3] + 2]++;
    for (int32_t n = 0; n < m->node_count; n++)
        nodes->first[n + 2] += nodes->first[n + 1];
    for (int32_t e = 0; e < 3 * m->cell_count; e++) {
        uint32_t slot = (uint32_t)slot_of_place(s->layout, s->layout->place_of[e / 3]);
        nodes->shares[nodes->first[m->cell_nodes[e / 3][e % 3] + 1]++] = (share){e / 3, slot, 0.0f};
    }
    for (int32_t n = 0; n < m->node_count; n++)
        weigh_node(m, n, nodes->shares + nodes->first[n], nodes->first[n + 1] - nodes->first[n]);
    return TSU_OK;
}

void nodes_destroy(node_values *nodes)
{
    if (!nodes)
        return;
    free(nodes->first);
    free(nodes->shares);
    free(nodes->values);
    free(nodes);
}

/* It is the discharge that is interpolated, since over a rough bed the velocity is not smooth. */
static record interpolate(const record *cells, const share *shares, int32_t count)
{
    /* Summed from the first cell's surface, so that a level one comes back to the bit. */
    float level = cells[shares[0].slot].eta;
    record sum = {0};
    bool shore = false;
    for (int32_t i = 0; i < count; i++) {
        const record *cell = &cells[shares[i].slot];
        float depth = shares[i].weight * (cell->eta - cell->z);
        sum.eta += shares[i].weight * (cell->eta - level);
        sum.u += depth * cell->u;
        sum.v += depth * cell->v;
        sum.z += depth;
        shore |= cell->eta - cell->z <= DRY_M;
    }
    float per_depth = sum.z > DRY_M ? 1.0f / sum.z : 0.0f;
    return (record){level + sum.eta, sum.u * per_depth, sum.v * per_depth, shore ? 0.0f : sum.z};
}

static void refresh_some(solver *s, int32_t index, scratch *space)
{
    (void)space;
    node_values *nodes = s->nodes;
    int32_t end = (index + 1) * NODES_PER_JOB;
    for (int32_t n = index * NODES_PER_JOB; n < end && n < s->layout->mesh->node_count; n++)
        if (nodes->first[n + 1] > nodes->first[n])
            nodes->values[n] = interpolate(s->cells, nodes->shares + nodes->first[n],
                                           nodes->first[n + 1] - nodes->first[n]);
}

void nodes_refresh(solver *s)
{
    if (s->nodes)
        crew_each(s, refresh_some,
                  (s->layout->mesh->node_count + NODES_PER_JOB - 1) / NODES_PER_JOB);
}

void nodes_fetch(const solver *s, int32_t first, int count, record corners[3][BLOCK])
{
    for (int lane = 0; lane < count; lane++) {
        int32_t cell = s->layout->cell_at[first + lane];
        for (int k = 0; k < 3; k++)
            corners[k][lane] =
                cell < 0 ? (record){0} : s->nodes->values[s->layout->mesh->cell_nodes[cell][k]];
    }
}

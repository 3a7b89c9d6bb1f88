#include "solver/observe/travel_time.h"

#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"
#include "solver/observe/travel_front.h"

struct travel_graph {
    const mesh *mesh;
    float (*edge_s)[3]; /* the time along each edge of each sea cell, at that cell's speed */
    int32_t *first;     /* where each node's corners start */
    uint32_t *corners;  /* 4 * cell + corner, of the sea cells around each node */
};

static const int FOLLOWING[] = {1, 2, 0, 1}; /* corner */

static bool is_sea(const mesh *m, int32_t cell)
{
    return m->bed_m[cell] < 0.0f;
}

static double speed_m_s(const mesh *m, int32_t cell)
{
    return sqrt(-GRAVITY_M_S2 * m->bed_m[cell]);
}

static void link_corners(travel_graph *graph)
{
    const mesh *m = graph->mesh;
    for (int32_t c = 0; c < m->cell_count; c++)
        for (int k = 0; k < 3 && is_sea(m, c); k++)
            graph->first[m->cell_nodes[c][k]]++;
    for (int32_t n = 0; n < m->node_count; n++)
        graph->first[n + 1] += graph->first[n];
    for (int32_t c = 0; c < m->cell_count; c++) {
        for (int k = 0; k < 3 && is_sea(m, c); k++) {
            mesh_point edge = mesh_offset_m(m, mesh_corner(m, c, k), mesh_corner(m, c, k + 1));
            graph->edge_s[c][k] =
                (float)(sqrt(edge.x * edge.x + edge.y * edge.y) / speed_m_s(m, c));
            graph->corners[--graph->first[m->cell_nodes[c][k]]] = 4 * (uint32_t)c + (uint32_t)k;
        }
    }
}

tsu_status travel_graph_create(const mesh *m, travel_graph **out, tsu_error *err)
{
    *out = NULL;
    travel_graph *graph = malloc(sizeof *graph);
    if (!graph)
        return tsu_no_memory(err);
    *graph = (travel_graph){m, calloc((size_t)m->cell_count, sizeof *graph->edge_s),
                            calloc((size_t)m->node_count + 1, sizeof *graph->first),
                            calloc(3 * (size_t)m->cell_count, sizeof *graph->corners)};
    if (!graph->edge_s || !graph->first || !graph->corners) {
        travel_graph_destroy(graph);
        return tsu_no_memory(err);
    }
    link_corners(graph);
    *out = graph;
    return TSU_OK;
}

void travel_graph_destroy(travel_graph *graph)
{
    if (!graph)
        return;
    free(graph->edge_s);
    free(graph->first);
    free(graph->corners);
    free(graph);
}

/* The nodes whose times may still fall, as a binary heap. A key is a time's bits above its node:
 * floats that are not negative sort as their bits do. */
enum { UNSEEN = -1, SETTLED = -2 };
typedef struct {
    uint64_t *keys;
    int32_t *slot; /* of each node */
    int32_t count;
    float *node_s, *roundness;
} front;

static void rise_from(front *f, int32_t slot, uint64_t key)
{
    for (; slot > 0 && f->keys[(slot - 1) / 2] > key; slot = (slot - 1) / 2) {
        f->keys[slot] = f->keys[(slot - 1) / 2];
        f->slot[(uint32_t)f->keys[slot]] = slot;
    }
    f->keys[slot] = key;
    f->slot[(uint32_t)key] = slot;
}

static void lower(front *f, int32_t node, float time_s)
{
    uint32_t bits;
    memcpy(&bits, &time_s, sizeof bits);
    f->node_s[node] = time_s;
    rise_from(f, f->slot[node] < 0 ? f->count++ : f->slot[node],
              (uint64_t)bits << 32 | (uint32_t)node);
}

/* The hole sinks to the bottom, with no test that a branch could mispredict, and the last key
 * rises from there. */
static int32_t settle_earliest(front *f)
{
    int32_t node = (int32_t)(uint32_t)f->keys[0], hole = 0;
    uint64_t last = f->keys[--f->count];
    f->keys[f->count] = UINT64_MAX; /* stands for a missing second child */
    for (int32_t child = 1; child < f->count; hole = child, child = 2 * hole + 1) {
        child += f->keys[child + 1] < f->keys[child];
        f->keys[hole] = f->keys[child];
        f->slot[(uint32_t)f->keys[hole]] = hole;
    }
    rise_from(f, hole, last);
    f->slot[node] = SETTLED;
    return node;
}

/* A place beside an edge AB, in seconds of travel: along it from A, and square to it. */
typedef struct {
    float x, y;
} place;

/* The place at a distance from A, and that much further from B. */
static inline place place_at(float ab, float from_a, float further)
{
    float x = (ab * ab - further * (2.0f * from_a + further)) * (0.5f / ab);
    float y2 = (from_a - x) * (from_a + x);
    return (place){x, y2 > 0.0f ? sqrtf(y2) : 0.0f};
}

/* The sides of a cell, as times. */
typedef struct {
    float ab, ac, bc;
} triangle;

/* From the node A, just settled, to C: along their edge or, if B is settled too, from the centre
 * of the circular front that passed A and B (after Novotni and Klein 2002). */
static inline void reach(front *f, int32_t a, int32_t b, int32_t c, triangle side)
{
    /* An obtuse corner may be settled before the edge that its ray crosses, and is then redone. */
    bool redo = f->slot[c] == SETTLED;
    if (redo && side.ab * side.ab <= side.ac * side.ac + side.bc * side.bc)
        return;
    float delay_s = side.ac, roundness = f->roundness[a];
    if (f->slot[b] == SETTLED) {
        float radius = (f->node_s[a] + side.ab) * 2.0f / (roundness + f->roundness[b]) - side.ab;
        place centre = place_at(side.ab, radius, f->node_s[b] - f->node_s[a]); /* behind AB */
        place at = place_at(side.ab, side.ac, side.bc - side.ac);
        float depth = at.y + centre.y,
              share = (centre.x * at.y + at.x * centre.y) / (side.ab * depth);
        if (centre.y > 0.0f && share >= 0.0f && share <= 1.0f) { /* its ray crosses AB */
            float far = sqrtf((at.x - centre.x) * (at.x - centre.x) + depth * depth);
            /* far - radius, without the cancellation */
            delay_s =
                (side.ac * side.ac + 2.0f * (at.y * centre.y - at.x * centre.x)) / (far + radius);
            roundness += share * (f->roundness[b] - roundness);
        }
    }
    float time_s = fabsf(f->node_s[a] + delay_s);
    if (time_s < f->node_s[c] - (redo ? 1e-3f * side.ac : 0.0f)) {
        f->roundness[c] = roundness;
        lower(f, c, time_s);
    }
}

static void march(const travel_graph *graph, front *f)
{
    const mesh *m = graph->mesh;
    memset(f->slot, UNSEEN, (size_t)m->node_count * sizeof *f->slot);
    for (int32_t n = 0; n < m->node_count; n++)
        if (f->node_s[n] < INFINITY)
            lower(f, n, f->node_s[n]);
    while (f->count > 0) {
        int32_t node = settle_earliest(f);
        for (int32_t i = graph->first[node]; i < graph->first[node + 1]; i++) {
            uint32_t cell = graph->corners[i] / 4, k = graph->corners[i] % 4;
            int next = FOLLOWING[k], last = FOLLOWING[k + 1];
            const int32_t *nodes = m->cell_nodes[cell];
            const float *side = graph->edge_s[cell];
            reach(f, node, nodes[next], nodes[last], (triangle){side[k], side[last], side[next]});
            reach(f, node, nodes[last], nodes[next], (triangle){side[last], side[k], side[next]});
        }
    }
}

tsu_status travel_march(const travel_graph *graph, const mesh_locator *locator,
                        const travel_origin *origin, float *node_s, tsu_error *err)
{
    size_t nodes = (size_t)graph->mesh->node_count;
    front f = {.keys = malloc(nodes * sizeof *f.keys),
               .slot = malloc(nodes * sizeof *f.slot),
               .node_s = node_s,
               .roundness = malloc(nodes * sizeof *f.roundness)};
    tsu_status status = f.keys && f.slot && f.roundness
                            ? travel_start(graph->mesh, locator, origin, node_s, f.roundness, err)
                            : tsu_no_memory(err);
    if (status == TSU_OK)
        march(graph, &f);
    free(f.keys);
    free(f.slot);
    free(f.roundness);
    return status;
}

double travel_time_at(const mesh *m, const float *node_s, int32_t cell, mesh_point at)
{
    double sum_s = 0.0, sum = 0.0;
    for (int k = 0; k < 3; k++) {
        mesh_point b = mesh_corner(m, cell, k + 1), c = mesh_corner(m, cell, k + 2);
        double weight = fabs((b.x - at.x) * (c.y - at.y) - (b.y - at.y) * (c.x - at.x));
        sum_s += weight * node_s[m->cell_nodes[cell][k]];
        sum += weight;
    }
    return is_sea(m, cell) && isfinite(sum_s) ? sum_s / sum : NAN;
}

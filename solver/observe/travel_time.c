#include "solver/observe/travel_time.h"

#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"

struct travel_graph {
    const mesh *mesh;
    float (*edge_s)[3]; /* the time along each edge of each sea cell, at that cell's speed */
    int32_t *first;     /* where each node's corners start */
    uint32_t *corners;  /* 4 * cell + corner, of the sea cells around each node */
};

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

/* A fault seen from above. */
typedef struct {
    mesh_point centre;
    double sin_strike, cos_strike, half_length_m, half_width_m;
} shadow;

static double distance_from_m(const mesh *m, const shadow *s, mesh_point at)
{
    mesh_point d = mesh_offset_m(m, s->centre, at);
    double along = fabs(d.x * s->sin_strike + d.y * s->cos_strike) - s->half_length_m;
    double across = fabs(d.x * s->cos_strike - d.y * s->sin_strike) - s->half_width_m;
    along = along > 0.0 ? along : 0.0;
    across = across > 0.0 ? across : 0.0;
    return sqrt(along * along + across * across);
}

/* Gives a sea cell's nodes their straight times. Returns whether the shadow may go on beyond it. */
static bool start_in_cell(const mesh *m, const shadow *s, int32_t cell, float *node_s)
{
    double nearest_m = INFINITY;
    for (int k = 0; k < 3; k++) {
        int32_t node = m->cell_nodes[cell][k];
        double distance_m = distance_from_m(m, s, m->nodes[node]);
        nearest_m = distance_m < nearest_m ? distance_m : nearest_m;
        if (is_sea(m, cell) && distance_m < node_s[node] * speed_m_s(m, cell))
            node_s[node] = (float)(distance_m / speed_m_s(m, cell));
    }
    return nearest_m <= s->half_length_m + s->half_width_m &&
           nearest_m * nearest_m <= mesh_area_m2(m, cell);
}

/* A search outwards through the cells under one fault after another. */
typedef struct {
    uint32_t *seen; /* by the fault of this number, from 1 */
    int32_t *stack;
    int32_t top;
    uint32_t fault;
} search;

static void visit(search *s, int32_t cell)
{
    if (cell >= 0 && s->seen[cell] != s->fault) {
        s->seen[cell] = s->fault;
        s->stack[s->top++] = cell;
    }
}

tsu_status travel_start_over_faults(const mesh *m, const mesh_locator *locator, const fault *faults,
                                    size_t count, float *node_s, tsu_error *err)
{
    search cells = {.seen = calloc((size_t)m->cell_count, sizeof *cells.seen),
                    .stack = malloc((size_t)m->cell_count * sizeof *cells.stack)};
    bool ok = cells.seen && cells.stack;
    for (const fault *f = faults; ok && f < faults + count; f++) {
        if (f->slip_m == 0.0)
            continue;
        double strike = RADIANS_PER_DEGREE * f->strike_deg;
        shadow s = {mesh_unwrap(m, f->at), sin(strike), cos(strike), 500.0 * f->length_km,
                    500.0 * f->width_km * cos(RADIANS_PER_DEGREE * f->dip_deg)};
        cells.fault++;
        visit(&cells, mesh_locate(locator, f->at));
        if (cells.top == 0) {
            mesh_point corners[4];
            fault_corners(f, m->coordinates, corners);
            for (int k = 0; k < 4; k++)
                visit(&cells, mesh_locate(locator, corners[k]));
        }
        while (cells.top > 0) {
            int32_t cell = cells.stack[--cells.top];
            bool goes_on = start_in_cell(m, &s, cell, node_s);
            for (int k = 0; goes_on && k < 3; k++)
                visit(&cells, m->across[cell][k]);
        }
    }
    free(cells.seen);
    free(cells.stack);
    return ok ? TSU_OK : tsu_no_memory(err);
}

/* The nodes whose times may still fall, as a binary heap. A key is a time's bits above its node:
 * floats that are not negative sort as their bits do. */
enum { UNSEEN = -1, SETTLED = -2 };
typedef struct {
    uint64_t *keys;
    int32_t *slot; /* of each node */
    int32_t count;
    float *node_s;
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
    rise_from(f, f->slot[node] == UNSEEN ? f->count++ : f->slot[node],
              (uint64_t)bits << 32 | (uint32_t)node);
}

/* The hole sinks to the bottom, with no test that a branch could mispredict, and the last key
 * rises from there. */
static int32_t settle_earliest(front *f)
{
    int32_t node = (int32_t)(uint32_t)f->keys[0], hole = 0;
    uint64_t last = f->keys[--f->count];
    for (int32_t child = 1; child < f->count; hole = child, child = 2 * hole + 1) {
        child += f->keys[child + 1] < f->keys[child];
        f->keys[hole] = f->keys[child];
        f->slot[(uint32_t)f->keys[hole]] = hole;
    }
    rise_from(f, hole, last);
    f->slot[node] = SETTLED;
    return node;
}

/* The time at C of a circular front that passed A and B at times a and b, with the sides given as
 * times too (Novotni and Klein 2002). Exact around a point in a sea of one depth. Infinite unless
 * the ray to C comes in between A and B. */
static inline float across_cell_s(float a, float b, float ab, float ac, float bc)
{
    float half_over_ab = 0.5f / ab;
    float cx = (ac * ac - bc * bc + ab * ab) * half_over_ab, cy2 = ac * ac - cx * cx;
    float sx = ((a - b) * (a + b) + ab * ab) * half_over_ab, sy2 = (a - sx) * (a + sx);
    if (!(sy2 > 0.0f && cy2 > 0.0f))
        return INFINITY;
    float cy = sqrtf(cy2), sy = sqrtf(sy2), crossing = sx * cy + cx * sy;
    if (crossing < 0.0f || crossing > ab * (cy + sy))
        return INFINITY;
    return sqrtf((cx - sx) * (cx - sx) + (cy + sy) * (cy + sy));
}

/* From the node A, just settled, to C, in a cell whose third node is B. */
static inline void reach(front *f, float a, int32_t b, int32_t c, float ab, float ac, float bc)
{
    if (f->slot[c] == SETTLED)
        return;
    float time_s = a + ac;
    if (f->slot[b] == SETTLED) {
        float through_s = across_cell_s(a, f->node_s[b], ab, ac, bc);
        time_s = through_s < time_s ? through_s : time_s;
    }
    if (time_s < f->node_s[c])
        lower(f, c, time_s);
}

static void march(const travel_graph *graph, front *f)
{
    const mesh *m = graph->mesh;
    static const int following[] = {1, 2, 0, 1};
    memset(f->slot, UNSEEN, (size_t)m->node_count * sizeof *f->slot);
    for (int32_t n = 0; n < m->node_count; n++)
        if (f->node_s[n] < INFINITY)
            lower(f, n, f->node_s[n]);
    while (f->count > 0) {
        int32_t node = settle_earliest(f);
        for (int32_t i = graph->first[node]; i < graph->first[node + 1]; i++) {
            uint32_t cell = graph->corners[i] / 4, k = graph->corners[i] % 4;
            int next = following[k], last = following[k + 1];
            const int32_t *nodes = m->cell_nodes[cell];
            const float *side = graph->edge_s[cell];
            reach(f, f->node_s[node], nodes[next], nodes[last], side[k], side[last], side[next]);
            reach(f, f->node_s[node], nodes[last], nodes[next], side[last], side[k], side[next]);
        }
    }
}

tsu_status travel_march(const travel_graph *graph, float *node_s, tsu_error *err)
{
    size_t nodes = (size_t)graph->mesh->node_count;
    front f = {malloc(nodes * sizeof *f.keys), malloc(nodes * sizeof *f.slot), 0, node_s};
    bool ok = f.keys && f.slot;
    if (ok)
        march(graph, &f);
    free(f.keys);
    free(f.slot);
    return ok ? TSU_OK : tsu_no_memory(err);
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

/* Assembles the sea's matrix, and chooses its step. */
#include <math.h>
#include <stdlib.h>

#include "solver/earth.h"
#include "solver/linear/inside.h"
#include "solver/mesh/order.h"

static const double SLOWED_AREA_SHARE = 0.01, SAFETY = 0.98;

/* Steps are tallied in bins of this many to a doubling, about one second. */
enum { BINS_A_DOUBLING = 32, BINS = 48 * BINS_A_DOUBLING };

/* A cell's part of the matrix. */
typedef struct {
    double weight[3]; /* g h cot / 2 of each edge, in m2/s2 */
    double length_m[3], area_m2;
    double stiffness; /* its largest eigenvalue */
} element;

static element element_of(const mesh *m, int32_t cell, double depth_m)
{
    /* On the plane that touches the sphere at the cell, so that the three edges close. */
    const bool sphere = m->coordinates == MESH_GEOGRAPHIC;
    const double north = sphere ? EARTH_RADIUS_M * RADIANS_PER_DEGREE : 1.0,
                 east = sphere ? north * cos(RADIANS_PER_DEGREE * mesh_centroid(m, cell).y) : 1.0;
    mesh_point side[3];
    element e;
    for (int k = 0; k < 3; k++) {
        mesh_point from = mesh_corner(m, cell, k), to = mesh_corner(m, cell, k + 1);
        side[k] = (mesh_point){east * (to.x - from.x), north * (to.y - from.y)};
        e.length_m[k] = sqrt(side[k].x * side[k].x + side[k].y * side[k].y);
    }
    e.area_m2 = 0.5 * (side[0].x * side[1].y - side[0].y * side[1].x);
    for (int k = 0; k < 3; k++) {
        mesh_point a = side[(k + 1) % 3], b = side[(k + 2) % 3];
        e.weight[k] = -GRAVITY_M_S2 * depth_m * (a.x * b.x + a.y * b.y) / (4.0 * e.area_m2);
    }
    const double *w = e.weight, sum = w[0] + w[1] + w[2];
    e.stiffness =
        sum + sqrt(fmax(0.0, sum * sum - 3.0 * (w[0] * w[1] + w[1] * w[2] + w[2] * w[0])));
    return e;
}

/* What the cells round one of the mesh's nodes add up to. */
typedef struct {
    double area_m2, stiffness;
    double leak_m2_s; /* speed times length of border, as far as that is open */
    int32_t links;
} patchwork;

/* The longest stable step at a node (Cottereau and Sevilla 2018). */
static double own_step_s(const patchwork *p)
{
    return SAFETY * 2.0 * sqrt(p->area_m2 / (3.0 * p->stiffness));
}

static bool is_wet(const linear_sea_setup *setup, int32_t cell)
{
    return cell >= 0 && setup->depth_m[cell] > 0.0f;
}

static void sum_cells(linear_sea *sea, const linear_sea_setup *setup, patchwork *sums)
{
    const mesh *m = sea->mesh;
    for (int32_t c = 0; c < m->cell_count; c++) {
        if (!is_wet(setup, c))
            continue;
        element e = element_of(m, c, setup->depth_m[c]);
        sea->area_m2[c] = (float)e.area_m2;
        for (int k = 0; k < 3; k++) {
            patchwork *from = &sums[m->cell_nodes[c][k]],
                      *to = &sums[m->cell_nodes[c][(k + 1) % 3]];
            from->area_m2 += e.area_m2;
            from->stiffness += e.stiffness;
            from->links++;
            to->links += !is_wet(setup, m->across[c][k]);
            int boundary = mesh_edge_boundary(m, c, k);
            if (!is_wet(setup, m->across[c][k])) {
                double share = boundary >= 0 && setup->open[boundary] ? 1.0 : setup->shore_share;
                double leak = 0.5 * share * e.length_m[k] * sqrt(GRAVITY_M_S2 * setup->depth_m[c]);
                from->leak_m2_s += leak;
                to->leak_m2_s += leak;
            }
        }
    }
}

static double choose_step_s(const mesh *m, const patchwork *sums, double least_speed_share)
{
    double area_m2[BINS] = {0}, whole_m2 = 0.0, shortest_s = INFINITY;
    for (const patchwork *p = sums; p < sums + m->node_count; p++) {
        if (p->links == 0)
            continue;
        double bin = BINS / 2.0 + BINS_A_DOUBLING * log2(own_step_s(p));
        area_m2[(int)fmax(0.0, fmin(BINS - 1, bin))] += p->area_m2;
        whole_m2 += p->area_m2;
        shortest_s = fmin(shortest_s, own_step_s(p));
    }
    int bin = 0;
    for (double slowed_m2 = area_m2[0];
         bin + 1 < BINS && slowed_m2 <= SLOWED_AREA_SHARE * whole_m2;)
        slowed_m2 += area_m2[++bin];
    double wanted_s = exp2((bin - BINS / 2.0) / BINS_A_DOUBLING);
    return isinf(shortest_s) ? wanted_s
                             : fmax(shortest_s, fmin(wanted_s, shortest_s / least_speed_share));
}

/* Along the Hilbert curve; and within a patch by their number of links, so that the processor
 * foresees the end of each row. */
static bool number_nodes(linear_sea *sea, const patchwork *sums)
{
    const mesh *m = sea->mesh;
    int32_t *cells = mesh_hilbert_order(m);
    int32_t *order = calloc((size_t)m->node_count, sizeof *order);
    bool ok = cells && order;
    for (int32_t n = 0; n < m->node_count; n++)
        sea->node_of[n] = -1;
    for (int32_t i = 0; ok && i < 3 * m->cell_count; i++) {
        int32_t n = m->cell_nodes[cells[i / 3]][i % 3];
        if (sums[n].links && sea->node_of[n] < 0)
            order[sea->node_of[n] = sea->node_count++] = n;
    }
    sea->patch_count = (sea->node_count + LINEAR_PATCH - 1) / LINEAR_PATCH;
    for (int32_t patch = 0, next = 0; ok && patch < sea->patch_count; patch++)
        for (int32_t links = 1, end = linear_patch_end(sea, patch); next < end; links++)
            for (int32_t i = patch * LINEAR_PATCH; i < end; i++)
                if (sums[order[i]].links == links)
                    sea->node_of[order[i]] = next++;
    free(cells);
    free(order);
    return ok;
}

/* An open border obeys eta_t + c eta_n = 0, which damps its nodes by this in a step. */
static double damping(const linear_sea *sea, const patchwork *p)
{
    return 0.5 * sea->step_s * p->leak_m2_s * 3.0 / p->area_m2;
}

static bool lay_rows(linear_sea *sea, const patchwork *sums)
{
    size_t nodes = (size_t)sea->node_count;
    sea->first_link = calloc(nodes + 1, sizeof *sea->first_link);
    sea->per_area = calloc(nodes + 1, sizeof *sea->per_area);
    sea->memory = calloc(nodes + 1, sizeof *sea->memory);
    if (!sea->first_link || !sea->per_area || !sea->memory)
        return false;
    for (int32_t n = 0; n < sea->mesh->node_count; n++) {
        int32_t node = sea->node_of[n];
        if (node < 0)
            continue;
        sea->first_link[node + 1] = sums[n].links;
        sea->per_area[node] = (float)(1.0 / sums[n].area_m2);
        sea->memory[node] = (float)(2.0 / (1.0 + damping(sea, &sums[n])) - 1.0);
    }
    for (size_t node = 0; node < nodes; node++)
        sea->first_link[node + 1] += sea->first_link[node];
    sea->links = calloc((size_t)sea->first_link[nodes] + 1, sizeof *sea->links);
    for (int32_t k = 0; sea->links && k < sea->first_link[nodes]; k++)
        sea->links[k].node = -1;
    return sea->links;
}

static void add_pull(linear_sea *sea, const patchwork *sums, int32_t on, int32_t from,
                     double weight)
{
    linear_link *link = &sea->links[sea->first_link[sea->node_of[on]]];
    while (link->node >= 0 && link->node != sea->node_of[from])
        link++;
    link->node = sea->node_of[from];
    link->weight += (float)(sea->step_s * sea->step_s * weight * 3.0 /
                            (sums[on].area_m2 * (1.0 + damping(sea, &sums[on]))));
}

/* A cell is slowed as much as the stiffest of its nodes needs, as if it were shallower. */
static void assemble(linear_sea *sea, const linear_sea_setup *setup, const patchwork *sums)
{
    const mesh *m = sea->mesh;
    for (int32_t c = 0; c < m->cell_count; c++) {
        if (!is_wet(setup, c))
            continue;
        const int32_t *nodes = m->cell_nodes[c];
        double share = 1.0;
        for (int k = 0; k < 3; k++)
            share = fmin(share, own_step_s(&sums[nodes[k]]) / sea->step_s);
        sea->speed_share[c] = (float)share;
        element e = element_of(m, c, share * share * setup->depth_m[c]);
        for (int k = 0; k < 3; k++) {
            add_pull(sea, sums, nodes[k], nodes[(k + 1) % 3], e.weight[k]);
            add_pull(sea, sums, nodes[(k + 1) % 3], nodes[k], e.weight[k]);
        }
    }
}

/* Counts the patches beside one, and lists them unless `out` is NULL. */
static int32_t find_neighbours(const linear_sea *sea, int32_t patch, int32_t *seen_by, int32_t *out)
{
    int32_t count = 0, mark = out ? -1 - patch : 1 + patch;
    for (int32_t k = sea->first_link[(size_t)patch * LINEAR_PATCH];
         k < sea->first_link[linear_patch_end(sea, patch)]; k++) {
        int32_t other = sea->links[k].node / LINEAR_PATCH;
        if (other == patch || seen_by[other] == mark)
            continue;
        seen_by[other] = mark;
        if (out)
            out[count] = other;
        count++;
    }
    return count;
}

static bool join_patches(linear_sea *sea)
{
    int32_t count = sea->patch_count, *seen_by = calloc((size_t)count + 1, sizeof *seen_by);
    int32_t *first = sea->first_neighbour = calloc((size_t)count + 1, sizeof *first);
    if (seen_by && first) {
        for (int32_t patch = 0; patch < count; patch++)
            first[patch + 1] = first[patch] + find_neighbours(sea, patch, seen_by, NULL);
        sea->neighbours = calloc((size_t)first[count] + 1, sizeof *sea->neighbours);
        for (int32_t patch = 0; sea->neighbours && patch < count; patch++)
            find_neighbours(sea, patch, seen_by, sea->neighbours + first[patch]);
    }
    free(seen_by);
    return sea->neighbours;
}

static bool build(linear_sea *sea, const linear_sea_setup *setup, patchwork *sums)
{
    const mesh *m = sea->mesh;
    sea->node_of = calloc((size_t)m->node_count, sizeof *sea->node_of);
    sea->speed_share = calloc((size_t)m->cell_count, sizeof *sea->speed_share);
    sea->area_m2 = calloc((size_t)m->cell_count, sizeof *sea->area_m2);
    if (!sea->node_of || !sea->speed_share || !sea->area_m2)
        return false;
    sum_cells(sea, setup, sums);
    sea->step_s = choose_step_s(m, sums, setup->least_speed_share);
    if (!number_nodes(sea, sums) || !lay_rows(sea, sums))
        return false;
    assemble(sea, setup, sums);
    return join_patches(sea);
}

tsu_status linear_sea_create(const mesh *m, const linear_sea_setup *setup, linear_sea **out,
                             tsu_error *err)
{
    linear_sea *sea = calloc(1, sizeof *sea);
    patchwork *sums = calloc((size_t)m->node_count, sizeof *sums);
    if (sea)
        sea->mesh = m;
    bool ok = sea && sums && build(sea, setup, sums);
    free(sums);
    if (!ok)
        linear_sea_destroy(sea);
    *out = ok ? sea : NULL;
    return ok ? TSU_OK : tsu_no_memory(err);
}

void linear_sea_destroy(linear_sea *sea)
{
    if (!sea)
        return;
    free(sea->node_of);
    free(sea->speed_share);
    free(sea->area_m2);
    free(sea->per_area);
    free(sea->memory);
    free(sea->first_link);
    free(sea->links);
    free(sea->first_neighbour);
    free(sea->neighbours);
    free(sea);
}

double linear_sea_step_s(const linear_sea *sea)
{
    return sea->step_s;
}

bool linear_sea_carries(const linear_sea *sea, int32_t cell)
{
    return sea->speed_share[cell] >= 0.5f;
}

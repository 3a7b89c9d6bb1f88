#include "solver/engine/geometry.h"

#include <string.h>

#include "solver/earth.h"

/* Neighbours nearly in line give least-squares weights beyond this. */
static const double MOST_WEIGHT = 4.0;

static double dot(mesh_point a, mesh_point b)
{
    return a.x * b.x + a.y * b.y;
}

static double length_of(mesh_point a)
{
    return sqrt(dot(a, a));
}

static double cross(mesh_point a, mesh_point b)
{
    return a.x * b.y - a.y * b.x;
}

/* Outwards, times the edge's length. The cell across the edge gets exactly the opposite. */
static mesh_point edge_normal(const mesh *m, int32_t cell, int edge)
{
    mesh_point along = mesh_offset_m(m, mesh_corner(m, cell, edge), mesh_corner(m, cell, edge + 1));
    return (mesh_point){along.y, -along.x};
}

static mesh_point to_midpoint(const mesh *m, int32_t cell, int edge)
{
    mesh_point a = mesh_corner(m, cell, edge), b = mesh_corner(m, cell, edge + 1);
    return mesh_offset_m(m, mesh_centroid(m, cell),
                         (mesh_point){0.5 * (a.x + b.x), 0.5 * (a.y + b.y)});
}

/* To the neighbour's centroid or, on the boundary, to the cell's own mirror image. */
static mesh_point to_neighbour(const mesh *m, int32_t cell, int edge)
{
    if (m->across[cell][edge] >= 0)
        return mesh_offset_m(m, mesh_centroid(m, cell), mesh_centroid(m, m->across[cell][edge]));
    mesh_point n = edge_normal(m, cell, edge);
    double scale = 2.0 * dot(to_midpoint(m, cell, edge), n) / dot(n, n);
    return (mesh_point){scale * n.x, scale * n.y};
}

/* Rounded to 11 bits, and to 0 below the normal range. A mantissa that rounds up to 2 carries
 * into the exponent, as it should. */
static float16 to_half(double x)
{
    int exponent = 0;
    long mantissa = lrint(2048.0 * frexp(fabs(x), &exponent));
    if (mantissa == 0 || exponent < -13)
        return 0;
    return (float16)(1024L * (exponent + 13) + mantissa + (x < 0.0 ? INT16_MIN : 0));
}

/* Least squares over the offsets d_j to the neighbours: grad = (sum d d^T)^-1 sum d_j jump_j.
 * A cell whose weights are wild is left at first order. */
static void fit_plane(const mesh *m, int32_t cell, const mesh_point d[3], cell_block *block,
                      int lane)
{
    double xx = 0.0, xy = 0.0, yy = 0.0, weight[2][3];
    for (int j = 0; j < 3; j++) {
        xx += d[j].x * d[j].x;
        xy += d[j].x * d[j].y;
        yy += d[j].y * d[j].y;
    }
    bool tame = true;
    for (int k = 0; k < 2; k++) {
        mesh_point r = to_midpoint(m, cell, k);
        for (int j = 0; j < 3; j++) {
            mesh_point solved = {yy * d[j].x - xy * d[j].y, xx * d[j].y - xy * d[j].x};
            weight[k][j] = dot(r, solved) / (xx * yy - xy * xy);
            tame = tame && fabs(weight[k][j]) < MOST_WEIGHT;
        }
    }
    for (int k = 0; k < 2; k++)
        for (int j = 0; j < 3; j++)
            block->fit[k][j][lane] = to_half(tame ? weight[k][j] : 0.0);
}

/* The weights that put the centroid among its neighbours cancel any plane, and leave the bulge.
 * Using it takes from the scheme's damping, of which a lopsided stencil has none to spare: the
 * weights shrink with the stencil's evenness, and are 0 on the boundary. */
static void fit_bulge(const mesh *m, int32_t cell, const mesh_point d[3], double weight[3])
{
    double whole = cross(d[0], d[1]) + cross(d[1], d[2]) + cross(d[2], d[0]);
    double lightest = INFINITY, nearest = INFINITY, furthest = 0.0;
    for (int j = 0; j < 3; j++) {
        weight[j] = cross(d[(j + 1) % 3], d[(j + 2) % 3]) / whole;
        lightest = m->across[cell][j] >= 0 && weight[j] > 0.0 ? fmin(lightest, weight[j]) : 0.0;
        nearest = fmin(nearest, length_of(d[j]));
        furthest = fmax(furthest, length_of(d[j]));
    }
    double evenness = 3.0 * lightest * nearest / furthest;
    for (int j = 0; j < 3; j++)
        weight[j] = evenness > 0.0 ? evenness * weight[j] : 0.0;
}

cell_shape shape_of_cell(const mesh *m, int32_t cell)
{
    cell_shape shape = {.area_m2 = mesh_area_m2(m, cell)};
    mesh_point d[3];
    for (int k = 0; k < 3; k++) {
        shape.length_m[k] = length_of(edge_normal(m, cell, k));
        d[k] = to_neighbour(m, cell, k);
    }
    double weight[3];
    fit_bulge(m, cell, d, weight);
    shape.evenness = weight[0] + weight[1] + weight[2];
    return shape;
}

static double perimeter_per_area(const mesh *m, int32_t cell)
{
    double perimeter = 0.0;
    for (int k = 0; k < 3; k++)
        perimeter += length_of(edge_normal(m, cell, k));
    return perimeter / mesh_area_m2(m, cell);
}

static void measure_cell(const solver_layout *l, int32_t cell, cell_block *block, int lane)
{
    const mesh *m = l->mesh;
    for (int k = 0; k < 3; k++) {
        mesh_point normal = edge_normal(m, cell, k);
        block->normal_x[k][lane] = (float)normal.x;
        block->normal_y[k][lane] = (float)normal.y;
    }
    block->per_area[lane] = (float)(1.0 / mesh_area_m2(m, cell));
    block->perimeter_per_area[lane] = l->stiffness[cell].plain;
    block->smooth_perimeter_per_area[lane] = l->stiffness[cell].smooth;
    double latitude = m->coordinates == MESH_GEOGRAPHIC ? mesh_centroid(m, cell).y : 0.0;
    block->sin_latitude[lane] = (int16_t)lrint(SINE_ONE * sin(RADIANS_PER_DEGREE * latitude));
    mesh_point d[3] = {to_neighbour(m, cell, 0), to_neighbour(m, cell, 1),
                       to_neighbour(m, cell, 2)};
    fit_plane(m, cell, d, block, lane);
    double bulge[3];
    fit_bulge(m, cell, d, bulge);
    for (int j = 0; j < 3; j++)
        block->fit[2][j][lane] = to_half(bulge[j]);
}

int edge_from_across(const mesh *m, int32_t cell, int edge)
{
    const int32_t *nodes = m->cell_nodes[m->across[cell][edge]];
    int32_t end = m->cell_nodes[cell][(edge + 1) % 3];
    return nodes[0] == end ? 0 : nodes[1] == end ? 1 : 2;
}

/* Measures a patch's cells and links those inside it. Padding links to itself. */
static void fill_cells(const solver_layout *l, int32_t index)
{
    const mesh *m = l->mesh;
    const patch *p = &l->patches[index];
    const int32_t origin = BLOCK * p->first_block;
    memset(&l->blocks[p->first_block], 0, (size_t)p->blocks * sizeof *l->blocks);
    for (int slot = 0; slot < BLOCK * p->blocks; slot++) {
        cell_block *block = &l->blocks[p->first_block + slot / BLOCK];
        const int32_t cell = l->cell_at[origin + slot];
        const int lane = slot % BLOCK;
        for (int k = 0; k < 3; k++) {
            const int32_t other = cell < 0 ? -1 : m->across[cell][k];
            const bool inside = other >= 0 && patch_of_place(l, l->place_of[other]) == index;
            const int other_slot = inside ? l->place_of[other] - origin : slot;
            block->across[k][lane] = link_to(other_slot, inside ? edge_from_across(m, cell, k) : k);
            block->around[k][lane] = link_to(other_slot, 0);
            block->normal_x[k][lane] = 1.0f;
        }
        if (cell >= 0)
            measure_cell(l, cell, block, lane);
    }
}

static void link_ghosts(const solver_layout *l, const patch *p)
{
    for (int r = 0; r < p->rims; r++) {
        const rim_block *rim = &l->rims[p->first_rim + r];
        for (int lane = 0; lane < rim->count; lane++) {
            const int slot = link_slot(rim->edge[lane]), k = link_edge(rim->edge[lane]);
            cell_block *inner = &l->blocks[p->first_block + slot / BLOCK];
            inner->across[k][slot % BLOCK] = inner->around[k][slot % BLOCK] =
                link_to(BLOCK * (p->blocks + r) + lane, 0);
        }
    }
}

static void list_inner_edges(const solver_layout *l, const patch *p)
{
    int count = 0;
    for (int slot = 0; slot < p->cells; slot++)
        for (int k = 0; k < 3; k++) {
            const cell_block *cells = &l->blocks[p->first_block + slot / BLOCK];
            if (link_slot(cells->across[k][slot % BLOCK]) >= slot)
                continue;
            edge_block *edges = &l->edges[p->first_edge_block + count / BLOCK];
            const mesh_point normal = {cells->normal_x[k][slot % BLOCK],
                                       cells->normal_y[k][slot % BLOCK]};
            const double length = length_of(normal);
            for (int lane = count++ % BLOCK; lane < BLOCK; lane++) {
                edges->normal_x[lane] = (float)(normal.x / length);
                edges->normal_y[lane] = (float)(normal.y / length);
                edges->length_m[lane] = (float)length;
                edges->left[lane] = link_to(slot, k);
                edges->right[lane] = cells->across[k][slot % BLOCK];
            }
        }
}

void measure_patch(const solver_layout *l, int32_t index)
{
    fill_cells(l, index);
    link_ghosts(l, &l->patches[index]);
    list_inner_edges(l, &l->patches[index]);
}

void measure_rim_edge(const mesh *m, int32_t cell, int edge, int rim_edges, rim_block *block,
                      int lane)
{
    mesh_point normal = edge_normal(m, cell, edge);
    double length = length_of(normal);
    block->normal_x[lane] = (float)(normal.x / length);
    block->normal_y[lane] = (float)(normal.y / length);
    block->length_m[lane] = (float)length;
    block->perimeter_per_area[lane] = (float)perimeter_per_area(m, cell);
    block->share_m2[lane] = (float)(mesh_area_m2(m, cell) / rim_edges);
}

void edge_weights_at(const mesh *m, int32_t cell, mesh_point at, float weight[3])
{
    if (m->coordinates == MESH_GEOGRAPHIC)
        at.x = longitude_near(at.x, mesh_centroid(m, cell).x);
    /* Twice the area between the place and each edge; a place outside comes to the border. */
    double part[3], whole = 0.0;
    for (int k = 0; k < 3; k++) {
        mesh_point a = mesh_corner(m, cell, k), b = mesh_corner(m, cell, k + 1);
        part[k] = fmax(0.0, (b.x - a.x) * (at.y - a.y) - (b.y - a.y) * (at.x - a.x));
        whole += part[k];
    }
    for (int k = 0; k < 3; k++)
        weight[k] = (float)(whole > 0.0 ? 1.0 - 2.0 * part[k] / whole : 1.0 / 3.0);
}

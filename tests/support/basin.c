#include "tests/support/basin.h"

#include <math.h>
#include <stdlib.h>

#include "tests/support/check.h"

/* From -1 to 1, and the same on every machine. */
static double shake(uint32_t *seed)
{
    *seed = *seed * 1664525u + 1013904223u;
    return (double)(*seed >> 8) / (1u << 23) - 1.0;
}

static mesh_point node_at(const basin_plan *p, int column, int row, uint32_t *seed)
{
    double reach = p->irregular ? 0.2 : 0.0;
    double x = (column + (column % p->columns ? reach * shake(seed) : 0.0)) / p->columns;
    double y = (row + (row % p->rows ? reach * shake(seed) : 0.0)) / p->rows;
    if (p->grading > 0.0)
        x = (pow(p->grading, x) - 1.0) / (p->grading - 1.0);
    return (mesh_point){p->bounds.west + x * (p->bounds.east - p->bounds.west),
                        p->bounds.south + y * (p->bounds.north - p->bounds.south)};
}

static mesh *triangulate(const basin_plan *p)
{
    int32_t stride = p->columns + 1, node_count = stride * (p->rows + 1), cell_count = 0;
    mesh_point *nodes = calloc((size_t)node_count, sizeof *nodes);
    int32_t(*cells)[3] = calloc(2 * (size_t)node_count, sizeof *cells);
    if (!nodes || !cells)
        abort();
    uint32_t seed = 1;
    for (int32_t n = 0; n < node_count; n++) {
        nodes[n] = node_at(p, n % stride, n / stride, &seed);
        if (n % stride == p->columns || n / stride == p->rows)
            continue;
        int32_t corner[4] = {n, n + 1, n + stride + 1, n + stride};
        int turn = p->irregular && shake(&seed) > 0.0;
        for (int half = 0; half < 2; half++, cell_count++)
            for (int k = 0; k < 3; k++)
                cells[cell_count][k] = corner[(turn + 2 * half + k) % 4];
    }
    mesh *m = NULL;
    tsu_error err;
    assert_ok(mesh_create(p->geographic ? MESH_GEOGRAPHIC : MESH_CARTESIAN, nodes, node_count,
                          (const int32_t(*)[3])cells, cell_count, &m, &err),
              &err);
    free(nodes);
    free(cells);
    return m;
}

static const float *sampled(const mesh *m, surface_function *f, float *out)
{
    if (!f)
        return NULL;
    for (int32_t c = 0; c < m->cell_count; c++)
        out[c] = (float)f(mesh_centroid(m, c));
    return out;
}

basin basin_create(const basin_plan *plan)
{
    basin b = {.mesh = triangulate(plan), .setup = solver_default_setup()};
    size_t n = (size_t)b.mesh->cell_count;
    b.initial = calloc(3 * n, sizeof *b.initial);
    if (!b.initial)
        abort();
    sampled(b.mesh, plan->bed, b.mesh->bed_m);
    b.setup.surface_m = sampled(b.mesh, plan->surface, b.initial);
    b.setup.u_m_s = sampled(b.mesh, plan->u, b.initial + n);
    b.setup.v_m_s = sampled(b.mesh, plan->v, b.initial + 2 * n);
    b.setup.threads = 1;
    tsu_error err;
    assert_ok(solver_layout_create(b.mesh, &b.layout, &err), &err);
    return b;
}

void basin_start(basin *b)
{
    tsu_error err;
    solver_destroy(b->solver);
    assert_ok(solver_create(b->layout, &b->setup, &b->solver, &err), &err);
}

void basin_run(basin *b, double until_s)
{
    tsu_error err;
    if (!b->solver)
        basin_start(b);
    assert_ok(solver_advance(b->solver, until_s, &err), &err);
}

void basin_destroy(basin *b)
{
    solver_destroy(b->solver);
    solver_layout_destroy(b->layout);
    mesh_destroy(b->mesh);
    free(b->initial);
}

float *basin_read(const basin *b, solver_field field)
{
    float *values = calloc((size_t)b->mesh->cell_count, sizeof *values);
    if (!values)
        abort();
    solver_read(b->solver, field, values);
    return values;
}

int32_t basin_cell_near(const basin *b, mesh_point at)
{
    int32_t nearest = 0;
    double least = INFINITY;
    for (int32_t c = 0; c < b->mesh->cell_count; c++) {
        mesh_point centre = mesh_centroid(b->mesh, c);
        double distance = hypot(centre.x - at.x, centre.y - at.y);
        if (distance < least) {
            least = distance;
            nearest = c;
        }
    }
    return nearest;
}

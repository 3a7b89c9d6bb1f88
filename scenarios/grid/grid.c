#include "scenarios/grid/grid.h"

#include <stdlib.h>

#include "solver/earth.h"

/* Rounded coordinates in a file may leave it this share of a step short of its true reach. */
static const double REACH_TOLERANCE = 0.02;

tsu_status grid_create(mesh_coordinates coordinates, int32_t columns, int32_t rows,
                       mesh_point origin, mesh_point step, grid **out, tsu_error *err)
{
    grid shape = {coordinates, columns, rows, origin, step, .frames = 1};
    return grid_create_like(&shape, 0, out, err);
}

tsu_status grid_create_like(const grid *shape, size_t max_values, grid **out, tsu_error *err)
{
    *out = NULL;
    mesh_bounds box = grid_bounds(shape);
    if (shape->columns < 1 || shape->rows < 1 || shape->frames < 1 || !(shape->step.x > 0.0) ||
        !(shape->step.y > 0.0) || !isfinite(box.east + box.north))
        return tsu_fail(err, TSU_INVALID, "a grid of %d by %d nodes, %g by %g apart, has no area",
                        shape->columns, shape->rows, shape->step.x, shape->step.y);
    double count = (double)shape->columns * shape->rows * shape->frames;
    double most = max_values ? (double)max_values : 0x1p29;
    if (count > most)
        return tsu_fail(err, TSU_TOO_LARGE,
                        "the grid has %.0f values, over the limit of %.0f; crop or coarsen it",
                        count, most);
    grid *g = malloc(sizeof *g);
    if (!g)
        return tsu_no_memory(err);
    *g = *shape;
    g->values = malloc((size_t)count * sizeof *g->values);
    g->times_s = g->frames > 1 ? calloc((size_t)g->frames, sizeof *g->times_s) : NULL;
    if (!g->values || (g->frames > 1 && !g->times_s)) {
        grid_destroy(g);
        return tsu_no_memory(err);
    }
    for (size_t k = 0; k < (size_t)count; k++)
        g->values[k] = NAN;
    *out = g;
    return TSU_OK;
}

void grid_destroy(grid *g)
{
    if (!g)
        return;
    free(g->times_s);
    free(g->values);
    free(g);
}

mesh_bounds grid_bounds(const grid *g)
{
    return (mesh_bounds){g->origin.x - 0.5 * g->step.x,
                         g->origin.x + (g->columns - 0.5) * g->step.x,
                         g->origin.y - 0.5 * g->step.y, g->origin.y + (g->rows - 0.5) * g->step.y};
}

grid grid_frame(const grid *g, int32_t frame)
{
    grid view = *g;
    view.frames = 1;
    view.times_s = g->times_s ? g->times_s + frame : NULL;
    view.values += (size_t)frame * grid_nodes(g);
    return view;
}

/* The two nodes on either side of a place along one axis. */
typedef struct {
    int32_t node[2];
    double share; /* of the second */
} bracket;

/* `at` is in steps from the first node. Past the outer nodes, the nearest one holds. */
static bool find_bracket(double at, int32_t count, bracket *out)
{
    if (!(at >= -0.5 - REACH_TOLERANCE && at <= count - 0.5 + REACH_TOLERANCE))
        return false;
    at = at < 0.0 ? 0.0 : at > count - 1 ? count - 1 : at;
    int32_t first = (int32_t)at;
    *out = (bracket){{first, first + 1 < count ? first + 1 : first}, at - first};
    return true;
}

static bool find_columns(const grid *g, double x, bracket *out)
{
    if (g->coordinates == MESH_CARTESIAN)
        return find_bracket((x - g->origin.x) / g->step.x, g->columns, out);
    double span = (g->columns - 1) * g->step.x, seam = 360.0 - span;
    double east = longitude_near(x - g->origin.x, 0.5 * span);
    if (seam < 1.5 * g->step.x && (east < 0.0 || east > span) && seam > 0.0) {
        *out = (bracket){{g->columns - 1, 0}, (east < 0.0 ? east + seam : east - span) / seam};
        return true;
    }
    return find_bracket(east / g->step.x, g->columns, out);
}

double grid_sample(const grid *g, mesh_point at)
{
    bracket x, y;
    if (!find_bracket((at.y - g->origin.y) / g->step.y, g->rows, &y) || !find_columns(g, at.x, &x))
        return NAN;
    const float *rows[2] = {g->values + (size_t)y.node[0] * (size_t)g->columns,
                            g->values + (size_t)y.node[1] * (size_t)g->columns};
    double nearest = rows[y.share > 0.5][x.node[x.share > 0.5]];
    /* Differences from the nearest node keep level ground exactly level. */
    double sum = 0.0, weights = 0.0;
    for (int j = 0; j < 2; j++)
        for (int i = 0; i < 2; i++) {
            double weight = (j ? y.share : 1.0 - y.share) * (i ? x.share : 1.0 - x.share);
            if (!isnan(rows[j][x.node[i]])) {
                sum += weight * (rows[j][x.node[i]] - nearest);
                weights += weight;
            }
        }
    return nearest + sum / weights;
}

bool grid_overlaps(const grid *g, mesh_bounds box)
{
    mesh_bounds own = grid_bounds(g);
    double apart = 0.5 * (box.west + box.east - own.west - own.east);
    if (g->coordinates == MESH_GEOGRAPHIC)
        apart = longitude_near(apart, 0.0);
    return box.north >= own.south && box.south <= own.north &&
           2.0 * fabs(apart) <= box.east - box.west + own.east - own.west;
}

int grid_cell_parts(const grid *g, const mesh *m, int32_t cell)
{
    mesh_point a = mesh_corner(m, cell, 0), b = mesh_corner(m, cell, 1),
               c = mesh_corner(m, cell, 2);
    mesh_bounds box = {fmin(a.x, fmin(b.x, c.x)), fmax(a.x, fmax(b.x, c.x)),
                       fmin(a.y, fmin(b.y, c.y)), fmax(a.y, fmax(b.y, c.y))};
    if (!grid_overlaps(g, box))
        return 0;
    double steps = fmax((box.east - box.west) / g->step.x, (box.north - box.south) / g->step.y);
    return (int)fmin(fmax(2.0, ceil(1.5 * steps)), GRID_MAX_PARTS);
}

/* The cell is cut into parts^2 equal triangles: rows of upright ones with inverted ones between. */
double grid_average(const mesh *m, int32_t cell, int parts, grid_function function, void *context)
{
    mesh_point a = mesh_corner(m, cell, 0), b = mesh_corner(m, cell, 1),
               c = mesh_corner(m, cell, 2);
    double sum = 0.0;
    for (int i = 0; i < parts; i++)
        for (int j = 0; i + j < parts; j++)
            for (int thirds = 1; thirds <= (i + j + 1 < parts ? 2 : 1); thirds++) {
                double u = (i + thirds / 3.0) / parts, v = (j + thirds / 3.0) / parts;
                sum += function(context, (mesh_point){a.x + u * (b.x - a.x) + v * (c.x - a.x),
                                                      a.y + u * (b.y - a.y) + v * (c.y - a.y)});
            }
    return sum / (parts * parts);
}

typedef struct {
    const grid *g;
    double outside;
} padded_grid;

static double sample_padded(void *context, mesh_point at)
{
    const padded_grid *padded = context;
    double value = grid_sample(padded->g, at);
    return isnan(value) ? padded->outside : value;
}

double grid_cell_mean(const grid *g, const mesh *m, int32_t cell, double outside)
{
    int parts = grid_cell_parts(g, m, cell);
    return parts ? grid_average(m, cell, parts, sample_padded, &(padded_grid){g, outside})
                 : outside;
}

/* One sweep from the south-west and one back, as in a chamfer distance transform. */
void grid_limit_slope(const grid *g, float *values, double slope)
{
    float along = (float)(slope * g->step.x), up = (float)(slope * g->step.y),
          slant = hypotf(along, up);
    for (ptrdiff_t way = 1; way >= -1; way -= 2) {
        float *v = way > 0 ? values : values + grid_nodes(g) - 1;
        for (int32_t j = 0; j < g->rows; j++)
            for (int32_t i = 0; i < g->columns;
                 i++, v += j + 1 < g->rows || i < g->columns ? way : 0) {
                if (i > 0)
                    *v = fminf(*v, v[-way] + along);
                for (int k = i > 0 ? -1 : 0; j > 0 && k <= 1 && i + k < g->columns; k++)
                    *v = fminf(*v, v[way * (k - g->columns)] + (k ? slant : up));
            }
    }
}

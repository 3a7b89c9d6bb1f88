/* Our own baseline for the linear engine: the kind of work that easyWave does, written plainly. A
 * leapfrog on a staggered, regular grid, for one source on one thread, over the whole grid. Prints
 * one line of JSON.
 *
 *     bench_leapfrog ETOPO5 WEST EAST SOUTH NORTH DURATION_S
 */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "scenarios/grid/grid.h"
#include "solver/earth.h"

typedef struct {
    size_t columns, rows;
    float *surface, *highest, *east, *north; /* the last two are discharges */
    float *east_gain, *north_gain;           /* g h dt / dx on each face; 0 beside land */
    float *cosine;
    float courant; /* dt / dy */
} sea;

static void step(const sea *s)
{
    const size_t n = s->columns;
    for (size_t row = 1; row < s->rows; row++) {
        const float across = s->courant / s->cosine[row], below = s->cosine[row - 1],
                    above = s->cosine[row];
        for (size_t k = row * n + 1; k < (row + 1) * n; k++) {
            s->surface[k] -= across * (s->east[k] - s->east[k - 1] + above * s->north[k] -
                                       below * s->north[k - n]);
            s->highest[k] = s->surface[k] > s->highest[k] ? s->surface[k] : s->highest[k];
        }
    }
    for (size_t k = 0; k < (s->rows - 1) * n; k++) {
        s->east[k] -= s->east_gain[k] * (s->surface[k + 1] - s->surface[k]);
        s->north[k] -= s->north_gain[k] * (s->surface[k + n] - s->surface[k]);
    }
}

static float face_depth_m(float bed_m, float other_m)
{
    return bed_m < 0.0f && other_m < 0.0f ? -0.5f * (bed_m + other_m) : 0.0f;
}

/* Returns the step. */
static double lay_sea(const grid *g, const sea *s)
{
    const double dy = g->step.y * RADIANS_PER_DEGREE * EARTH_RADIUS_M;
    double step_s = INFINITY;
    for (size_t k = 0; k < grid_nodes(g); k++) {
        const size_t row = k / s->columns;
        s->cosine[row] = (float)cos(RADIANS_PER_DEGREE * (g->origin.y + (double)row * g->step.y));
        step_s = fmin(step_s, 0.95 * dy / hypot(1.0, 1.0 / s->cosine[row]) /
                                  sqrt(GRAVITY_M_S2 * fmax(1.0, -g->values[k])));
        /* Nowhere quite still, so that denormal numbers do not slow it. */
        s->surface[k] = row && k % s->columns ? 1e-3f * sinf(0.01f * (float)k) : 0.0f;
    }
    for (size_t k = 0; k < (s->rows - 1) * s->columns; k++) {
        const size_t row = k / s->columns;
        const float gain = (float)(GRAVITY_M_S2 * step_s / dy);
        s->east_gain[k] = (k + 1) % s->columns
                              ? gain / s->cosine[row] * face_depth_m(g->values[k], g->values[k + 1])
                              : 0.0f;
        s->north_gain[k] = gain * face_depth_m(g->values[k], g->values[k + s->columns]);
    }
    return step_s;
}

int main(int argc, char **argv)
{
    double given[5] = {0};
    for (int k = 2; k < argc && k < 7; k++)
        given[k - 2] = strtod(argv[k], NULL);
    grid *g;
    const mesh_bounds window = {given[0], given[1], given[2], given[3]};
    if (argc != 7 || grid_read(argv[1], &(grid_request){.window = &window}, &g, NULL) != TSU_OK) {
        fputs("usage: bench_leapfrog ETOPO5 WEST EAST SOUTH NORTH DURATION_S\n", stderr);
        return 2;
    }
    const size_t n = grid_nodes(g);
    float *all = calloc(7 * n, sizeof *all);
    if (!all)
        abort();
    sea s = {(size_t)g->columns, (size_t)g->rows, all,         all + n,     all + 2 * n,
             all + 3 * n,        all + 4 * n,     all + 5 * n, all + 6 * n, 0.0f};
    const double step_s = lay_sea(g, &s), start_s = omp_get_wtime();
    s.courant = (float)(step_s / (g->step.y * RADIANS_PER_DEGREE * EARTH_RADIUS_M));
    for (int k = 0; k * step_s < given[4]; k++)
        step(&s);
    printf("{\"wall_s\": %.5f, \"nodes\": %zu, \"highest_m\": %g}\n", omp_get_wtime() - start_s, n,
           s.highest[n / 2]);
    free(all);
    grid_destroy(g);
    return 0;
}

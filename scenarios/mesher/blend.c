/* Eases a layer's sea floor into the layers beneath it. A step there would reflect the wave. */
#include <math.h>
#include <stdlib.h>

#include "scenarios/mesher/terrain.h"

/* The ramp is this share of the layer's shorter side, but no longer than a few of the coarser
 * data's steps. */
static const double RAMP_SHARE = 0.15, RAMP_STEPS = 3.0;

/* No real sea floor has this share of its nodes at exactly its greatest depth. */
static const double CUT_OFF_SHARE = 0.02;

static double ramp_of(const terrain *t, size_t index)
{
    const grid *g = t->layers[index].grid;
    double ramp = RAMP_SHARE * fmin(g->columns * g->step.x, g->rows * g->step.y);
    const mesh_point middle =
        grid_node_at(g, (size_t)(g->rows / 2) * (size_t)g->columns + (size_t)(g->columns / 2));
    for (size_t k = index; k-- > 0;)
        if (t->layers[k].grid && t->layers[k].grid->step.y > g->step.y &&
            !isnan(grid_sample(t->layers[k].grid, middle)))
            return fmin(ramp, RAMP_STEPS * t->layers[k].grid->step.y);
    return fmin(ramp, RAMP_STEPS * g->step.y);
}

/* The depth that its makers cut it off at, as an elevation; NaN if they did not. */
static float find_floor_m(const grid *g)
{
    float floor_m = 0.0f;
    size_t sea = 0, flat = 0;
    for (const float *z = g->values; z < g->values + grid_nodes(g); z++) {
        sea += *z < 0.0f;
        flat = *z < floor_m ? 1 : flat + (*z == floor_m);
        floor_m = fminf(floor_m, *z);
    }
    return flat > 20 && flat < sea && (double)flat > CUT_OFF_SHARE * (double)sea ? floor_m : NAN;
}

/* Moves each node of sea towards what lies beneath, by `share` or by the rest of it. */
static void ease(const terrain *t, size_t index, const float *share, bool by_rest,
                 double no_higher_than_m)
{
    const grid *g = t->layers[index].grid;
    for (size_t n = 0; n < grid_nodes(g); n++) {
        const double x = by_rest ? 1.0 - fminf(1.0f, share[n]) : fminf(1.0f, share[n]);
        const double under_m =
            x > 0.0 && g->values[n] < 0.0f ? terrain_sample(t, index, grid_node_at(g, n)) : NAN;
        if (under_m < no_higher_than_m)
            g->values[n] += (float)(x * x * (3.0 - 2.0 * x) * (under_m - g->values[n]));
    }
}

tsu_status terrain_blend(const terrain *t, size_t index, const mesher_listener *listener,
                         tsu_error *err)
{
    const grid *g = t->layers[index].grid;
    float *away = calloc(grid_nodes(g), sizeof *away); /* in ramps */
    if (!away)
        return tsu_no_memory(err);
    const double slope = 1.0 / ramp_of(t, index);
    const float floor_m = find_floor_m(g);
    if (!isnan(floor_m)) {
        mesher_warn(
            listener,
            "%s is cut off at %g m deep, so the earlier data are used where they are deeper",
            t->layers[index].plan->file, -floor_m);
        for (size_t n = 0; n < grid_nodes(g); n++)
            away[n] = g->values[n] == floor_m ? INFINITY : 0.0f;
        grid_limit_slope(g, away, slope);
        ease(t, index, away, false, floor_m);
    }
    float *node = away;
    for (int32_t j = 0; j < g->rows; j++)
        for (int32_t i = 0; i < g->columns; i++, node++)
            *node = i == 0 || j == 0 || i + 1 == g->columns || j + 1 == g->rows ? 0.0f : INFINITY;
    grid_limit_slope(g, away, slope);
    ease(t, index, away, true, 0.0);
    free(away);
    return TSU_OK;
}

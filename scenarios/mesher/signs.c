/* Notices a grid of depths that has been taken for heights, or the reverse. Its sea would be land,
 * and every forecast there calm. */
#include <math.h>
#include <string.h>

#include "scenarios/mesher/terrain.h"

enum { SAMPLES = 48 }; /* along each side */

/* ETOPO5 is wrong at the scale of a harbour, but over this reach it knows which way the sea lies.
 */
static const double TREND_REACH_DEG = 0.25;

/* Sums over places where a grid, z, and a reference, ref, both have data. */
typedef struct {
    double count, sea, z, ref, zz, ref_ref, z_ref;
    double misfit, flipped_misfit; /* of z, and of -z */
    struct {
        mesh_point at;
        double z, ref;
    } worst;
} comparison;

static void add(comparison *c, mesh_point at, double z, double ref)
{
    if (isnan(z) || isnan(ref))
        return;
    c->count++;
    c->sea += z < 0.0;
    c->z += z;
    c->ref += ref;
    c->zz += z * z;
    c->ref_ref += ref * ref;
    c->z_ref += z * ref;
    c->misfit += fabs(z - ref);
    c->flipped_misfit += fabs(z + ref);
    if (c->count == 1.0 || z * ref < c->worst.z * c->worst.ref) {
        c->worst.at = at;
        c->worst.z = z;
        c->worst.ref = ref;
    }
}

/* 0 if either is level. */
static double correlation(const comparison *c)
{
    double z = c->count * c->zz - c->z * c->z, ref = c->count * c->ref_ref - c->ref * c->ref;
    if (z <= 1e-9 * c->count * c->zz || ref <= 1e-9 * c->count * c->ref_ref)
        return 0.0;
    return (c->count * c->z_ref - c->z * c->ref) / sqrt(z * ref);
}

static double trend(const grid *world, mesh_point at)
{
    double sum = 0.0, step = 0.5 * TREND_REACH_DEG;
    for (int j = -2; j <= 2; j++)
        for (int i = -2; i <= 2; i++)
            sum += grid_sample(world, (mesh_point){at.x + i * step, at.y + j * step});
    return sum / 25.0;
}

/* A weak sign votes 1 for upright, -1 for upside down, or 0. */
static int vote(double evidence, double margin)
{
    return (evidence > margin) - (evidence < -margin);
}

/* Land is rougher than sea floor in nearly any survey, by the curvature from node to node. */
static int vote_by_roughness(const grid *g)
{
    double sum[2] = {0}, count[2] = {0}; /* above and below the datum */
    for (size_t row = 0; row < grid_nodes(g); row += (size_t)g->columns)
        for (const float *z = g->values + row + 1; z + 1 < g->values + row + g->columns; z++) {
            double bend = fabs((double)z[-1] - 2.0 * z[0] + z[1]);
            if (bend > 1e-3) { /* not a plane, nor a plateau where heights were cut off */
                sum[*z < 0.0f] += bend;
                count[*z < 0.0f]++;
            }
        }
    if (fmin(count[0], count[1]) < 0.05 * (double)grid_nodes(g))
        return 0;
    return vote(log2(sum[0] / count[0] * count[1] / sum[1]), 1.0);
}

typedef enum { UPRIGHT, DOUBTFUL, UPSIDE_DOWN } verdict;

/* Compares a layer with those under it or, where there are none, with ETOPO5 if that is given. */
static verdict judge(const terrain *t, size_t index, const grid *world, comparison *c)
{
    const grid *g = t->layers[index].grid;
    mesh_bounds box = grid_bounds(g);
    comparison regional = {0};
    for (int j = 0; j < SAMPLES; j++)
        for (int i = 0; i < SAMPLES; i++) {
            mesh_point at = {box.west + (box.east - box.west) * (i + 0.5) / SAMPLES,
                             box.south + (box.north - box.south) * (j + 0.5) / SAMPLES};
            double z = grid_sample(g, at), ref = terrain_sample(t, index, at);
            add(c, at, z, isnan(ref) && world ? grid_sample(world, at) : ref);
            add(&regional, at, z, world ? trend(world, at) : NAN);
        }
    bool fits_flipped = c->flipped_misfit < 0.5 * c->misfit;
    bool against = correlation(c) < -0.5 && c->worst.z * c->worst.ref < 0.0;
    bool fits = c->misfit < 0.5 * c->flipped_misfit;
    bool has_shore = regional.sea > 0.0 && regional.sea < regional.count;
    int votes =
        fits ? 0 : vote_by_roughness(g) + (has_shore ? vote(correlation(&regional), 0.3) : 0);
    if ((against && fits_flipped) || votes == -2)
        return UPSIDE_DOWN;
    return (against && votes <= 0) || fits_flipped || votes < 0 ? DOUBTFUL : UPRIGHT;
}

static tsu_status check_layer(const terrain *t, size_t index, const grid *world,
                              const mesher_listener *listener, tsu_error *err)
{
    const layer_plan *plan = t->layers[index].plan;
    comparison c = {0};
    verdict found = judge(t, index, world, &c);
    bool stated = plan->positive != SIGN_UNSTATED;
    if (found == UPRIGHT || (found == DOUBTFUL && stated) || c.count == 0.0)
        return TSU_OK;
    bool down = stated ? plan->positive == SIGN_DOWN : t->layers[index].grid->says_down;
    tsu_error text;
    tsu_error_set(
        &text,
        "%s looks upside down in sign: at %s it gives an elevation of %.0f m, where %s has "
        "%.0f m; if so, list it as {\"file\": ..., \"positive\": \"%s\"}",
        plan->file, plan_describe(t->coordinates, c.worst.at).text, c.worst.z,
        isnan(terrain_sample(t, index, c.worst.at)) ? "ETOPO5" : "the earlier data", c.worst.ref,
        down ? "up" : "down");
    if (!stated)
        tsu_error_set(&text, "%s, and if not, as \"%s\"", text.message, down ? "down" : "up");
    if (found == UPSIDE_DOWN && !stated)
        return tsu_fail(err, TSU_INVALID, "%s", text.message);
    mesher_warn(listener, "%s", text.message);
    return TSU_OK;
}

tsu_status terrain_check_signs(const terrain *t, const mesher_listener *listener, tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (size_t k = 0; status == TSU_OK && k < t->count; k++) {
        if (!t->layers[k].grid || strcmp(t->layers[k].plan->file, "etopo5") == 0)
            continue;
        grid *world = NULL; /* stays so where ETOPO5 is not installed */
        mesh_bounds box = grid_bounds(t->layers[k].grid);
        box = (mesh_bounds){box.west - TREND_REACH_DEG, box.east + TREND_REACH_DEG,
                            box.south - TREND_REACH_DEG, box.north + TREND_REACH_DEG};
        if (t->coordinates == MESH_GEOGRAPHIC)
            terrain_read_etopo5(&box, &world, NULL);
        status = check_layer(t, k, world, listener, err);
        grid_destroy(world);
    }
    return status;
}

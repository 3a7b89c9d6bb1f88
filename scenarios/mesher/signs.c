/* Notices a grid of depths that has been taken for heights, or the reverse. Its sea would be land,
 * and every forecast there calm. */
#include <math.h>
#include <string.h>

#include "scenarios/mesher/terrain.h"

enum { SAMPLES = 48 }; /* along each side */

/* Sums over places where a grid, z, and a reference, ref, both have data. */
typedef struct {
    double count, z, ref, zz, ref_ref, z_ref;
    double misfit, flipped_misfit; /* of z, and of -z */
    mesh_point worst;
    double worst_z, worst_ref;
} comparison;

static void add(comparison *c, mesh_point at, double z, double ref)
{
    c->count++;
    c->z += z;
    c->ref += ref;
    c->zz += z * z;
    c->ref_ref += ref * ref;
    c->z_ref += z * ref;
    c->misfit += fabs(z - ref);
    c->flipped_misfit += fabs(z + ref);
    if (z * ref <= c->worst_z * c->worst_ref) {
        c->worst = at;
        c->worst_z = z;
        c->worst_ref = ref;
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

/* Compares a layer with those under it or, where there are none, with ETOPO5 if that is given. */
static comparison compare(const terrain *t, size_t index, const grid *world)
{
    const grid *g = t->layers[index].grid;
    mesh_bounds box = grid_bounds(g);
    comparison c = {0};
    for (int j = 0; j < SAMPLES; j++)
        for (int i = 0; i < SAMPLES; i++) {
            mesh_point at = {box.west + (box.east - box.west) * (i + 0.5) / SAMPLES,
                             box.south + (box.north - box.south) * (j + 0.5) / SAMPLES};
            double z = grid_sample(g, at), ref = terrain_sample(t, index, at);
            if (isnan(ref) && world)
                ref = grid_sample(world, at);
            if (!isnan(z) && !isnan(ref))
                add(&c, at, z, ref);
        }
    return c;
}

static tsu_status check_layer(const terrain *t, size_t index, const grid *world,
                              const mesher_listener *listener, tsu_error *err)
{
    const terrain_layer *layer = &t->layers[index];
    comparison c = compare(t, index, world);
    double r = correlation(&c);
    bool mirrored = r < -0.5 && c.flipped_misfit < 0.5 * c.misfit;
    bool doubtful =
        (r < -0.5 && c.worst_z * c.worst_ref < 0.0) || c.flipped_misfit < 0.5 * c.misfit;
    if (!doubtful)
        return TSU_OK;
    bool down = layer->plan->positive == SIGN_DOWN ||
                (layer->plan->positive == SIGN_UNSTATED && layer->grid->says_down);
    tsu_error text;
    tsu_error_set(
        &text,
        "%s looks upside down in sign: at %s it gives an elevation of %.0f m, where %s %.0f "
        "m; list it as {\"file\": ..., \"positive\": \"%s\"}, or state \"%s\" if it is right",
        layer->plan->file, plan_describe(t->coordinates, c.worst).text, c.worst_z,
        isnan(terrain_sample(t, index, c.worst)) ? "ETOPO5 has" : "the earlier data has",
        c.worst_ref, down ? "up" : "down", down ? "down" : "up");
    if (layer->plan->positive != SIGN_UNSTATED) {
        *strrchr(text.message, ',') = '\0';
        if (mirrored)
            mesher_warn(listener, "%s", text.message);
        return TSU_OK;
    }
    if (mirrored)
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
        if (t->coordinates == MESH_GEOGRAPHIC)
            terrain_read_etopo5(&box, &world, NULL);
        status = check_layer(t, k, world, listener, err);
        grid_destroy(world);
    }
    return status;
}

/* What a source means for the coast: how sharp it is, and whether it lies under water that the mesh
 * lacks. */
#include <math.h>
#include <stdlib.h>

#include "scenarios/forecast/source.h"

/* Cells coarser than this may hide water if they are lower than this share of their size, and no
 * further than this from the sea. */
static const double HIDING_M = 500.0, LOW_SLOPE = 0.005, LONGEST_INLET_M = 100e3;

/* Cells of kilometres turn a gulf into land, a hollow or a ditch. If the data had no water there
 * either, what is left of it is low ground. */
static bool may_hide_water(const region *r, int32_t cell)
{
    double resolution_m = region_resolution_m(r, cell);
    return resolution_m > HIDING_M &&
           (r->has_water[cell] || r->mesh->bed_m[cell] < LOW_SLOPE * resolution_m);
}

static void look_for_lost_water(const region *r, const bed_motion *motion, const float *most_m,
                                prepared_source *s)
{
    float open_m = 0.0f, hidden_m = 0.0f;
    for (int32_t i = 0; i < motion->count; i++) {
        int32_t cell = motion->cells[i];
        if (most_m[i] <= fminf(open_m, hidden_m))
            continue;
        if (region_is_open_sea(r, cell)) {
            open_m = fmaxf(open_m, most_m[i]);
        } else if (most_m[i] > hidden_m && may_hide_water(r, cell)) {
            hidden_m = most_m[i];
            s->lost_water_at = mesh_centroid(r->mesh, cell);
        }
    }
    s->loses_water = hidden_m > SOURCE_HARMLESS_M && open_m < SOURCE_RESOLVED_SHARE * hidden_m &&
                     region_nearest_sea(r, s->lost_water_at, LONGEST_INLET_M, NULL) >= 0;
    if (s->loses_water)
        sentences_add(&s->said,
                      "The ground moves by %.2g m at %s, where there may be water that this mesh "
                      "lacks or cannot resolve, but by only %.2g m under its open sea. Waves near "
                      "there may be much higher than forecast.",
                      hidden_m, mesh_describe(r->mesh, s->lost_water_at).text, open_m);
}

/* sqrt(sum of u^2 over sum of |grad u|^2) over the sea, in the sizes of the cells that move most.
 */
static double width_cells(const region *r, const bed_motion *motion, const float *moved_m,
                          const prepared_source *s)
{
    const mesh *m = r->mesh;
    double height2 = 0.0, slope2 = 0.0, size_m = 0.0;
    for (int32_t i = 0; i < motion->count; i++) {
        int32_t cell = motion->cells[i];
        if (moved_m[cell] < 0.01 * s->peak_m || r->ground[cell] != REGION_SEA)
            continue;
        double area_m2 = mesh_area_m2(m, cell);
        height2 += area_m2 * moved_m[cell] * moved_m[cell];
        for (int k = 0; k < 3; k++) {
            int32_t other = m->across[cell][k];
            if (other < 0 || r->ground[other] != REGION_SEA)
                continue;
            mesh_point d = mesh_offset_m(m, mesh_centroid(m, cell), mesh_centroid(m, other));
            double rise_m = moved_m[other] - moved_m[cell];
            slope2 += 2.0 / 3.0 * area_m2 * rise_m * rise_m / (d.x * d.x + d.y * d.y);
        }
    }
    for (int32_t i = 0; i < s->main_count; i++)
        size_m += region_cell_size_m(r, s->main_cells[i]) / s->main_count;
    return sqrt(height2 / slope2) / size_m;
}

static double slip_depth_km(const rupture *r)
{
    double potency = 0.0, sum_km = 0.0;
    for (const fault *f = r->faults; f < r->faults + r->fault_count; f++) {
        potency += f->slip_m * f->length_km * f->width_km;
        sum_km += f->slip_m * f->length_km * f->width_km * f->depth_km;
    }
    return sum_km / potency;
}

tsu_status source_meet_coast(const region *r, const bed_motion *motion, const float *most_m,
                             prepared_source *s, tsu_error *err)
{
    float *moved_m = calloc((size_t)r->mesh->cell_count, sizeof *moved_m);
    if (!moved_m)
        return tsu_no_memory(err);
    for (int32_t i = 0; i < motion->count; i++)
        moved_m[motion->cells[i]] = most_m[i];
    s->shape = (coast_source){(float)width_cells(r, motion, moved_m, s),
                              (float)slip_depth_km(&s->rupture)};
    free(moved_m);
    if (r->mesh->coordinates == MESH_GEOGRAPHIC)
        look_for_lost_water(r, motion, most_m, s);
    return TSU_OK;
}

#include "solver/engine/bed.h"

#include "solver/engine/crew.h"
#include "solver/scheme/constants.h"

tsu_status bed_prepare(solver *s, tsu_error *err)
{
    const bed_motion *motion = s->setup.motion;
    if (!motion)
        return TSU_OK;
    const solver_layout *layout = s->layout;
    for (int32_t i = 0; i < layout->patch_count; i++) {
        const size_t first = (size_t)BLOCK * (size_t)layout->patches[i].first_block;
        const size_t places = holds_patch(s, i) ? BLOCK * (size_t)layout->patches[i].blocks : 0;
        for (size_t place = first; place < first + places; place++)
            s->beds[place] = (bed_record){-1, 0.0f, -INFINITY, -INFINITY};
    }
    for (int32_t i = 0; i < motion->count; i++) {
        if (motion->cells[i] < 0 || motion->cells[i] >= layout->mesh->cell_count)
            return tsu_fail(err, TSU_INVALID, "the source moves cell %d, which this mesh lacks",
                            motion->cells[i]);
        int32_t place = layout->place_of[motion->cells[i]];
        if (holds_patch(s, patch_of_place(layout, place)))
            s->beds[place].mover = i;
        s->patches[patch_of_place(layout, place)].on_moving_bed = true;
    }
    return TSU_OK;
}

static void move_patch(solver *s, int32_t index, scratch *space)
{
    (void)space;
    const patch *shape = &s->layout->patches[index];
    patch_state *state = &s->patches[index];
    if (!state->on_moving_bed)
        return;
    record *cells = patch_cells(s, index);
    float quiet_m = quiet_height_m(s), flood_m = (float)s->setup.flood_threshold_m;
    for (int32_t slot = 0; slot < shape->cells; slot++) {
        int32_t place = BLOCK * shape->first_block + slot, lane = slot % BLOCK;
        bed_record *bed = &s->beds[place];
        if (bed->mover < 0 || s->target_m[bed->mover] == bed->lift_m)
            continue;
        float lift_m = s->target_m[bed->mover], rise_m = lift_m - bed->lift_m;
        bed->lift_m = lift_m;

        record *cell = &cells[slot];
        peak_block *peaks = &s->peaks[place / BLOCK];
        bed->height = higher(bed->height, peaks->height[lane]);
        bed->depth = higher(bed->depth, peaks->height[lane] - cell->z);
        double before = potential_energy(cell);
        cell->eta += rise_m;
        cell->z += rise_m;
        peaks->rest[lane] += rise_m;
        state->energy_in +=
            (potential_energy(cell) - before) / s->layout->blocks[place / BLOCK].per_area[lane];
        peaks->height[lane] = cell->eta - cell->z > flood_m ? cell->eta : -INFINITY;

        if (fabsf(cell->eta) > state->water.swell * (cell->eta - cell->z))
            state->water.swell = fabsf(cell->eta) / higher(DRY_M, cell->eta - cell->z);
        if (!isfinite(rise_m))
            state->water.finite = false;
        if (fabsf(lift_m) > quiet_m && (cell->eta > cell->z || cell->z < 0.0f))
            state->awake = true;
    }
}

void bed_move(solver *s, double time_s)
{
    bed_motion *motion = s->setup.motion;
    motion->displace(motion, time_s, s->target_m);
    s->bed_time_s = time_s;
    float largest_m = s->largest_m;
#pragma omp simd reduction(max : largest_m)
    for (int32_t i = 0; i < motion->count; i++)
        largest_m = fabsf(s->target_m[i]) > largest_m ? fabsf(s->target_m[i]) : largest_m;
    s->largest_m = largest_m;
    crew_each_patch(s, move_patch, NEWS_CELLS);
}

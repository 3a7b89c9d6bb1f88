#include "solver/engine/bed.h"

#include <math.h>

#include "solver/engine/crew.h"

tsu_status bed_prepare(solver *s, tsu_error *err)
{
    const bed_motion *motion = s->setup.motion;
    if (!motion)
        return TSU_OK;
    const solver_layout *layout = s->layout;
    bed_block at_rest = {0};
    for (int lane = 0; lane < BLOCK; lane++) {
        at_rest.height[lane] = at_rest.depth[lane] = -INFINITY;
        at_rest.mover[lane] = motion->count;
    }
    for (int32_t block = 0; block < layout->block_count; block++)
        if (holds_patch(s, layout->patch_of_block[block]))
            s->beds[block] = at_rest;
    for (int32_t i = 0; i < motion->count; i++) {
        if (motion->cells[i] < 0 || motion->cells[i] >= layout->mesh->cell_count)
            return tsu_fail(err, TSU_INVALID, "the source moves cell %d, which this mesh lacks",
                            motion->cells[i]);
        int32_t place = layout->place_of[motion->cells[i]];
        if (holds_patch(s, patch_of_place(layout, place)))
            s->beds[place / BLOCK].mover[place % BLOCK] = i;
        s->patches[patch_of_place(layout, place)].on_moving_bed = true;
    }
    return TSU_OK;
}

void bed_move(solver *s, double time_s)
{
    bed_motion *motion = s->setup.motion;
    motion->displace(motion, time_s, s->target_m);
    s->bed_time_s = time_s;
    s->era++;
    float largest_m = s->largest_m;
#pragma omp simd reduction(max : largest_m)
    for (int32_t i = 0; i < motion->count; i++)
        largest_m = fabsf(s->target_m[i]) > largest_m ? fabsf(s->target_m[i]) : largest_m;
    s->largest_m = largest_m;
    crew_each_patch(s, s->kernels->lift, NEWS_CELLS);
}

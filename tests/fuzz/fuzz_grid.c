/* Grids, as they are uploaded: ESRI ASCII, GeoClaw's, and lists of nodes. */
#include <math.h>

#include "scenarios/grid/grid.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const grid_request request = {.coordinates = size % 2 ? MESH_CARTESIAN : MESH_GEOGRAPHIC,
                                  .max_values = 1 << 20};
    grid *g = NULL;
    tsu_error err = {""};
    if (!fuzz_accepts(grid_parse(data, size, &request, &g, &err), &err))
        return 0;
    fuzz_require(g->step.x > 0 && g->step.y > 0 && isfinite(g->origin.x + g->origin.y));
    mesh_bounds b = grid_bounds(g);
    grid last = grid_frame(g, g->frames - 1);
    grid_sample(&last, (mesh_point){b.east, b.north});
    grid_sample(&last, (mesh_point){b.west / 2 + b.east / 2, b.south / 2 + b.north / 2});
    grid_destroy(g);
    return 0;
}

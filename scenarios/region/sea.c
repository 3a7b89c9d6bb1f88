#include "scenarios/region/sea.h"

#include <math.h>
#include <stdlib.h>

#include "scenarios/region/region.h"

enum { FEWEST_SEA_CELLS = 12 };
static const double DEEPEST_DRY_BASIN_M = 500.0; /* the Dead Sea's shore is at -430 m */

/* The lowest polders are 7 m down. A basin that meets the mesh's edge, but is shallower than this
 * and no sea in size, is one of them. */
static const double DEEPEST_POLDER_M = 8.0, LARGEST_POLDER_M2 = 5e9;

/* Adds to `cells` all that water at level_m can reach from those already listed, marking each. */
static int32_t spread(const mesh *m, double level_m, int32_t *cells, int32_t count, bool *reached)
{
    for (int32_t next = 0; next < count; next++)
        for (int k = 0; k < 3; k++) {
            int32_t cell = m->across[cells[next]][k];
            if (cell >= 0 && !reached[cell] && m->bed_m[cell] < level_m) {
                reached[cell] = true;
                cells[count++] = cell;
            }
        }
    return count;
}

typedef struct {
    const int32_t *cells;
    int32_t count;
    double area_m2, volume_m3, deepest_m;
    bool open_or_deep;
} water_body;

static water_body survey(const mesh *m, const int32_t *cells, int32_t count)
{
    water_body body = {.cells = cells, .count = count};
    for (int32_t k = 0; k < count; k++) {
        const int32_t *across = m->across[cells[k]];
        body.area_m2 += mesh_area_m2(m, cells[k]);
        body.volume_m3 -= mesh_area_m2(m, cells[k]) * m->bed_m[cells[k]];
        body.deepest_m = fmax(body.deepest_m, -m->bed_m[cells[k]]);
        body.open_or_deep |= across[0] < 0 || across[1] < 0 || across[2] < 0 ||
                             m->bed_m[cells[k]] < -DEEPEST_DRY_BASIN_M;
    }
    return body;
}

static void mark(water_body body, region_ground kind, uint8_t *ground)
{
    for (int32_t k = 0; k < body.count; k++)
        ground[body.cells[k]] = (uint8_t)kind;
}

tsu_status sea_classify(const mesh *m, uint8_t *ground, tsu_error *err)
{
    int32_t *cells = malloc((size_t)m->cell_count * sizeof *cells), *unused = cells;
    bool *reached = calloc((size_t)m->cell_count, sizeof *reached);
    tsu_status status = cells && reached ? TSU_OK : tsu_no_memory(err);
    water_body largest = {0};
    for (int32_t c = 0; status == TSU_OK && c < m->cell_count; c++) {
        if (m->bed_m[c] >= 0.0f) {
            ground[c] = REGION_LAND;
        } else if (!reached[c]) {
            reached[c] = true;
            unused[0] = c;
            water_body body = survey(m, unused, spread(m, 0.0, unused, 1, reached));
            unused += body.count;
            bool polder = m->coordinates == MESH_GEOGRAPHIC && body.deepest_m < DEEPEST_POLDER_M &&
                          body.area_m2 < LARGEST_POLDER_M2;
            bool sea = body.open_or_deep && !polder && body.count >= FEWEST_SEA_CELLS;
            mark(body, sea ? REGION_SEA : REGION_HOLLOW, ground);
            largest = body.volume_m3 > largest.volume_m3 ? body : largest;
        }
    }
    mark(largest, REGION_SEA, ground);
    free(cells);
    free(reached);
    return status;
}

tsu_status region_still_surface(const region *r, double tide_m, float *surface_m, tsu_error *err)
{
    const mesh *m = r->mesh;
    int32_t *cells = malloc((size_t)m->cell_count * sizeof *cells), count = 0;
    bool *wet = calloc((size_t)m->cell_count, sizeof *wet);
    tsu_status status = cells && wet ? TSU_OK : tsu_no_memory(err);
    if (status == TSU_OK) {
        for (int32_t c = 0; c < m->cell_count; c++)
            if ((wet[c] = r->ground[c] == REGION_SEA))
                cells[count++] = c;
        if (tide_m > 0.0)
            spread(m, tide_m, cells, count, wet);
        for (int32_t c = 0; c < m->cell_count; c++)
            surface_m[c] = wet[c] ? 0.0f : fminf(0.0f, m->bed_m[c] - (float)tide_m);
    }
    free(cells);
    free(wet);
    return status;
}

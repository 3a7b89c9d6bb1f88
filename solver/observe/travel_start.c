#include <stdlib.h>

#include "solver/earth.h"
#include "solver/observe/travel_front.h"
#include "solver/source/sea_floor.h"

/* A fault seen from above. */
typedef struct {
    mesh_point centre, unit_m;
    double narrowing_m; /* of a degree of longitude, for each degree north */
    double sin_strike, cos_strike, half_length_m, half_width_m;
} shadow;

/* A search outwards through the cells under one fault after another. */
typedef struct {
    const mesh *mesh;
    float *node_s, *roundness;
    double area_m2; /* of all that slips */
    bool started;
    uint32_t *seen; /* by the fault of this number, from 1 */
    uint32_t fault;
    int32_t *stack;
    int32_t top;
} search;

static shadow shadow_of(const mesh *m, const fault *f)
{
    double strike = RADIANS_PER_DEGREE * f->strike_deg;
    shadow s = {.centre = mesh_unwrap(m, f->at),
                .unit_m = sea_floor_metres_per_unit(m, f->at),
                .sin_strike = sin(strike),
                .cos_strike = cos(strike),
                .half_length_m = 500.0 * f->length_km,
                .half_width_m = 500.0 * f->width_km * cos(RADIANS_PER_DEGREE * f->dip_deg)};
    if (m->coordinates == MESH_GEOGRAPHIC)
        s.narrowing_m = s.unit_m.y * RADIANS_PER_DEGREE * sin(RADIANS_PER_DEGREE * f->at.y);
    return s;
}

/* How far a place is beyond the shadow's ends, and beyond its sides. */
static mesh_point beyond_m(const shadow *s, mesh_point at)
{
    double dy = at.y - s->centre.y, north = s->unit_m.y * dy;
    double east = (s->unit_m.x - 0.5 * s->narrowing_m * dy) * (at.x - s->centre.x);
    double along = fabs(east * s->sin_strike + north * s->cos_strike) - s->half_length_m;
    double across = fabs(east * s->cos_strike - north * s->sin_strike) - s->half_width_m;
    return (mesh_point){along > 0.0 ? along : 0.0, across > 0.0 ? across : 0.0};
}

/* Gives a sea cell's nodes their straight times. Returns whether the shadow may go on beyond it. */
static bool start_in_cell(search *all, const shadow *s, int32_t cell)
{
    const mesh *m = all->mesh;
    const mesh_point a = mesh_corner(m, cell, 0), b = mesh_corner(m, cell, 1),
                     c = mesh_corner(m, cell, 2);
    const double cell_m2 =
        0.5 * s->unit_m.x * s->unit_m.y * ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x));
    const double speed_m_s = m->bed_m[cell] < 0.0f ? sqrt(-GRAVITY_M_S2 * m->bed_m[cell]) : 0.0;
    double nearest_m = INFINITY;
    for (int k = 0; k < 3; k++) {
        int32_t node = m->cell_nodes[cell][k];
        mesh_point gap = beyond_m(s, m->nodes[node]);
        double distance_m = sqrt(gap.x * gap.x + gap.y * gap.y);
        nearest_m = distance_m < nearest_m ? distance_m : nearest_m;
        if (speed_m_s == 0.0 || distance_m >= all->node_s[node] * speed_m_s)
            continue;
        bool faces_side = gap.x * gap.y == 0.0 && all->area_m2 > cell_m2;
        all->node_s[node] = (float)(distance_m / speed_m_s);
        all->roundness[node] = faces_side ? TRAVEL_STRAIGHT : 1.0f;
        all->started = true;
    }
    return nearest_m * nearest_m <= 2.0 * cell_m2;
}

static void visit(search *all, int32_t cell)
{
    if (cell >= 0 && all->seen[cell] != all->fault) {
        all->seen[cell] = all->fault;
        all->stack[all->top++] = cell;
    }
}

static void start_over_fault(search *all, const mesh_locator *locator, const fault *f)
{
    const mesh *m = all->mesh;
    const shadow s = shadow_of(m, f);
    all->fault++;
    visit(all, mesh_locate(locator, f->at));
    if (all->top == 0) {
        mesh_point corners[4];
        fault_corners(f, m->coordinates, corners);
        for (int k = 0; k < 4; k++)
            visit(all, mesh_locate(locator, corners[k]));
    }
    while (all->top > 0) {
        int32_t cell = all->stack[--all->top];
        bool goes_on = start_in_cell(all, &s, cell);
        for (int k = 0; goes_on && k < 3; k++)
            visit(all, m->across[cell][k]);
    }
}

tsu_status travel_start(const mesh *m, const mesh_locator *locator, const travel_origin *origin,
                        float *node_s, float *roundness, tsu_error *err)
{
    for (int32_t n = 0; n < m->node_count; n++) {
        node_s[n] = INFINITY;
        roundness[n] = 1.0f;
    }
    search all = {.mesh = m,
                  .node_s = node_s,
                  .roundness = roundness,
                  .seen = calloc((size_t)m->cell_count, sizeof *all.seen),
                  .stack = malloc((size_t)m->cell_count * sizeof *all.stack)};
    bool ok = all.seen && all.stack;
    for (size_t k = 0; k < origin->fault_count; k++)
        if (origin->faults[k].slip_m != 0.0)
            all.area_m2 += 1e6 * origin->faults[k].length_km * origin->faults[k].width_km;
    for (size_t k = 0; ok && k < origin->fault_count; k++)
        if (origin->faults[k].slip_m != 0.0)
            start_over_fault(&all, locator, &origin->faults[k]);
    for (int32_t i = 0; !all.started && i < origin->cell_count; i++)
        for (int k = 0; k < 3; k++)
            node_s[m->cell_nodes[origin->cells[i]][k]] = 0.0f;
    free(all.seen);
    free(all.stack);
    return ok ? TSU_OK : tsu_no_memory(err);
}

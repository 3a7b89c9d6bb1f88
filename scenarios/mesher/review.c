#include "scenarios/mesher/review.h"

#include <math.h>

#include "scenarios/region/shore.h"

/* An equilateral triangle's inscribed circle has 0.29 of its edge for a radius. */
static const double SLIVER_RADIUS = 0.01;

static tsu_status check_sea(const region *r, const region_plan *plan,
                            const mesher_listener *listener, tsu_error *err)
{
    const mesh *m = r->mesh;
    int32_t lowest = 0;
    for (int32_t c = 1; c < m->cell_count; c++)
        lowest = m->bed_m[c] < m->bed_m[lowest] ? c : lowest;
    /* A dam break stands on a dry bed, and brings its own water. */
    const layer_plan *top = &plan->layers[plan->layer_count - 1];
    bool laboratory = m->coordinates == MESH_CARTESIAN;
    if (m->bed_m[lowest] < 0.0f || (laboratory && (!top->file || top->positive != SIGN_UNSTATED)))
        return TSU_OK;
    tsu_error text;
    tsu_error_set(
        &text,
        "the region has no sea: its lowest cell, at %s, is %.3g m above the datum. Elevation is "
        "positive up; if the sign is upside down, list a file of depths as {\"file\": ..., "
        "\"positive\": \"down\"}",
        mesh_describe(m, mesh_centroid(m, lowest)).text, m->bed_m[lowest]);
    if (!laboratory)
        return tsu_fail(err, TSU_INVALID, "%s", text.message);
    mesher_warn(listener, "%s", text.message);
    return TSU_OK;
}

static void check_step(const region *r, const mesher_listener *listener)
{
    const mesh *m = r->mesh;
    solver_steps steps = solver_layout_steps(r->layout);
    int32_t cell = steps.limiting_cell;
    double perimeter_m = 0.0;
    for (int k = 0; cell >= 0 && k < 3; k++) {
        mesh_point edge = mesh_offset_m(m, mesh_corner(m, cell, k), mesh_corner(m, cell, k + 1));
        perimeter_m += hypot(edge.x, edge.y);
    }
    if (cell >= 0 && 2.0 * mesh_area_m2(m, cell) / perimeter_m < SLIVER_RADIUS * perimeter_m / 3.0)
        mesher_warn(listener,
                    "a sliver at %s limits the time step to %.3g s; mesh that place again",
                    mesh_describe(m, mesh_centroid(m, cell)).text, steps.shortest_s);
}

static void check_zone(const region *r, const region_zone *zone, const mesher_listener *listener)
{
    if (!zone->resolved && zone->size_m <= REGION_RESOLVING_M &&
        zone->resolution_m > 1.5 * zone->size_m)
        mesher_warn(listener,
                    "zone \"%s\" has %g m cells but elevation data of %.0f m, so its flooding "
                    "is not resolved; add a finer grid",
                    zone->name, zone->size_m, zone->resolution_m);
    int32_t hollows = 0, sea = 0, example = -1;
    for (int32_t c = 0; c < r->mesh->cell_count; c++)
        if (r->ground[c] != REGION_LAND && region_zone_holds(r, zone, c)) {
            sea += r->ground[c] == REGION_SEA;
            hollows += r->ground[c] == REGION_HOLLOW;
            example = r->ground[c] == REGION_HOLLOW ? c : example;
        }
    if (hollows > 0.05 * sea + 10)
        mesher_warn(
            listener,
            "zone \"%s\" has %d cells below the datum that the sea cannot reach, as at "
            "%s; they start dry. If they are a harbour or a lagoon, use finer cells at its mouth",
            zone->name, hollows, mesh_describe(r->mesh, mesh_centroid(r->mesh, example)).text);
}

static void check_points(const region *r, const mesher_listener *listener)
{
    size_t count = 0;
    const forecast_point *first = NULL;
    for (size_t k = 0; k < r->points.count; k++) {
        const forecast_point *p = &r->points.items[k];
        region_placement place = region_place(r, p->at, p->kind);
        if (place.cell < 0 && count++ == 0)
            first = p;
        if (place.cell >= 0 && p->kind == POINT_BUOY && r->ground[place.cell] == REGION_HOLLOW)
            mesher_warn(listener, "buoy \"%s\" is in water cut off from the sea, which starts dry",
                        p->id);
    }
    if (first)
        mesher_warn(listener,
                    "%zu of %zu points are outside the region or far from its sea, and get no "
                    "forecast; the first is \"%s\", at %s",
                    count, r->points.count, first->id, mesh_describe(r->mesh, first->at).text);
}

tsu_status review_region(const region *r, const region_plan *plan, const mesher_listener *listener,
                         tsu_error *err)
{
    tsu_status status = check_sea(r, plan, listener, err);
    if (status != TSU_OK)
        return status;
    check_step(r, listener);
    for (size_t z = 0; z < r->zone_count; z++)
        check_zone(r, &r->zones[z], listener);
    check_points(r, listener);
    for (size_t k = 0; k < r->areas.count; k++)
        if (r->shore->stretches[k].count == 0)
            mesher_warn(listener, "area \"%s\" has no sea on this mesh, and gets no forecast",
                        r->areas.items[k].id);
    return TSU_OK;
}

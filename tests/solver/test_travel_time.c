/* Fast marching against exact rays. */
#include <stdlib.h>

#include "solver/earth.h"
#include "solver/observe/travel_time.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

typedef double exact_time(mesh_point at);

/* The worst relative error of the cells that take longer than least_s. Where the exact time is
 * NaN, ours must be too. */
static double worst_error(basin_plan plan, const fault *faults, size_t count, exact_time *exact_s,
                          double least_s)
{
    basin b = basin_create(&plan);
    const mesh *m = b.mesh;
    float *node_s = malloc((size_t)m->node_count * sizeof *node_s);
    if (!node_s)
        abort();
    mesh_locator *locator;
    travel_graph *graph;
    tsu_error err;
    assert_ok(mesh_locator_create(m, &locator, &err), &err);
    assert_ok(travel_graph_create(m, &graph, &err), &err);
    assert_ok(travel_march(graph, locator, &(travel_origin){.faults = faults, .fault_count = count},
                           node_s, &err),
              &err);
    double worst = 0.0;
    for (int32_t c = 0; c < m->cell_count; c++) {
        mesh_point at = mesh_centroid(m, c);
        double time_s = travel_time_at(m, node_s, c, at);
        assert_int_equal(!!isnan(time_s), !!isnan(exact_s(at)));
        if (exact_s(at) > least_s)
            worst = fmax(worst, fabs(time_s / exact_s(at) - 1.0));
    }
    travel_graph_destroy(graph);
    mesh_locator_destroy(locator);
    free(node_s);
    basin_destroy(&b);
    print_message("worst error %.2f %%\n", 100.0 * worst);
    return worst;
}

static const fault SPOT = {.length_km = 0.01, .width_km = 0.01, .slip_m = 1};

static double deep(mesh_point at)
{
    (void)at;
    return -4000.0;
}

static double great_circle_s(mesh_point at)
{
    return earth_distance_m(-177.0, 10.0, at.x, at.y) / sqrt(GRAVITY_M_S2 * 4000.0);
}

static void rays_follow_great_circles_across_the_date_line(void **state)
{
    (void)state;
    fault source = SPOT;
    source.at = (mesh_point){-177.0, 10.0};
    basin_plan ocean = {{150, 230, -30, 50}, 120,        120, .irregular = true,
                        .geographic = true,  .bed = deep};
    assert_between(worst_error(ocean, &source, 1, great_circle_s, 3600.0), 0.0, 0.01);
}

static double from_rectangle_s(mesh_point at)
{
    double along = at.x * 0.5 + at.y * sqrt(0.75), across = at.x * sqrt(0.75) - at.y * 0.5;
    return hypot(fmax(0.0, fabs(along) - 2e5), fmax(0.0, fabs(across) - 2.5e4)) /
           sqrt(GRAVITY_M_S2 * 4000.0);
}

static void rays_start_from_the_edge_of_the_rupture(void **state)
{
    (void)state;
    fault source = {
        .strike_deg = 30, .dip_deg = 60, .length_km = 400, .width_km = 100, .slip_m = 1};
    basin_plan ocean = {{-1.2e6, 1.2e6, -1.2e6, 1.2e6}, 130, 130, .irregular = true, .bed = deep};
    assert_between(worst_error(ocean, &source, 1, from_rectangle_s, 1800.0), 0.0, 0.01);

    static fault pieces[40 * 10];
    for (int row = 0; row < 10; row++)
        for (int column = 0; column < 40; column++) {
            fault *f = &pieces[40 * row + column];
            *f = source;
            f->at = fault_place(&source, MESH_CARTESIAN, (column - 19.5) / 40, (row - 4.5) / 10);
            f->length_km = f->width_km = 10;
        }
    assert_between(worst_error(ocean, pieces, 400, from_rectangle_s, 1800.0), 0.0, 0.01);
}

/* The speed grows as c = 100 + x / 5000 m/s. */
static double deepening(mesh_point at)
{
    return -pow(100.0 + at.x / 5000.0, 2.0) / GRAVITY_M_S2;
}

/* Rays are then arcs of circles: T = arccosh(1 + k^2 r^2 / (2 c0 c)) / k. */
static double along_arc_s(mesh_point at)
{
    const double k = 1.0 / 5000.0;
    return acosh(1.0 + k * k * (at.x * at.x + at.y * at.y) / (200.0 * (100.0 + k * at.x))) / k;
}

static void rays_bend_over_a_slope(void **state)
{
    (void)state;
    basin_plan slope = {{-2e5, 6e5, -4e5, 4e5}, 120, 120, .irregular = true, .bed = deepening};
    assert_between(worst_error(slope, &SPOT, 1, along_arc_s, 1500.0), 0.0, 0.01);
}

static double barred(mesh_point at)
{
    return at.x > 4e4 && at.x < 6e4 ? 10.0 : -4000.0;
}

static double before_the_bar_s(mesh_point at)
{
    return at.x > 4e4 ? NAN : hypot(at.x, at.y) / sqrt(GRAVITY_M_S2 * 4000.0);
}

static void no_ray_crosses_land(void **state)
{
    (void)state;
    basin_plan two_seas = {{-1e5, 1e5, -1e5, 1e5}, 40, 40, .bed = barred};
    assert_between(worst_error(two_seas, &SPOT, 1, before_the_bar_s, 200.0), 0.0, 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rays_follow_great_circles_across_the_date_line),
        cmocka_unit_test(rays_start_from_the_edge_of_the_rupture),
        cmocka_unit_test(rays_bend_over_a_slope), cmocka_unit_test(no_ray_crosses_land)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

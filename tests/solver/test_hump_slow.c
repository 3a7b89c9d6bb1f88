/* A Gaussian hump in a flat ocean, 400 km square and 4000 m deep, on 500,000 triangles. */
#include <math.h>

#include "solver/observe/gauge.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

static double ocean(mesh_point at)
{
    (void)at;
    return -4000.0;
}

static double hump(mesh_point at)
{
    return exp(-(at.x * at.x + at.y * at.y) / (20e3 * 20e3));
}

/* Linear theory, by the Hankel transform of the hump, gives a crest of 0.1395 m at 100 km. */
static void the_crest_100_km_east_is_that_of_theory(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = {-200e3, 200e3, -200e3, 200e3},
                                         .columns = 500,
                                         .rows = 500,
                                         .bed = ocean,
                                         .surface = hump});
    gauge *east = NULL;
    tsu_error err;
    assert_ok(gauge_create(&(gauge_setup){5.0, 600.0, 0.01, 0.01}, &east, &err), &err);
    mesh_point at = {100e3, 0.0};
    solver_probe probe = gauge_probe(east, basin_cell_near(&b, at), at);
    b.setup.probes = &probe;
    b.setup.probe_count = 1;
    basin_run(&b, 600.0);

    gauge_summary seen = gauge_summarise(east);
    print_message("crest %.5f m at %.1f s\n", seen.first_peak_m, seen.first_peak_s);
    assert_near(seen.first_peak_m, 0.1395, 0.01 * 0.1395);
    assert_near(solver_read_cell(b.solver, FIELD_MAX_HEIGHT_M, probe.cell), 0.1395, 0.01 * 0.1395);
    /* The cell's centroid is within 600 m, or 3 s, of the gauge. */
    assert_near(solver_read_cell(b.solver, FIELD_ARRIVAL_S, probe.cell), seen.arrival_s, 3.0);
    gauge_destroy(east);
    basin_destroy(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_crest_100_km_east_is_that_of_theory)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

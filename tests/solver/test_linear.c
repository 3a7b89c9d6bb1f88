/* The linear engine, against theory. */
#include <math.h>
#include <stdlib.h>

#include "solver/earth.h"
#include "solver/linear/linear.h"
#include "solver/source/quake.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

static const double DEPTH_M = 4000.0, RADIUS_M = 20e3;
static const mesh_point EAST = {100e3, 0.0};

static double ocean(mesh_point at)
{
    (void)at;
    return -DEPTH_M;
}

static double islands(mesh_point at)
{
    return -1500.0 + 2000.0 * sin(at.x / 17e3) * cos(at.y / 23e3);
}

static double hump(mesh_point at)
{
    return exp(-(at.x * at.x + at.y * at.y) / (RADIUS_M * RADIUS_M));
}

/* The hump's wave, by its Hankel transform. */
static double exact_m(double r_m, double time_s)
{
    const double dk = 1e-3 / RADIUS_M, speed = sqrt(GRAVITY_M_S2 * DEPTH_M);
    double sum = 0.0;
    for (int i = 0; i < 12000; i++) {
        double k = (i + 0.5) * dk, kr = k * RADIUS_M;
        sum +=
            0.5 * RADIUS_M * kr * exp(-0.25 * kr * kr) * j0(k * r_m) * cos(speed * k * time_s) * dk;
    }
    return sum;
}

typedef struct {
    basin b;
    linear_sea *sea;
    linear_setup setup;
} pool;

static pool fill(int columns, surface_function *bed, surface_function *surface, bool open,
                 double share)
{
    pool p = {.b = basin_create(&(basin_plan){.bounds = {-200e3, 200e3, -200e3, 200e3},
                                              .columns = columns,
                                              .rows = columns,
                                              .irregular = bed != ocean,
                                              .bed = bed,
                                              .surface = surface})};
    float *depth_m = calloc((size_t)p.b.mesh->cell_count, sizeof *depth_m);
    assert_non_null(depth_m);
    for (int32_t c = 0; c < p.b.mesh->cell_count; c++)
        depth_m[c] = -p.b.mesh->bed_m[c];
    const linear_sea_setup setup = {depth_m, {open, open, open, open}, share, 0};
    assert_int_equal(linear_sea_create(p.b.mesh, &setup, &p.sea, NULL), TSU_OK);
    free(depth_m);
    p.setup = (linear_setup){.members = 1, .threads = 1, .surface_m = p.b.setup.surface_m};
    return p;
}

static void drain(pool *p)
{
    linear_sea_destroy(p->sea);
    basin_destroy(&p->b);
}

static linear_run *run(const pool *p, double until_s)
{
    linear_run *r;
    tsu_error err;
    assert_ok(linear_create(p->sea, &p->setup, &r, &err), &err);
    while (linear_time_s(r) < until_s)
        linear_step(r, until_s);
    return r;
}

static double largest_m(const pool *p, const linear_run *r, linear_field field)
{
    double most_m = 0.0;
    for (int32_t c = 0; c < p->b.mesh->cell_count; c++) {
        float value;
        linear_read_cell(r, field, c, &value);
        assert_true(isfinite(value) == (p->b.mesh->bed_m[c] < 0.0f));
        most_m = fmax(most_m, fabs((double)value));
    }
    return most_m;
}

static double error_m(int columns)
{
    pool p = fill(columns, ocean, hump, false, 1.0);
    linear_run *r = run(&p, 450.0);
    double sum = 0.0;
    for (int k = 0; k < 20; k++) {
        int32_t cell = basin_cell_near(&p.b, (mesh_point){50e3 + 3e3 * k, 1e3 * k});
        mesh_point at = mesh_centroid(p.b.mesh, cell);
        float surface_m;
        linear_read_cell(r, LINEAR_SURFACE_M, cell, &surface_m);
        sum += fabs(surface_m - exact_m(hypot(at.x, at.y), 450.0));
    }
    linear_destroy(r);
    drain(&p);
    return sum / 20.0;
}

static void the_hump_converges_at_second_order(void **state)
{
    (void)state;
    double coarse_m = error_m(100), fine_m = error_m(200);
    print_message("errors %.2e and %.2e m\n", coarse_m, fine_m);
    assert_between(log2(coarse_m / fine_m), 1.8, 2.3);
    assert_between(fine_m, 0.0, 0.002);
}

static void still_water_stays_still(void **state)
{
    (void)state;
    pool p = fill(50, islands, NULL, true, 0.0);
    linear_run *r = run(&p, 1e4);
    assert_true(largest_m(&p, r, LINEAR_MAX_HEIGHT_M) == 0.0);
    linear_destroy(r);
    drain(&p);
}

static void waves_leave_by_open_borders_and_stay_within_walls(void **state)
{
    (void)state;
    for (int open = 0; open < 2; open++) {
        pool p = fill(80, ocean, hump, open, 1.0);
        linear_run *r = run(&p, 4000.0);
        assert_between(largest_m(&p, r, LINEAR_SURFACE_M), open ? 0.0 : 0.08, open ? 0.004 : 1.0);
        linear_destroy(r);
        drain(&p);
    }
}

static double ridge(mesh_point at)
{
    return exp(-pow((at.x - 120e3) / 20e3, 2));
}

/* Half of the ridge meets the east side squarely, and stands there at 2 / (1 + share) of itself. */
static void a_shore_takes_its_share_of_a_wave(void **state)
{
    (void)state;
    pool p = fill(160, ocean, ridge, false, 1.0);
    float *depth_m = calloc((size_t)p.b.mesh->cell_count, sizeof *depth_m), highest_m;
    assert_non_null(depth_m);
    int32_t east = 0;
    for (int32_t c = 0; c < p.b.mesh->cell_count; c++) {
        const mesh_point at = mesh_centroid(p.b.mesh, c), best = mesh_centroid(p.b.mesh, east);
        east = at.x - fabs(at.y) > best.x - fabs(best.y) ? c : east;
        depth_m[c] = -p.b.mesh->bed_m[c];
    }
    linear_sea_destroy(p.sea);
    assert_int_equal(
        linear_sea_create(p.b.mesh, &(linear_sea_setup){depth_m, {0}, 1.0, 0.3}, &p.sea, NULL),
        TSU_OK);
    linear_run *r = run(&p, 600.0);
    linear_read_cell(r, LINEAR_MAX_HEIGHT_M, east, &highest_m);
    assert_near(highest_m, 1.0 / 1.3, 0.02);
    linear_destroy(r);
    free(depth_m);
    drain(&p);
}

static void the_long_step_is_stable_among_islands(void **state)
{
    (void)state;
    pool p = fill(50, islands, hump, false, 0.0), exact = fill(50, islands, hump, false, 1.0);
    assert_true(linear_sea_step_s(p.sea) > linear_sea_step_s(exact.sea));
    linear_run *r = run(&p, 1e4 * linear_sea_step_s(p.sea));
    assert_between(largest_m(&p, r, LINEAR_MAX_HEIGHT_M), 0.5, 2.0);
    linear_destroy(r);
    drain(&p);
    drain(&exact);
}

static bed_motion *quake(const pool *p, double slip_m, double rise_s)
{
    mesh_locator *locator;
    bed_motion *motion;
    const fault f = {FAULT_CENTROID, {0, 0}, 20, 0, 20, 90, 80, 40, slip_m, 0, rise_s};
    assert_int_equal(mesh_locator_create(p->b.mesh, &locator, NULL), TSU_OK);
    assert_int_equal(quake_create(p->b.mesh, locator,
                                  &(quake_setup){.faults = &f, .fault_count = 1, .threads = 1},
                                  &motion, &(quake_report){0}, NULL),
                     TSU_OK);
    mesh_locator_destroy(locator);
    return motion;
}

static void a_moving_bed_makes_the_flood_solvers_wave(void **state)
{
    (void)state;
    pool p = fill(160, ocean, NULL, false, 1.0);
    p.setup.motions[0] = p.b.setup.motion = quake(&p, 2.0, 120.0);
    linear_run *r = run(&p, 800.0);
    basin_run(&p.b, 800.0);
    int32_t cell = basin_cell_near(&p.b, EAST);
    float peak_m;
    linear_read_cell(r, LINEAR_MAX_HEIGHT_M, cell, &peak_m);
    assert_near(peak_m / solver_read_cell(p.b.solver, FIELD_MAX_HEIGHT_M, cell), 1.0, 0.03);
    linear_destroy(r);
    bed_motion_destroy(p.setup.motions[0]);
    drain(&p);
}

static void members_keep_apart_on_any_threads_and_instruction_set(void **state)
{
    (void)state;
    pool p = fill(70, islands, NULL, true, 0.0);
    for (int m = 0; m < LINEAR_MEMBERS; m++)
        p.setup.motions[m] = quake(&p, 1.0 + m, 0.0);
    linear_run *alone = run(&p, 1500.0);
    p.setup.members = LINEAR_MEMBERS;
    for (p.setup.isa = SOLVER_ISA_BASELINE; solver_isa_available(p.setup.isa); p.setup.isa++) {
        p.setup.threads = 1;
        linear_run *one = run(&p, 1500.0);
        p.setup.threads = 3;
        linear_run *three = run(&p, 1500.0);
        for (int32_t c = 0; c < p.b.mesh->cell_count; c += 7) {
            float first_m, a[LINEAR_MEMBERS], b[LINEAR_MEMBERS];
            linear_read_cell(alone, LINEAR_MAX_HEIGHT_M, c, &first_m);
            linear_read_cell(one, LINEAR_MAX_HEIGHT_M, c, a);
            linear_read_cell(three, LINEAR_MAX_HEIGHT_M, c, b);
            assert_memory_equal(a, b, sizeof a);
            for (int m = 0; m < LINEAR_MEMBERS && !isnan(first_m); m++)
                assert_near(a[m] / (1.0 + m), first_m, 2e-4);
        }
        linear_destroy(one);
        linear_destroy(three);
    }
    linear_destroy(alone);
    for (int m = 0; m < LINEAR_MEMBERS; m++)
        bed_motion_destroy(p.setup.motions[m]);
    drain(&p);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hump_converges_at_second_order),
        cmocka_unit_test(still_water_stays_still),
        cmocka_unit_test(waves_leave_by_open_borders_and_stay_within_walls),
        cmocka_unit_test(a_shore_takes_its_share_of_a_wave),
        cmocka_unit_test(the_long_step_is_stable_among_islands),
        cmocka_unit_test(a_moving_bed_makes_the_flood_solvers_wave),
        cmocka_unit_test(members_keep_apart_on_any_threads_and_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

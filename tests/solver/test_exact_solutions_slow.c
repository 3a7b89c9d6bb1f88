/* The forecast scheme against exact solutions with shocks and moving shores, on irregular meshes.
 */
#include <math.h>
#include <stdlib.h>

#include "solver/earth.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

static const double g = GRAVITY_M_S2;

/* The mean error in depth, over the mean depth. */
static double depth_error(basin_plan plan, double time_s, surface_function *exact_depth)
{
    basin b = basin_create(&plan);
    basin_run(&b, time_s);
    double error = 0.0, volume = 0.0;
    for (int32_t c = 0; c < b.mesh->cell_count; c++) {
        double exact = exact_depth(mesh_centroid(b.mesh, c)), area = mesh_area_m2(b.mesh, c);
        error += area * fabs(solver_read_cell(b.solver, FIELD_DEPTH_M, c) - exact);
        volume += area * exact;
    }
    basin_destroy(&b);
    return error / volume;
}

/* Over two halvings of the cells. */
static void assert_converges(basin_plan plan, double time_s, surface_function *exact_depth,
                             double least_order, double most_error)
{
    double coarse = depth_error(plan, time_s, exact_depth);
    plan.columns *= 4;
    plan.rows *= 4;
    double fine = depth_error(plan, time_s, exact_depth), order = 0.5 * log2(coarse / fine);
    print_message("error %.3g, then %.3g: order %.2f\n", coarse, fine, order);
    assert_between(order, least_order, 3.0);
    assert_between(fine, 0.0, most_error);
}

/* A dam at x = 0 holds 4 m of water, and breaks at t = 0. */
static const double UPSTREAM_M = 4.0, DOWNSTREAM_M = 0.5, DAM_TIME_S = 6.0;
static const basin_plan channel = {
    .bounds = {-100, 100, 0, 8}, .columns = 100, .rows = 4, .irregular = true};

static double dry_dam(mesh_point at)
{
    return at.x < 0.0 ? UPSTREAM_M : 0.0;
}

static double wet_dam(mesh_point at)
{
    return at.x < 0.0 ? UPSTREAM_M : DOWNSTREAM_M;
}

/* Ritter (1892). */
static double ritter_depth(mesh_point at)
{
    double c0 = sqrt(g * UPSTREAM_M), c = fmin(c0, fmax(0.0, (2.0 * c0 - at.x / DAM_TIME_S) / 3.0));
    return c * c / g;
}

/* Stoker (1957): Ritter's fan, then a plateau whose speed suits both the fan and the bore. */
static double stoker_depth(mesh_point at)
{
    double low = DOWNSTREAM_M, high = UPSTREAM_M, h = 0.0, u = 0.0;
    for (int i = 0; i < 50; i++) {
        h = 0.5 * (low + high);
        u = 2.0 * (sqrt(g * UPSTREAM_M) - sqrt(g * h));
        double bore_u =
            (h - DOWNSTREAM_M) * sqrt(0.5 * g * (h + DOWNSTREAM_M) / (h * DOWNSTREAM_M));
        *(bore_u < u ? &low : &high) = h;
    }
    double bore_x = DAM_TIME_S * h * u / (h - DOWNSTREAM_M);
    return at.x > bore_x ? DOWNSTREAM_M : fmax(h, ritter_depth(at));
}

/* At a jump or a kink that starts as one, no scheme does better than first order in the mean. */
static void a_dam_break_onto_dry_land_converges_to_ritter(void **state)
{
    (void)state;
    basin_plan plan = channel;
    plan.surface = dry_dam;
    assert_converges(plan, DAM_TIME_S, ritter_depth, 0.8, 0.005);
}

static void a_dam_break_into_water_converges_to_stoker(void **state)
{
    (void)state;
    basin_plan plan = channel;
    plan.surface = wet_dam;
    assert_converges(plan, DAM_TIME_S, stoker_depth, 0.8, 0.005);
}

/* Thacker (1981): a plane surface circles a paraboloid of depth D and radius R, a distance S off
 * its centre, once in 2 pi / omega with omega = sqrt(2 g D) / R. */
static const double D = 10.0, R = 1000.0, S = 300.0;

static double bowl(mesh_point at)
{
    return D * ((at.x * at.x + at.y * at.y) / (R * R) - 1.0);
}

static double tilted(mesh_point at)
{
    return S * D / (R * R) * (2.0 * at.x - S);
}

static double circling(mesh_point at)
{
    (void)at;
    return S * sqrt(2.0 * g * D) / R;
}

static double thacker_depth(mesh_point at)
{
    return fmax(0.0, tilted(at) - bowl(at));
}

/* The shore is first order and the rest second, so the whole lies between. */
static void a_bowl_converges_to_thacker(void **state)
{
    (void)state;
    basin_plan plan = {.bounds = {-1500, 1500, -1500, 1500},
                       .columns = 30,
                       .rows = 30,
                       .irregular = true,
                       .bed = bowl,
                       .surface = tilted,
                       .v = circling};
    double period_s = 2.0 * M_PI * R / sqrt(2.0 * g * D);
    assert_converges(plan, period_s, thacker_depth, 1.2, 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dam_break_onto_dry_land_converges_to_ritter),
        cmocka_unit_test(a_dam_break_into_water_converges_to_stoker),
        cmocka_unit_test(a_bowl_converges_to_thacker),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Bed motion from faults, against direct sums and theory. */
#include <malloc.h>
#include <stdlib.h>

#include "solver/earth.h"
#include "solver/source/okada.h"
#include "solver/source/quake.h"
#include "solver/source/sea_floor.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

typedef struct {
    basin basin;
    mesh_locator *locator;
    size_t cells;
} seabed;

static seabed seabed_create(double half_m, int side, surface_function *bed)
{
    seabed s = {.basin = basin_create(&(basin_plan){.bounds = {-half_m, half_m, -half_m, half_m},
                                                    .columns = side,
                                                    .rows = side,
                                                    .bed = bed})};
    s.cells = (size_t)s.basin.mesh->cell_count;
    tsu_error err;
    assert_ok(mesh_locator_create(s.basin.mesh, &s.locator, &err), &err);
    return s;
}

static void seabed_destroy(seabed *s)
{
    mesh_locator_destroy(s->locator);
    basin_destroy(&s->basin);
}

static bed_motion *motion_of(const seabed *s, quake_setup setup)
{
    bed_motion *motion;
    quake_report report;
    tsu_error err;
    setup.threads = setup.threads ? setup.threads : 1;
    assert_ok(quake_create(s->basin.mesh, s->locator, &setup, &motion, &report, &err), &err);
    return motion;
}

/* Of every cell; the caller frees it. */
static float *uplift_at(const seabed *s, quake_setup setup, double time_s)
{
    bed_motion *motion = motion_of(s, setup);
    float *up_m = calloc(2 * s->cells, sizeof *up_m);
    if (!up_m)
        abort();
    motion->displace(motion, time_s, up_m + s->cells);
    for (int32_t i = 0; i < motion->count; i++)
        up_m[motion->cells[i]] = up_m[s->cells + (size_t)i];
    bed_motion_destroy(motion);
    return up_m;
}

/* The mean over a cell, from 16 places, of the exact east and up motion under every fault. */
static mesh_point direct_sum(const mesh *m, int32_t cell, const fault *faults, size_t count,
                             double time_s)
{
    const mesh_point corners[] = {mesh_corner(m, cell, 0), mesh_corner(m, cell, 1),
                                  mesh_corner(m, cell, 2)};
    mesh_point sum = {0.0, 0.0};
    for (const fault *f = faults; f < faults + count; f++) {
        double s = sin(RADIANS_PER_DEGREE * f->strike_deg),
               c = cos(RADIANS_PER_DEGREE * f->strike_deg);
        double dip = RADIANS_PER_DEGREE * f->dip_deg, rake = RADIANS_PER_DEGREE * f->rake_deg;
        double slip_m = f->slip_m * fmax(0.0, fmin(1.0, (time_s - f->start_s) / f->rise_s));
        okada_places at;
        for (int i = 0; i < OKADA_LANES; i++) {
            mesh_point p = triangle_part(corners, 4, i);
            at.x[i] = (float)(1e-3 * ((p.x - f->at.x) * s + (p.y - f->at.y) * c));
            at.y[i] = (float)(1e-3 * ((p.y - f->at.y) * s - (p.x - f->at.x) * c));
        }
        okada_motion u;
        okada_rectangle(&(okada_fault){f->length_km, f->width_km, f->depth_km, sin(dip), cos(dip),
                                       slip_m * cos(rake), slip_m * sin(rake), 0.0},
                        &at, &u);
        for (int i = 0; i < OKADA_LANES; i++)
            sum = (mesh_point){sum.x + (s * u.x[i] - c * u.y[i]) / OKADA_LANES,
                               sum.y + u.z[i] / OKADA_LANES};
    }
    return sum;
}

static const fault THRUST = {.depth_km = 18,
                             .strike_deg = 25,
                             .dip_deg = 15,
                             .rake_deg = 80,
                             .length_km = 240,
                             .width_km = 100,
                             .slip_m = 10};

/* THRUST in pieces that slip unevenly, one after another from its centre. Caller frees them. */
static fault *cut_thrust(int columns, int rows)
{
    fault *faults = calloc((size_t)columns * (size_t)rows, sizeof *faults);
    if (!faults)
        abort();
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            double along = (column + 0.5) / columns - 0.5, down = (row + 0.5) / rows - 0.5;
            fault *f = &faults[row * columns + column];
            *f = THRUST;
            f->at = fault_place(&THRUST, MESH_CARTESIAN, along, down);
            f->depth_km += down * (fault_bottom_km(&THRUST) - fault_top_km(&THRUST));
            f->length_km /= columns;
            f->width_km /= rows;
            f->slip_m *= 1.0 + sin(9.0 * along) * cos(5.0 * down);
            f->start_s = hypot(along * THRUST.length_km, down * THRUST.width_km) / 2.5;
            f->rise_s = 20.0;
        }
    return faults;
}

static double deep(mesh_point at)
{
    (void)at;
    return -4000.0;
}

/* Of every stride-th cell, as a share of the largest uplift. */
static double worst_error(const seabed *s, const fault *faults, size_t count, double time_s,
                          int stride)
{
    float *up_m = uplift_at(s, (quake_setup){.faults = faults, .fault_count = count}, time_s);
    double worst_m = 0.0, peak_m = 0.0;
    for (int32_t c = 0; c < s->basin.mesh->cell_count; c += stride) {
        double exact_m = direct_sum(s->basin.mesh, c, faults, count, time_s).y;
        assert_true(isfinite(up_m[c]));
        worst_m = fmax(worst_m, fabs(up_m[c] - exact_m));
        peak_m = fmax(peak_m, fabs(exact_m));
    }
    free(up_m);
    print_message("%zu faults at %g s: %.2f %% of %.2f m\n", count, time_s,
                  100.0 * worst_m / peak_m, peak_m);
    return worst_m / peak_m;
}

static void tiles_agree_with_the_direct_sum(void **state)
{
    (void)state;
    seabed s = seabed_create(2e5, 32, deep);
    fault *few = cut_thrust(10, 5), *many = cut_thrust(125, 64);
    assert_between(worst_error(&s, few, 50, INFINITY, 1), 0.0, 0.01);
    assert_between(worst_error(&s, many, 8000, INFINITY, 31), 0.0, 0.01);
    /* Between frames, the corners of each subfault's ramp are cut as well. */
    assert_between(worst_error(&s, few, 50, 40.0, 3), 0.0, 0.04);
    free(few);
    free(many);
    seabed_destroy(&s);
}

static void the_far_field_fades_and_leaves_the_rest_asleep(void **state)
{
    (void)state;
    seabed s = seabed_create(2e6, 80, deep);
    bed_motion *motion = motion_of(&s, (quake_setup){.faults = &THRUST, .fault_count = 1});
    assert_between(motion->count, 100, 0.3 * (double)s.cells);
    bed_motion_destroy(motion);
    float *up_m = uplift_at(&s, (quake_setup){.faults = &THRUST, .fault_count = 1}, 0.0);
    for (int32_t c = 0; c < s.basin.mesh->cell_count; c++) {
        mesh_point at = mesh_centroid(s.basin.mesh, c);
        if (hypot(at.x, at.y) > 3e5) /* what is lost is under a thousandth of the slip */
            assert_near(up_m[c], direct_sum(s.basin.mesh, c, &THRUST, 1, INFINITY).y, 0.01);
    }
    free(up_m);
    seabed_destroy(&s);
}

static void threads_do_not_change_a_bit(void **state)
{
    (void)state;
    seabed s = seabed_create(2e5, 32, deep);
    fault *faults = cut_thrust(20, 10);
    float *one = uplift_at(&s, (quake_setup){faults, 200, true, true, 1}, 37.0);
    float *three = uplift_at(&s, (quake_setup){faults, 200, true, true, 3}, 37.0);
    assert_memory_equal(one, three, s.cells * sizeof *one);
    free(one);
    free(three);
    free(faults);
    seabed_destroy(&s);
}

static void few_faults_keep_their_exact_times(void **state)
{
    (void)state;
    seabed s = seabed_create(2e5, 16, deep);
    fault faults[] = {THRUST, THRUST, THRUST};
    faults[1].start_s = 10.0;
    faults[1].rise_s = 40.0;
    faults[2].start_s = 600.0;
    const int32_t cell = basin_cell_near(&s.basin, (mesh_point){-3e4, 1e4});
    const double times_s[] = {0.0, 10.0, 20.0, 599.0, 600.0}, slips[] = {1.0, 1.0, 1.25, 2.0, 3.0};
    const double once_m = direct_sum(s.basin.mesh, cell, &THRUST, 1, INFINITY).y;
    for (int k = 0; k < 5; k++) {
        float *up_m = uplift_at(&s, (quake_setup){.faults = faults, .fault_count = 3}, times_s[k]);
        assert_near(up_m[cell] / once_m, slips[k], 0.01);
        free(up_m);
    }
    seabed_destroy(&s);
}

static double rising_east(mesh_point at)
{
    return -4000.0 + 0.1 * at.x;
}

/* A metre of motion into a slope of 0.1 lifts the sea by 0.1 m more; on a flat bed, by nothing. */
static void a_slope_that_moves_sideways_lifts_the_sea(void **state)
{
    (void)state;
    const fault eastward = {.depth_km = 8,
                            .strike_deg = 90,
                            .dip_deg = 90,
                            .length_km = 100,
                            .width_km = 15,
                            .slip_m = 3};
    surface_function *beds[] = {deep, rising_east};
    for (int k = 0; k < 2; k++) {
        seabed s = seabed_create(3e4, 30, beds[k]);
        float *without = uplift_at(&s, (quake_setup){&eastward, 1, false, false, 1}, 0.0);
        float *with = uplift_at(&s, (quake_setup){&eastward, 1, true, false, 1}, 0.0);
        int32_t cell = basin_cell_near(&s.basin, (mesh_point){0.0, -5e3});
        double east_m = direct_sum(s.basin.mesh, cell, &eastward, 1, INFINITY).x;
        assert_near(east_m, 1.0, 0.1);
        assert_near(with[cell] - without[cell], -0.1 * k * east_m, 0.001);
        free(without);
        free(with);
        seabed_destroy(&s);
    }
}

/* The size of the mode of wavenumber k eastward. */
static double mode_m(const seabed *s, const float *up_m, double k_per_m)
{
    double even = 0.0, odd = 0.0;
    for (int32_t c = 0; c < s->basin.mesh->cell_count; c++) {
        even += up_m[c] * cos(k_per_m * mesh_centroid(s->basin.mesh, c).x);
        odd += up_m[c] * sin(k_per_m * mesh_centroid(s->basin.mesh, c).x);
    }
    return hypot(even, odd);
}

static void deep_water_passes_one_over_cosh_kh(void **state)
{
    (void)state;
    const fault small = {
        .depth_km = 4, .dip_deg = 45, .rake_deg = 90, .length_km = 30, .width_km = 8, .slip_m = 3};
    seabed s = seabed_create(5e4, 70, deep);
    float *bed_m = uplift_at(&s, (quake_setup){&small, 1, false, false, 1}, 0.0);
    float *sea_m = uplift_at(&s, (quake_setup){&small, 1, false, true, 1}, 0.0);
    for (int halves = 1; halves <= 4; halves++) {
        double kh = 0.5 * halves;
        assert_near(mode_m(&s, sea_m, kh / 4000.0) / mode_m(&s, bed_m, kh / 4000.0), 1.0 / cosh(kh),
                    0.03);
    }
    free(bed_m);
    free(sea_m);
    seabed_destroy(&s);
}

static size_t heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void eight_thousand_subfaults_keep_no_more_than_one(void **state)
{
    (void)state;
    if (heap_bytes() == 0) /* a sanitizer has replaced the allocator */
        skip();
    seabed s = seabed_create(2e5, 100, deep);
    fault *faults = cut_thrust(125, 64);
    for (int k = 0; k < 8000; k++)
        faults[k].slip_m *= k % 5 == 0;
    size_t before = heap_bytes();
    bed_motion *motion = motion_of(&s, (quake_setup){faults, 8000, true, true, 1});
    assert_between((double)(heap_bytes() - before) / (double)s.cells, 8.0, 26.0);
    bed_motion_destroy(motion);
    free(faults);
    seabed_destroy(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiles_agree_with_the_direct_sum),
        cmocka_unit_test(the_far_field_fades_and_leaves_the_rest_asleep),
        cmocka_unit_test(threads_do_not_change_a_bit),
        cmocka_unit_test(few_faults_keep_their_exact_times),
        cmocka_unit_test(a_slope_that_moves_sideways_lifts_the_sea),
        cmocka_unit_test(deep_water_passes_one_over_cosh_kh),
        cmocka_unit_test(eight_thousand_subfaults_keep_no_more_than_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

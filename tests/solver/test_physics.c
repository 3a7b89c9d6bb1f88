/* Each force, boundary and kind of bed motion, against what theory says of it alone. */
#include <math.h>
#include <stdlib.h>

#include "solver/earth.h"
#include "solver/observe/gauge.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

static const double g = GRAVITY_M_S2;

#define CONSTANT(name, value)                                                                      \
    static double name(mesh_point at)                                                              \
    {                                                                                              \
        (void)at;                                                                                  \
        return value;                                                                              \
    }
CONSTANT(ten_metres_deep, -10.0)
CONSTANT(one_metre_a_second, 1.0)

static double field_near(const basin *b, solver_field field, double x, double y)
{
    return solver_read_cell(b->solver, field, basin_cell_near(b, (mesh_point){x, y}));
}

/* An even current, read in the middle before any news from the walls can get there. */
static void a_current_turns_at_the_inertial_rate(void **state)
{
    (void)state;
    for (int hemisphere = -1; hemisphere <= 1; hemisphere += 2) {
        double latitude = 30.0 * hemisphere, time_s = 20000.0;
        basin b = basin_create(&(basin_plan){.bounds = {175, 185, latitude - 4, latitude + 4},
                                             .columns = 60,
                                             .rows = 60,
                                             .geographic = true,
                                             .bed = ten_metres_deep,
                                             .u = one_metre_a_second});
        basin_run(&b, time_s);
        double turned = 2.0 * EARTH_ROTATION_RAD_S * sin(RADIANS_PER_DEGREE * latitude) * time_s;
        assert_near(field_near(&b, FIELD_U_M_S, 180.0, latitude), cos(turned), 0.01);
        assert_near(field_near(&b, FIELD_V_M_S, 180.0, latitude), -sin(turned), 0.01);
        basin_destroy(&b);
    }
}

/* du/dt = -g n^2 u^2 / H^(4/3), so 1 / u grows in a straight line. */
static void a_current_slows_by_mannings_law(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = {-60e3, 60e3, 0, 1e3},
                                         .columns = 240,
                                         .rows = 2,
                                         .bed = ten_metres_deep,
                                         .u = one_metre_a_second});
    b.setup.manning = 0.03;
    basin_run(&b, 3000.0);
    double expected = 1.0 / (1.0 + g * 0.03 * 0.03 * 3000.0 / pow(10.0, 4.0 / 3.0));
    assert_near(field_near(&b, FIELD_U_M_S, 0.0, 500.0), expected, 0.005 * expected);
    basin_destroy(&b);
}

CONSTANT(a_tenth_of_a_metre_a_second, 0.1)

/* The same law where the Froude number is 0.01, which is the lean kernel's water. */
static void a_gentle_current_slows_by_it_too(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = {-120e3, 120e3, 0, 2e3},
                                         .columns = 240,
                                         .rows = 2,
                                         .bed = ten_metres_deep,
                                         .u = a_tenth_of_a_metre_a_second});
    b.setup.manning = 0.03;
    basin_run(&b, 9000.0);
    double expected = 1.0 / (10.0 + g * 0.03 * 0.03 * 9000.0 / pow(10.0, 4.0 / 3.0));
    assert_near(field_near(&b, FIELD_U_M_S, 0.0, 500.0), expected, 0.005 * expected);
    basin_destroy(&b);
}

static double polar_hump(mesh_point at)
{
    return 0.1 * exp(-pow(earth_distance_m(at.x, at.y, 180.0, 60.0) / 60e3, 2));
}

CONSTANT(ocean, -4000.0)

/* At 60 degrees a degree of longitude is half one of latitude; the wave must not know. */
static void a_wave_spreads_in_a_circle_on_the_sphere(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = {170, 190, 55, 65},
                                         .columns = 130,
                                         .rows = 130,
                                         .geographic = true,
                                         .bed = ocean,
                                         .surface = polar_hump});
    basin_run(&b, 2200.0);
    float *arrival = basin_read(&b, FIELD_ARRIVAL_S);
    double earliest = INFINITY, latest = -INFINITY;
    for (int32_t c = 0; c < b.mesh->cell_count; c++) {
        mesh_point at = mesh_centroid(b.mesh, c);
        double distance_m = earth_distance_m(at.x, at.y, 180.0, 60.0);
        if (fabs(distance_m - 300e3) > 5e3)
            continue;
        assert_false(isnan(arrival[c]));
        earliest = fmin(earliest, arrival[c] - distance_m / sqrt(g * 4000.0));
        latest = fmax(latest, arrival[c] - distance_m / sqrt(g * 4000.0));
    }
    assert_between(latest - earliest, 0.0, 0.015 * 300e3 / sqrt(g * 4000.0));
    free(arrival);
    basin_destroy(&b);
}

static const basin_plan flume = {.bounds = {0, 4000, 0, 60},
                                 .columns = 200,
                                 .rows = 3,
                                 .irregular = true,
                                 .bed = ten_metres_deep};

static double ridge(mesh_point at)
{
    return 0.02 * exp(-pow((at.x - 2000.0) / 200.0, 2));
}

static double energy_j(const basin *b)
{
    solver_totals sum = solver_sum(b->solver);
    return sum.kinetic_j + sum.potential_j;
}

/* The ridge parts into two waves of half its height. The wall doubles one; both leave eastwards. */
static void a_wall_reflects_and_the_open_sea_absorbs(void **state)
{
    (void)state;
    basin_plan plan = flume;
    plan.surface = ridge;
    basin b = basin_create(&plan);
    b.setup.flood_threshold_m = b.setup.arrival_threshold_m = 0.001;
    b.setup.boundaries[mesh_find_boundary(b.mesh, "east")].type = BOUNDARY_OPEN;
    basin_start(&b);
    double first_j = energy_j(&b);
    basin_run(&b, 400.0);
    assert_near(field_near(&b, FIELD_MAX_HEIGHT_M, 0.0, 30.0), 0.02, 0.0004);
    assert_near(field_near(&b, FIELD_MAX_HEIGHT_M, 4000.0, 30.0), 0.01, 0.0002);
    assert_near(energy_j(&b) / first_j, 0.5, 0.01);
    assert_near(solver_sum(b.solver).wave_energy_j / first_j, 0.5, 0.01);
    basin_run(&b, 800.0);
    assert_between(energy_j(&b) / first_j, 0.0, 1e-4);
    basin_destroy(&b);
}

/* A pulse goes in from the west, comes back from the east wall, and finds the west open. */
static void a_level_boundary_sends_its_wave_and_then_opens(void **state)
{
    (void)state;
    enum { ROWS = 61 };
    double time_s[ROWS], level_m[ROWS];
    for (int row = 0; row < ROWS; row++) {
        time_s[row] = 2.0 * row;
        level_m[row] = 0.02 * pow(sin(M_PI * row / (ROWS - 1)), 2);
    }
    basin b = basin_create(&flume);
    b.setup.boundaries[mesh_find_boundary(b.mesh, "west")] =
        (boundary_condition){BOUNDARY_LEVEL, ROWS, time_s, level_m, BOUNDARY_OPEN};
    gauge *middle = NULL;
    tsu_error err;
    assert_ok(gauge_create(&(gauge_setup){1.0, 1100.0, 0.01, 0.01}, &middle, &err), &err);
    solver_probe probe =
        gauge_probe(middle, basin_cell_near(&b, (mesh_point){2000, 30}), (mesh_point){2000, 30});
    b.setup.probes = &probe;
    b.setup.probe_count = 1;
    for (scheme_time time = TIME_HANCOCK; time <= TIME_SSP_RK34; time += TIME_SSP_RK34) {
        b.setup.scheme.time = time;
        basin_start(&b);
        basin_run(&b, 350.0);
        double sent_j = energy_j(&b);
        assert_near(solver_sum(b.solver).wave_energy_j / sent_j, 1.0, 0.01);
        basin_run(&b, 1100.0);
        assert_between(energy_j(&b) / sent_j, 0.0, 1e-3);
        b.setup.probe_count = 0;
    }
    gauge_summary seen = gauge_summarise(middle);
    double travel_s = 2000.0 / sqrt(g * 10.0);
    assert_near(seen.first_peak_m, 0.02, 0.0004);
    assert_near(seen.first_peak_s, 60.0 + travel_s, 2.0);
    assert_near(seen.arrival_s, 30.0 + travel_s, 2.0);
    gauge_destroy(middle);
    basin_destroy(&b);
}

/* Every cell moves by shape(place), at an even rate until end_s. */
typedef struct {
    bed_motion motion;
    const mesh *m;
    surface_function *shape;
    int32_t *cells;
} ramp;

static void ramp_displace(bed_motion *self, double time_s, float *up_m)
{
    const ramp *r = (const ramp *)self;
    double share = time_s >= self->end_s ? 1.0 : time_s / self->end_s;
    for (int32_t c = 0; c < self->count; c++)
        up_m[c] = (float)(share * r->shape(mesh_centroid(r->m, c)));
}

static ramp ramp_over(const mesh *m, surface_function *shape, double end_s)
{
    int32_t *cells = calloc((size_t)m->cell_count, sizeof *cells);
    if (!cells)
        abort();
    for (int32_t c = 0; c < m->cell_count; c++)
        cells[c] = c;
    return (ramp){
        {m->cell_count, cells, end_s, end_s / 20.0, ramp_displace, NULL}, m, shape, cells};
}

/* By d'Alembert, each wave is half the bed's shape, smeared over the distance c T that it runs
 * while the bed rises: the crest of a ridge of width w is h sqrt(pi) w erf(c T / 2 w) / (2 c T). */
static void a_slow_uplift_makes_a_lower_wave_and_its_work_is_the_energy(void **state)
{
    (void)state;
    basin b = basin_create(&flume);
    ramp rising = ramp_over(b.mesh, ridge, 60.0);
    b.setup.motion = &rising.motion;
    b.setup.arrival_threshold_m = 0.001;
    basin_run(&b, 170.0);
    double run_m = 60.0 * sqrt(g * 10.0),
           crest_m = 0.02 * sqrt(M_PI) * 200.0 * erf(run_m / 400.0) / (2.0 * run_m);
    assert_near(field_near(&b, FIELD_MAX_HEIGHT_M, 3000.0, 30.0), crest_m, 0.01 * crest_m);
    assert_near(field_near(&b, FIELD_LIFT_M, 2000.0, 30.0), 0.02, 1e-4);
    assert_near(energy_j(&b) / solver_sum(b.solver).wave_energy_j, 1.0, 0.01);
    free(rising.cells);
    basin_destroy(&b);
}

CONSTANT(two_metres_down, -2.0)

/* A basin that sinks whole takes its water along: the surface has been higher, but never deeper. */
static void maxima_outlast_the_beds_motion(void **state)
{
    (void)state;
    basin b = basin_create(&flume);
    ramp sinking = ramp_over(b.mesh, two_metres_down, 30.0);
    b.setup.motion = &sinking.motion;
    basin_run(&b, 60.0);
    assert_near(field_near(&b, FIELD_SURFACE_M, 2000.0, 30.0), -2.0, 1e-5);
    assert_near(field_near(&b, FIELD_MAX_HEIGHT_M, 2000.0, 30.0), 0.0, 1e-5);
    assert_near(field_near(&b, FIELD_MAX_DEPTH_M, 2000.0, 30.0), 10.0, 1e-5);
    free(sinking.cells);
    basin_destroy(&b);
}

static double unknown_in_the_middle(mesh_point at)
{
    return fabs(at.x - 2000.0) < 20.0 ? NAN : 0.0;
}

/* It wakes no patch, and so could pass for a calm sea. */
static void a_bed_motion_that_is_not_finite_fails(void **state)
{
    (void)state;
    basin b = basin_create(&flume);
    ramp broken = ramp_over(b.mesh, unknown_in_the_middle, 0.0);
    b.setup.motion = &broken.motion;
    tsu_error err;
    assert_int_equal(solver_create(b.layout, &b.setup, &b.solver, &err), TSU_DIVERGED);
    free(broken.cells);
    basin_destroy(&b);
}

/* Sea, then a plain half a metre up, then a hill. */
static double plain_and_hill(mesh_point at)
{
    return at.x < 3000.0 ? -10.0 : at.x < 3300.0 ? 0.5 : 50.0;
}

static double sinking_coast(mesh_point at)
{
    return at.x > 3300.0 ? -2.0 : -fmin(1.0, fmax(0.0, at.x / 500.0 - 4.0));
}

static void sunken_land_arrives_when_it_wets_and_a_sunken_hill_never(void **state)
{
    (void)state;
    basin_plan plan = flume;
    plan.bed = plain_and_hill;
    basin b = basin_create(&plan);
    ramp sinking = ramp_over(b.mesh, sinking_coast, 0.0);
    b.setup.motion = &sinking.motion;
    basin_run(&b, 400.0);

    /* The sea sinks with the coast, and first moves when the slope's wave has come 400 m. */
    assert_near(field_near(&b, FIELD_ARRIVAL_S, 2900.0, 30.0), 400.0 / sqrt(g * 10.0), 4.0);
    assert_between(field_near(&b, FIELD_ARRIVAL_S, 3050.0, 30.0), 500.0 / sqrt(g * 10.0), 200.0);
    assert_between(field_near(&b, FIELD_MAX_DEPTH_M, 3050.0, 30.0), 0.1, 1.0);
    assert_near(field_near(&b, FIELD_BED_M, 3700.0, 30.0), 48.0, 1e-4);
    assert_true(field_near(&b, FIELD_DEPTH_M, 3700.0, 30.0) == 0.0);
    assert_true(isnan(field_near(&b, FIELD_MAX_HEIGHT_M, 3700.0, 30.0)));
    assert_true(isnan(field_near(&b, FIELD_ARRIVAL_S, 3700.0, 30.0)));
    free(sinking.cells);
    basin_destroy(&b);
}

/* Flats within a millimetre of the sea's level, on both sides of the dry limit. */
static double flats(mesh_point at)
{
    return at.x < 1000.0 ? -10.0 : 0.001 * sin(at.x / 37.0) * cos(at.y / 11.0);
}

static void the_thinnest_shore_makes_no_waves(void **state)
{
    (void)state;
    basin_plan plan = flume;
    plan.bed = flats;
    basin b = basin_create(&plan);
    b.setup.skip_quiet = false;
    b.setup.arrival_threshold_m = b.setup.flood_threshold_m = 1e-9;
    basin_run(&b, 600.0);
    assert_true(solver_cell_updates(b.solver) > 0);
    assert_true(energy_j(&b) == 0.0);
    for (int32_t c = 0; c < b.mesh->cell_count; c++)
        assert_true(b.mesh->bed_m[c] < 0.0f ||
                    solver_read_cell(b.solver, FIELD_DEPTH_M, c) == 0.0f);
    basin_destroy(&b);
}

static double sea_and_polder(mesh_point at)
{
    return at.x < 3000.0 ? -10.0 : -6.0;
}

static double dry_behind_the_dike(mesh_point at)
{
    return at.x < 3000.0 ? 0.0 : -100.0;
}

static void a_polder_stays_dry_behind_its_dike_and_at_an_open_border(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = {0, 4000, 0, 600},
                                         .columns = 200,
                                         .rows = 30,
                                         .irregular = true,
                                         .bed = sea_and_polder,
                                         .surface = dry_behind_the_dike});
    /* The dike is one cell wide and barely above the sea, with mounds behind that tilt it. */
    float *bed_m = b.mesh->bed_m;
    for (int32_t c = 0; c < b.mesh->cell_count; c++)
        for (int k = 0; k < 3; k++)
            if (bed_m[c] == -6.0f && b.mesh->across[c][k] >= 0 &&
                bed_m[b.mesh->across[c][k]] == -10.0f)
                bed_m[c] = 0.3f;
    for (int32_t c = 0; c < b.mesh->cell_count; c += 3)
        bed_m[c] = bed_m[c] == -6.0f ? 20.0f : bed_m[c];
    b.setup.skip_quiet = false;
    b.setup.boundaries[mesh_find_boundary(b.mesh, "east")].type = BOUNDARY_OPEN;
    basin_start(&b);
    double first_m3 = solver_sum(b.solver).volume_m3;
    basin_run(&b, 300.0);
    assert_true(solver_sum(b.solver).volume_m3 == first_m3);
    assert_true(solver_sum(b.solver).kinetic_j == 0.0);
    basin_destroy(&b);
}

static double drop(mesh_point at)
{
    return 10.0 * fmin(1.0, fmax(0.0, (22.0 - at.x) / 4.0));
}

static double film_above_the_drop(mesh_point at)
{
    return drop(at) + (at.x < 18.0 ? 0.01 : 0.0);
}

/* Nothing may outrun a free fall from 10 m, and so the steps cannot be shorter than it allows.
 * The foot of the cliff sees just that speed, to within a few percent on a cliff of four cells. */
static void a_film_falls_down_a_cliff_in_bounded_steps(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = {0, 60, 0, 4},
                                         .columns = 60,
                                         .rows = 4,
                                         .irregular = true,
                                         .bed = drop,
                                         .surface = film_above_the_drop});
    b.setup.flood_threshold_m = 0.0002;
    basin_start(&b);
    double first_m3 = solver_sum(b.solver).volume_m3, fall_m_s = sqrt(2.0 * g * 10.0);
    basin_run(&b, 120.0);
    assert_false(isnan(field_near(&b, FIELD_ARRIVAL_S, 30.0, 2.0)));
    for (int32_t c = 0; c < b.mesh->cell_count; c++)
        assert_false(solver_read_cell(b.solver, FIELD_MAX_SPEED_M_S, c) > 1.05 * fall_m_s);
    double steps = (double)solver_cell_updates(b.solver) / b.mesh->cell_count;
    assert_between(steps, 1.0, 120.0 * fall_m_s / 0.15);
    /* A float 10 m up drops changes under half a micrometre, which a creeping film makes in every
     * step. Over the 18 by 4 m of high ground, that must stay below the depth that counts as dry.
     */
    assert_near(solver_sum(b.solver).volume_m3, first_m3, 18.0 * 4.0 * 1e-4);
    basin_destroy(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_current_turns_at_the_inertial_rate),
        cmocka_unit_test(a_current_slows_by_mannings_law),
        cmocka_unit_test(a_gentle_current_slows_by_it_too),
        cmocka_unit_test(a_wave_spreads_in_a_circle_on_the_sphere),
        cmocka_unit_test(a_wall_reflects_and_the_open_sea_absorbs),
        cmocka_unit_test(a_level_boundary_sends_its_wave_and_then_opens),
        cmocka_unit_test(a_slow_uplift_makes_a_lower_wave_and_its_work_is_the_energy),
        cmocka_unit_test(maxima_outlast_the_beds_motion),
        cmocka_unit_test(a_bed_motion_that_is_not_finite_fails),
        cmocka_unit_test(sunken_land_arrives_when_it_wets_and_a_sunken_hill_never),
        cmocka_unit_test(the_thinnest_shore_makes_no_waves),
        cmocka_unit_test(a_polder_stays_dry_behind_its_dike_and_at_an_open_border),
        cmocka_unit_test(a_film_falls_down_a_cliff_in_bounded_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

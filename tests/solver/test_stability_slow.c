/* Smooth water takes the longest steps that its cells' shapes allow. Noise holds every mode that a
 * mesh has, so if its energy keeps falling, none of them grows. */
#include <math.h>

#include "solver/earth.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

enum { COLUMNS = 60, ROWS = 40 };
static const double SIDE_M = 2500.0;

/* From -1 to 1, and unrelated in neighbouring cells. */
static double scramble(double x, double y)
{
    double noise = 43758.5453 * sin(0.129898 * x + 0.78233 * y);
    return 2.0 * (noise - floor(noise)) - 1.0;
}

static double ripples(mesh_point at)
{
    return 0.01 * scramble(at.y, at.x);
}

/* So shallow beside its cells that no bulge is added for dispersion, which would steady it. */
static double shelf(mesh_point at)
{
    (void)at;
    return -200.0;
}

static double reefs(mesh_point at)
{
    return -200.0 * (1.0 + 0.9 * scramble(at.x, at.y));
}

static void surround(basin *b, boundary_type type)
{
    for (int k = 0; k < b->mesh->boundary_count; k++)
        b->setup.boundaries[k].type = type;
}

static basin noisy_sea(surface_function *bed, double aspect, bool irregular, boundary_type type)
{
    basin b = basin_create(&(basin_plan){.bounds = {0, COLUMNS * SIDE_M, 0, ROWS * SIDE_M / aspect},
                                         .columns = COLUMNS,
                                         .rows = ROWS,
                                         .irregular = irregular,
                                         .bed = bed,
                                         .surface = ripples});
    surround(&b, type);
    return b;
}

/* Each spell is some hundreds of steps. */
static void assert_noise_fades(surface_function *bed, double aspect)
{
    for (int way = 0; way < 4; way++) {
        basin b = noisy_sea(bed, aspect, way % 2, way / 2 ? BOUNDARY_OPEN : BOUNDARY_WALL);
        basin_start(&b);
        double energy_j = solver_sum(b.solver).potential_j;
        for (int spell = 1; spell <= 4; spell++) {
            basin_run(&b, 6000.0 * spell / aspect);
            solver_totals sum = solver_sum(b.solver);
            assert_between(sum.kinetic_j + sum.potential_j, 0.0, energy_j);
            energy_j = sum.kinetic_j + sum.potential_j;
        }
        basin_destroy(&b);
    }
}

static void noise_fades_on_round_cells(void **state)
{
    (void)state;
    assert_noise_fades(shelf, 1.0);
    assert_noise_fades(reefs, 1.0);
}

static void noise_fades_on_slivers(void **state)
{
    (void)state;
    static const double ASPECTS[] = {1.5, 2.0, 4.0, 7.0, 14.0};
    for (size_t k = 0; k < sizeof ASPECTS / sizeof *ASPECTS; k++)
        assert_noise_fades(shelf, ASPECTS[k]);
}

/* These two take degrees. */
static double banks(mesh_point at)
{
    return -200.0 * (1.0 + 0.4 * scramble(1e5 * at.x, 1e5 * at.y));
}

static double fine_ripples(mesh_point at)
{
    return ripples((mesh_point){1e5 * at.x, 1e5 * at.y});
}

/* What is left after a day is eddies, which nothing in a sea without friction may feed. */
static void eddies_do_not_feed_on_the_earths_rotation(void **state)
{
    (void)state;
    static const scheme_flux FLUXES[] = {FLUX_HLLC, FLUX_FVCF}; /* the lean kernel, and the full */
    for (int way = 0; way < 4; way++) {
        basin b = basin_create(&(basin_plan){.bounds = {140, 152, 52, 57},
                                             .columns = COLUMNS,
                                             .rows = ROWS,
                                             .irregular = true,
                                             .geographic = true,
                                             .bed = way % 2 ? banks : shelf,
                                             .surface = fine_ripples});
        b.setup.scheme.flux = FLUXES[way / 2];
        basin_run(&b, 86400.0);
        const double energy_j = solver_sum(b.solver).kinetic_j;
        basin_run(&b, 7.0 * 86400.0);
        assert_between(solver_sum(b.solver).kinetic_j, 0.0, energy_j);
        basin_destroy(&b);
    }
}

static double froude;

static double current(mesh_point at)
{
    (void)at;
    return froude * sqrt(0.5 * GRAVITY_M_S2 * 200.0); /* each of its two components */
}

static double roughness_near_middle(const basin *b)
{
    double sum = 0.0;
    for (int32_t c = 0; c < b->mesh->cell_count; c++) {
        mesh_point at = mesh_centroid(b->mesh, c);
        if (hypot(at.x, at.y) < 10.0 * SIDE_M)
            sum += pow(solver_read_cell(b->solver, FIELD_SURFACE_M, c), 2);
    }
    return sum;
}

/* Read before any news from the boundary can get there. */
static void noise_fades_on_a_fast_current(void **state)
{
    (void)state;
    static const double FROUDES[] = {-1.5, -0.5, 0.15, 0.5, 1.0, 1.5};
    for (size_t k = 0; k < sizeof FROUDES / sizeof *FROUDES; k++) {
        froude = FROUDES[k];
        const double half_m = 80.0 * SIDE_M,
                     speed = (1.0 + fabs(froude)) * sqrt(GRAVITY_M_S2 * 200.0);
        basin b = basin_create(&(basin_plan){.bounds = {-half_m, half_m, -half_m, half_m},
                                             .columns = 160,
                                             .rows = 160,
                                             .bed = shelf,
                                             .surface = ripples,
                                             .u = current,
                                             .v = current});
        surround(&b, BOUNDARY_OPEN);
        basin_start(&b);
        const double first = roughness_near_middle(&b);
        basin_run(&b, 0.6 * half_m / speed);
        assert_between(roughness_near_middle(&b) / first, 0.0, 0.1);
        basin_destroy(&b);
    }
}

/* Without the bulge, a chequerboard would grow at any step beyond 2 A / (P c). With it, Fourier
 * analysis of this lattice allows 3.1. */
static void smooth_water_steps_past_the_chequerboards_limit(void **state)
{
    (void)state;
    basin b = noisy_sea(shelf, 1.0, false, BOUNDARY_OPEN);
    const double time_s = 20000.0, c = sqrt(GRAVITY_M_S2 * 200.0);
    basin_run(&b, time_s);
    double step_s = time_s * b.mesh->cell_count / (double)solver_cell_updates(b.solver);
    assert_between(step_s * c * (2.0 + sqrt(2.0)) / (0.5 * SIDE_M), 2.1, 3.1);
    basin_destroy(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_fades_on_round_cells),
        cmocka_unit_test(noise_fades_on_slivers),
        cmocka_unit_test(eddies_do_not_feed_on_the_earths_rotation),
        cmocka_unit_test(noise_fades_on_a_fast_current),
        cmocka_unit_test(smooth_water_steps_past_the_chequerboards_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* A short flood through every scheme and instruction set, quick enough for the sanitizers. */
#include <math.h>

#include "tests/support/basin.h"
#include "tests/support/check.h"

static double beach(mesh_point at)
{
    return fmax(-400.0, 0.05 * (300.0 - at.x));
}

static double swell(mesh_point at)
{
    return 2.0 * exp(-pow((at.x - 1000.0) / 800.0, 2));
}

static void each_floods_the_beach_and_keeps_the_volume(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = {0, 30e3, 0, 2e3},
                                         .columns = 150,
                                         .rows = 6,
                                         .irregular = true,
                                         .grading = 30.0,
                                         .bed = beach,
                                         .surface = swell});
    b.setup.manning = 0.02;
    b.setup.threads = 2;
    int32_t land = basin_cell_near(&b, (mesh_point){290.0, 1000.0});
    assert_true(b.mesh->bed_m[land] > 0.0f);
    for (b.setup.isa = SOLVER_ISA_BASELINE; b.setup.isa <= SOLVER_ISA_AVX512; b.setup.isa++)
        for (int i = 0; i < 9 && solver_isa_available(b.setup.isa); i++) {
            b.setup.scheme = (scheme){i % 3, i / 3, i % 2, i % 5};
            basin_start(&b);
            double first_m3 = solver_sum(b.solver).volume_m3;
            basin_run(&b, 50.0);
            assert_near(solver_sum(b.solver).volume_m3 / first_m3, 1.0, 1e-9);
            assert_between(solver_read_cell(b.solver, FIELD_MAX_HEIGHT_M, land), 1.0, 5.0);
        }
    basin_destroy(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_floods_the_beach_and_keeps_the_volume)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

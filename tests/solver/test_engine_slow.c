/* What must hold of every run: stillness, volume, and results that threads and vectors leave alone.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

/* 4 km of ocean that shoals to a beach in the west, with a steep island and a rough floor. */
static double coast(mesh_point at)
{
    double slope = fmax(-4000.0, fmin(0.005 * (2e3 - at.x), 0.1 * (6e3 - at.x)));
    double island = 4300.0 * exp(-(pow(at.x - 90e3, 2) + pow(at.y - 20e3, 2)) / (8e3 * 8e3));
    return slope * (1.0 + 0.1 * sin(at.x / 2e3) * sin(at.y / 3e3)) + island;
}

static double swell(mesh_point at)
{
    return 3.0 * exp(-(pow(at.x - 30e3, 2) + pow(at.y - 25e3, 2)) / (20e3 * 20e3));
}

static const basin_plan sea = {.bounds = {0, 150e3, 0, 40e3},
                               .columns = 160,
                               .rows = 48,
                               .irregular = true,
                               .grading = 12.0,
                               .bed = coast};

static basin stirred_sea(void)
{
    basin_plan plan = sea;
    plan.surface = swell;
    basin b = basin_create(&plan);
    b.setup.manning = 0.025;
    return b;
}

static double largest(const basin *b, solver_field field, double sign)
{
    double most = -INFINITY;
    for (int32_t c = 0; c < b->mesh->cell_count; c++)
        most = fmax(most, sign * solver_read_cell(b->solver, field, c)); /* fmax passes over NaN */
    return most;
}

/* Every flux is a difference of equal surfaces, so not even round-off remains. */
static void assert_still(const basin *b)
{
    assert_true(solver_cell_updates(b->solver) > 0);
    assert_true(largest(b, FIELD_MAX_SPEED_M_S, 1.0) == 0.0);
    assert_true(largest(b, FIELD_ARRIVAL_S, 1.0) == -INFINITY);
}

static void a_still_sea_stays_still_in_every_scheme(void **state)
{
    (void)state;
    basin b = basin_create(&sea);
    b.setup.skip_quiet = false;
    b.setup.tide_m = 1.3;
    b.setup.boundaries[mesh_find_boundary(b.mesh, "north")].type = BOUNDARY_OPEN;
    for (int i = 0; i < 3 * 3 * 3; i++) {
        b.setup.scheme = (scheme){i % 3, i / 3 % 3, i / 9, i % 5};
        basin_start(&b);
        basin_run(&b, i ? 5.0 : 600.0);
        assert_still(&b);
    }
    basin_destroy(&b);
}

static void a_still_sea_sleeps(void **state)
{
    (void)state;
    basin b = basin_create(&sea);
    basin_run(&b, 3600.0);
    assert_true(solver_cell_updates(b.solver) == 0);
    basin_destroy(&b);
}

static int32_t flooded_cells(const basin *b)
{
    int32_t count = 0;
    for (int32_t c = 0; c < b->mesh->cell_count; c++)
        count +=
            b->mesh->bed_m[c] > 0.0f && !isnan(solver_read_cell(b->solver, FIELD_ARRIVAL_S, c));
    return count;
}

/* Held to the wave's own volume, which is a far smaller thing than the ocean's. */
static void volume_is_kept_across_levels_and_a_moving_shore(void **state)
{
    (void)state;
    basin b = stirred_sea();
    basin_start(&b);
    double first_m3 = solver_sum(b.solver).volume_m3, wave_m3 = 3.0 * M_PI * 20e3 * 20e3;
    for (int minute = 1; minute <= 40; minute++) {
        basin_run(&b, 60.0 * minute);
        assert_between(largest(&b, FIELD_DEPTH_M, -1.0), -INFINITY, 0.0);
        assert_near(solver_sum(b.solver).volume_m3, first_m3, 1e-6 * wave_m3);
    }
    assert_true(flooded_cells(&b) > 100);
    basin_destroy(&b);
}

static void threads_do_not_change_a_bit(void **state)
{
    (void)state;
    basin b = stirred_sea();
    float *fields[3][FIELD_MAX_SPEED_M_S + 1];
    for (int run = 0; run < 3; run++) {
        b.setup.threads = run + 1;
        basin_start(&b);
        basin_run(&b, 1000.0);
        for (solver_field f = 0; f <= FIELD_MAX_SPEED_M_S; f++)
            fields[run][f] = basin_read(&b, f);
    }
    assert_true(flooded_cells(&b) > 0);
    for (int run = 2; run >= 0; run--)
        for (solver_field f = 0; f <= FIELD_MAX_SPEED_M_S; f++) {
            assert_memory_equal(fields[run][f], fields[0][f],
                                (size_t)b.mesh->cell_count * sizeof(float));
            free(fields[run][f]);
        }
    basin_destroy(&b);
}

/* The root mean square of a difference over the sea, and that of the first field. */
static double relative_difference(const basin *b, const float *first, const float *second)
{
    double difference = 0.0, size = 0.0;
    for (int32_t c = 0; c < b->mesh->cell_count; c++)
        if (b->mesh->bed_m[c] < -1.0f && !isnan(first[c] - second[c])) {
            difference += pow(first[c] - second[c], 2);
            size += pow(first[c], 2);
        }
    return sqrt(difference / size);
}

/* Fused multiplies and the roots' last bits differ, and a thousand steps gather the difference. */
static void every_instruction_set_agrees_with_the_baseline(void **state)
{
    (void)state;
    basin b = stirred_sea();
    float *baseline = NULL;
    for (solver_isa isa = SOLVER_ISA_BASELINE; isa <= SOLVER_ISA_AVX512; isa++) {
        if (!solver_isa_available(isa))
            continue;
        b.setup.isa = isa;
        basin_start(&b);
        basin_run(&b, 1000.0);
        float *height = basin_read(&b, FIELD_MAX_HEIGHT_M);
        baseline = baseline ? baseline : basin_read(&b, FIELD_MAX_HEIGHT_M);
        double difference = relative_difference(&b, baseline, height);
        print_message("%s differs by %.2g\n", solver_isa_name(isa), difference);
        assert_between(difference, 0.0, 2e-5);
        free(height);
    }
    free(baseline);
    basin_destroy(&b);
}

static void sleep_and_local_steps_save_work_and_keep_the_answer(void **state)
{
    (void)state;
    basin b = stirred_sea();
    float *height[2], *arrival[2];
    double updates[2];
    for (int on = 0; on < 2; on++) {
        b.setup.local_steps = b.setup.skip_quiet = on;
        basin_start(&b);
        basin_run(&b, 1200.0);
        height[on] = basin_read(&b, FIELD_MAX_HEIGHT_M);
        arrival[on] = basin_read(&b, FIELD_ARRIVAL_S);
        updates[on] = (double)solver_cell_updates(b.solver);
    }
    print_message("%.2f of the updates; heights differ by %.2g, arrivals by %.2g\n",
                  updates[1] / updates[0], relative_difference(&b, height[0], height[1]),
                  relative_difference(&b, arrival[0], arrival[1]));
    assert_between(updates[1] / updates[0], 0.0, 0.8);
    assert_between(relative_difference(&b, height[0], height[1]), 0.0, 0.02);
    assert_between(relative_difference(&b, arrival[0], arrival[1]), 0.0, 0.01);
    for (int on = 0; on < 2; on++) {
        free(height[on]);
        free(arrival[on]);
    }
    basin_destroy(&b);
}

/* With no friction and no way out, only the scheme can change the energy, and only downwards. */
static void no_scheme_gains_energy(void **state)
{
    (void)state;
    basin_plan plan = sea;
    plan.surface = swell;
    plan.columns /= 2;
    plan.rows /= 2;
    basin b = basin_create(&plan);
    for (int i = 0; i < 3 * 5; i++) {
        b.setup.scheme = (scheme){.flux = i / 5, .gradient = i % 3, .time = i % 5};
        if (b.setup.scheme.time == TIME_EULER) /* which feeds waves, unless the flux damps them */
            b.setup.scheme.gradient = GRADIENT_NONE;
        basin_start(&b);
        basin_run(&b, 1500.0);
        solver_totals sum = solver_sum(b.solver);

        assert_between((sum.kinetic_j + sum.potential_j) / sum.wave_energy_j, 0.01, 1.0);
    }
    basin_destroy(&b);
}

/* Each cell's depth is drawn at random and some stand dry: reefs, pits and bays of a few cells. */
static double maze(mesh_point at)
{
    double noise = 43758.5453 * sin(0.129898 * at.x + 0.78233 * at.y);
    return -2000.0 * (1.0 + 1.6 * (2.0 * (noise - floor(noise)) - 1.0));
}

static void nothing_grows_or_climbs_a_cliff_on_the_roughest_bed(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = sea.bounds,
                                         .columns = 80,
                                         .rows = 24,
                                         .irregular = true,
                                         .bed = maze,
                                         .surface = swell});
    double energy_j = INFINITY;
    for (int hour = 1; hour <= 4; hour++) {
        basin_run(&b, 3600.0 * hour);
        solver_totals sum = solver_sum(b.solver);
        assert_between(sum.kinetic_j + sum.potential_j, 0.0, fmin(energy_j, sum.wave_energy_j));
        energy_j = sum.kinetic_j + sum.potential_j;
    }
    /* A wave of 3 m may double at a wall and again in a corner. */
    assert_between(largest(&b, FIELD_MAX_HEIGHT_M, 1.0), 2.9, 12.0);
    basin_destroy(&b);
}

static void water_that_is_not_finite_fails_with_its_place(void **state)
{
    (void)state;
    basin b = stirred_sea();
    int32_t cell = basin_cell_near(&b, (mesh_point){60e3, 10e3});
    tsu_error err;
    b.initial[cell] = NAN;
    assert_int_equal(solver_create(b.layout, &b.setup, &b.solver, &err), TSU_DIVERGED);
    assert_non_null(strstr(err.message, mesh_describe(b.mesh, mesh_centroid(b.mesh, cell)).text));

    b.initial[cell] = 1e30f; /* finite, until it is squared */
    basin_start(&b);
    assert_int_equal(solver_advance(b.solver, 60.0, &err), TSU_DIVERGED);
    assert_non_null(strstr(err.message, " at x = "));
    basin_destroy(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_still_sea_stays_still_in_every_scheme),
        cmocka_unit_test(a_still_sea_sleeps),
        cmocka_unit_test(volume_is_kept_across_levels_and_a_moving_shore),
        cmocka_unit_test(threads_do_not_change_a_bit),
        cmocka_unit_test(every_instruction_set_agrees_with_the_baseline),
        cmocka_unit_test(sleep_and_local_steps_save_work_and_keep_the_answer),
        cmocka_unit_test(no_scheme_gains_energy),
        cmocka_unit_test(nothing_grows_or_climbs_a_cliff_on_the_roughest_bed),
        cmocka_unit_test(water_that_is_not_finite_fails_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

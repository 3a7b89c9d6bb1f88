#include <math.h>
#include <stdlib.h>

#include "solver/mesh/locate.h"
#include "solver/mesh/order.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

static tsu_error err;

static void every_cell_and_node_is_found_in_either_convention(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = {170, 190, -5, 5},
                                         .columns = 40,
                                         .rows = 20,
                                         .irregular = true,
                                         .geographic = true});
    mesh_locator *locator;
    assert_ok(mesh_locator_create(b.mesh, &locator, &err), &err);
    for (int32_t c = 0; c < b.mesh->cell_count; c++) {
        mesh_point centre = mesh_centroid(b.mesh, c);
        assert_int_equal(mesh_locate(locator, centre), c);
        assert_int_equal(mesh_locate(locator, (mesh_point){centre.x - 360.0, centre.y}), c);
        assert_true(mesh_locate(locator, mesh_corner(b.mesh, c, 0)) >= 0);
    }
    assert_int_equal(mesh_locate(locator, (mesh_point){-169.99, 0.0}), -1);
    assert_int_equal(mesh_locate(locator, (mesh_point){NAN, 0.0}), -1);
    mesh_locator_destroy(locator);
    basin_destroy(&b);
}

static void the_nearest_cell_is_the_one_a_full_search_finds(void **state)
{
    (void)state;
    basin b = basin_create(
        &(basin_plan){.bounds = {0, 100, 0, 50}, .columns = 40, .rows = 20, .irregular = true});
    mesh_locator *locator;
    assert_ok(mesh_locator_create(b.mesh, &locator, &err), &err);
    for (int k = 0; k < 200; k++) {
        mesh_point at = {50.0 + 80.0 * sin(1.7 * k), 25.0 + 40.0 * cos(2.3 * k)};
        assert_int_equal(mesh_nearest(locator, at, INFINITY, NULL, NULL), basin_cell_near(&b, at));
    }
    assert_int_equal(mesh_nearest(locator, (mesh_point){120, 25}, 19.0, NULL, NULL), -1);
    mesh_locator_destroy(locator);
    basin_destroy(&b);
}

/* A Hilbert curve never jumps, where rows or a Z curve would cross the whole square. */
static void sorted_cells_follow_each_other_closely(void **state)
{
    (void)state;
    basin b = basin_create(&(basin_plan){.bounds = {0, 32, 0, 32}, .columns = 32, .rows = 32});
    mesh *sorted;
    assert_ok(mesh_sort(b.mesh, &sorted, &err), &err);
    for (int32_t c = 1; c < sorted->cell_count; c++) {
        mesh_point step =
            mesh_offset_m(sorted, mesh_centroid(sorted, c - 1), mesh_centroid(sorted, c));
        assert_between(hypot(step.x, step.y), 0.1, 1.5);
    }
    mesh_destroy(sorted);
    basin_destroy(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cell_and_node_is_found_in_either_convention),
        cmocka_unit_test(the_nearest_cell_is_the_one_a_full_search_finds),
        cmocka_unit_test(sorted_cells_follow_each_other_closely),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* A flood of random depths is the worst case for merging: full of holes, and of cells that meet
 * only at a corner. This one also lies across 180 degrees, which cuts through cells. */
#include <math.h>
#include <stdlib.h>

#include "api/products/geojson.h"
#include "api/products/shapes.h"
#include "tests/support/check.h"

enum { SIDE = 31, NODES = (SIDE + 1) * (SIDE + 1), CELLS = 2 * SIDE * SIDE };

static const double STEP_DEG = 0.001;

static mesh *lattice_across_180(void)
{
    static mesh_point nodes[NODES];
    static int32_t cells[CELLS][3];
    for (int i = 0; i < NODES; i++) {
        int column = i % (SIDE + 1), row = i / (SIDE + 1);
        nodes[i] = (mesh_point){180 + STEP_DEG * (column - 0.5 * SIDE), -17 + STEP_DEG * row};
    }
    for (int i = 0; i < CELLS; i++) {
        int corner = i / 2 / SIDE * (SIDE + 1) + i / 2 % SIDE;
        cells[i][0] = corner;
        cells[i][1] = corner + (i % 2 ? SIDE + 1 : 1);
        cells[i][2] = corner + SIDE + 2;
    }
    tsu_error err;
    mesh *m;
    assert_ok(
        mesh_create(MESH_GEOGRAPHIC, nodes, NODES, (const int32_t(*)[3])cells, CELLS, &m, &err),
        &err);
    return m;
}

/* By the shoelace formula, so that a ring wound the wrong way counts against the sum. */
static double signed_area(const json_t *ring)
{
    double twice = 0, x0 = json_number_value(json_array_get(json_array_get(ring, 0), 0));
    for (size_t i = 0; i + 1 < json_array_size(ring); i++) {
        double ax, ay, bx, by;
        assert_int_equal(json_unpack(json_array_get(ring, i), "[FF]", &ax, &ay), 0);
        assert_int_equal(json_unpack(json_array_get(ring, i + 1), "[FF]", &bx, &by), 0);
        assert_between(ax, -180, 180);
        twice += (ax - x0) * by - (bx - x0) * ay;
    }
    return twice / 2;
}

static void assert_valid(const json_t *geometry)
{
    GEOSContextHandle_t geos = GEOS_init_r();
    GEOSGeoJSONReader *reader = GEOSGeoJSONReader_create_r(geos);
    char *text = json_dumps(geometry, JSON_REAL_PRECISION(15));
    GEOSGeometry *shape = GEOSGeoJSONReader_readGeometry_r(geos, reader, text);
    assert_non_null(shape);
    assert_int_equal(GEOSisValid_r(geos, shape), 1);
    GEOSGeom_destroy_r(geos, shape);
    GEOSGeoJSONReader_destroy_r(geos, reader);
    GEOS_finish_r(geos);
    free(text);
}

/* Returns the number of holes. */
static size_t check_band(const json_t *feature, int cell_count)
{
    const json_t *geometry = json_object_get(feature, "geometry");
    const json_t *polygons = json_object_get(geometry, "coordinates");
    assert_valid(geometry);
    double area = 0;
    size_t holes = 0;
    for (size_t i = 0; i < json_array_size(polygons); i++) {
        const json_t *rings = json_array_get(polygons, i);
        holes += json_array_size(rings) - 1;
        for (size_t k = 0; k < json_array_size(rings); k++)
            area += signed_area(json_array_get(rings, k));
    }
    /* Snapping to 1e-7 degrees moves a corner by a ten-thousandth of a cell. */
    assert_near(area / (STEP_DEG * STEP_DEG / 2), cell_count, 0.01);
    return holes;
}

static void random_floods_merge_into_valid_polygons_of_the_same_area(void **state)
{
    (void)state;
    tsu_error err;
    region reg = {.mesh = lattice_across_180()};
    assert_ok(mesh_locator_create(reg.mesh, &reg.locator, &err), &err);
    static float depth_m[CELLS];
    report r = {.id = "1", .region_name = "lattice", .state = "done", .region = &reg};
    r.fields[FORECAST_FLOOD_DEPTH_M] = depth_m;

    unsigned short seed[3] = {1, 2, 3};
    size_t holes = 0;
    for (int tenths = 1; tenths <= 9; tenths++) {
        int shallow = 0, deep = 0;
        for (int cell = 0; cell < CELLS; cell++) {
            depth_m[cell] = erand48(seed) < 0.1 * tenths ? 0.2f : erand48(seed) < 0.5 ? 3 : NAN;
            shallow += depth_m[cell] < 1;
            deep += depth_m[cell] > 1;
        }
        json_t *flood;
        assert_ok(product_inundation_geojson(&r, &flood, &err), &err);
        const json_t *features = json_object_get(flood, "features");
        assert_int_equal(json_array_size(features), 2);
        holes += check_band(json_array_get(features, 0), shallow);
        holes += check_band(json_array_get(features, 1), deep);
        json_decref(flood);
    }
    assert_true(holes > 50);
    mesh_locator_destroy(reg.locator);
    mesh_destroy(reg.mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_floods_merge_into_valid_polygons_of_the_same_area),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

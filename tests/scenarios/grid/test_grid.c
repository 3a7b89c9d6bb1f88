#include <math.h>
#include <string.h>

#include "scenarios/grid/grid.h"
#include "tests/support/check.h"

static tsu_error err;

static tsu_status parse(const char *text, mesh_coordinates coordinates, grid **out)
{
    return grid_parse(text, strlen(text), &(grid_request){.coordinates = coordinates}, out, &err);
}

static double sample(const grid *g, double x, double y)
{
    return grid_sample(g, (mesh_point){x, y});
}

/* Each holds z = x + 10 y at x = 1, 2, 3 and y = 5, 6. */
static void every_text_format_gives_the_same_plane(void **state)
{
    (void)state;
    static const char *const files[] = {
        "ncols 3\nnrows 2\nxllcorner 0.5\nyllcorner 4.5\ncellsize 1\n61 62 63\n51 52 53\n",
        "NCOLS 3\r\nNROWS 2\r\nXLLCENTER 1,0\r\nYLLCENTER 5\r\nDX 1\r\nDY 1\r\nNODATA_value "
        "-9999\r\n61,0 62 63 51 52 53",
        "3 ncols\n2 nrows\n1 xlower\n5 ylower\n1 1 cellsize\n9999 "
        "nodata_value\n61\n62\n63\n51\n52\n53\n",
        "3\n2\n1\n5\n1\n9999\n61 62 63\n51 52 53\n",
        "# lon lat z\n1 5 51\n2 5 52\n3 5 53\n1 6 61\n2 6 62\n3 6 63\n",
        "lat,lon,elevation\n6,3,63\n5,1,51\n6,1,61\n5,3,53\n5,2,52\n6,2,62\n",
    };
    for (size_t k = 0; k < sizeof files / sizeof *files; k++) {
        grid *g;
        assert_ok(parse(files[k], MESH_GEOGRAPHIC, &g), &err);
        assert_near(sample(g, 1.25, 5.5), 56.25, 1e-12);
        assert_near(sample(g, 362.5, 5.1), 53.5, 1e-12);
        assert_near(sample(g, 3.5, 6.5), 63.0, 0.0); /* a node stands for its whole cell */
        assert_true(isnan(sample(g, 3.6, 6.0)));
        grid_destroy(g);
    }
}

static void only_declared_fill_is_missing(void **state)
{
    (void)state;
    grid *g;
    assert_ok(parse("ncols 2\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 1\n-9999 -9000\n",
                    MESH_CARTESIAN, &g),
              &err);
    assert_near(sample(g, 0, 0), -9999.0, 0.0);
    grid_destroy(g);
    assert_ok(parse("ncols 2\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 1\nnodata_value "
                    "-9999\n-9999 -9000\n",
                    MESH_CARTESIAN, &g),
              &err);
    assert_true(isnan(sample(g, 0.4, 0)));
    assert_near(sample(g, 0.6, 0), -9000.0, 0.0); /* not drawn towards 0 by its missing neighbour */
    grid_destroy(g);
}

static void a_global_grid_has_no_seam(void **state)
{
    (void)state;
    grid *g;
    assert_ok(parse("ncols 4\nnrows 1\nxllcorner -180\nyllcorner -45\ncellsize 90\n10 0 0 20\n",
                    MESH_GEOGRAPHIC, &g),
              &err);
    assert_near(sample(g, 180.0, 0), 15.0, 1e-12);
    assert_near(sample(g, -189.0, 0), 16.0, 1e-12);
    assert_near(sample(g, 189.0, 0), 14.0, 1e-12);
    grid_destroy(g);
}

static void xyz_may_cross_180_or_have_uneven_steps(void **state)
{
    (void)state;
    grid *g;
    assert_ok(
        parse("179 0 1\n180 0 2\n-179 0 3\n179 1 1\n180 1 2\n-179 1 3\n", MESH_GEOGRAPHIC, &g),
        &err);
    assert_near(sample(g, -179.5, 0.5), 2.5, 1e-12);
    assert_true(isnan(sample(g, 0.0, 0.5)));
    grid_destroy(g);
    assert_ok(parse("0 0 0\n1 0 1\n2.5 0 2.5\n5 0 5\n0 1 0\n1 1 1\n2.5 1 2.5\n5 1 5\n",
                    MESH_CARTESIAN, &g),
              &err);
    assert_near(sample(g, 3.3, 0.5), 3.3, 1e-6);
    grid_destroy(g);
}

static void dtopo_has_frames_in_time(void **state)
{
    (void)state;
    static const char *const files[] = {
        "2 mx\n2 my\n2 mt\n0 xlower\n0 ylower\n5 t0\n1 dx\n1 dy\n10 dt\n0 0\n0 0\n3 4\n1 2\n",
        "5 0 1 0\n5 1 1 0\n5 0 0 0\n5 1 0 0\n15 0 1 3\n15 1 1 4\n15 0 0 1\n15 1 0 2\n"};
    for (size_t k = 0; k < 2; k++) {
        grid *g;
        assert_ok(parse(files[k], MESH_GEOGRAPHIC, &g), &err);
        assert_int_equal(g->frames, 2);
        assert_near(g->times_s[1], 15.0, 0.0);
        grid last = grid_frame(g, 1);
        assert_near(sample(&last, 0, 1), 3.0, 0.0);
        grid_destroy(g);
    }
}

static void faulty_grids_are_refused_with_the_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 1\n1 2 3\n", "promises 4 values"},
        {"ncols 2\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 1\n1 x\n", "line 6: \"x\""},
        {"ncols 2\nnrows 1\nxllcenter 0\nyllcenter 0\n1 2\n", "cellsize"},
        {"ncols 99999\nnrows 99999\nxllcenter 0\nyllcenter 0\ncellsize 1\n", "over the limit"},
        {"ncols 2\nnrows 1\nxllcenter 5e5\nyllcenter 4e6\ncellsize 1\n1 2\n", "crs"},
        {"0 0 1\n1 0 1\n0 1 1\n1 1 1\n1 1 2\n", "line 5 gives a second value"},
        {"0.1 0.7 1\n0.35 0.2 1\n0.9 0.45 1\n0.62 0.93 1\n0.51 0.11 2\n", "scattered"},
        {"hello", "not a grid"},
        {"CDF\1\0\0", "NetCDF"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        grid *g;
        assert_int_not_equal(parse(cases[k][0], MESH_GEOGRAPHIC, &g), TSU_OK);
        assert_null(g);
        if (!strstr(err.message, cases[k][1]))
            fail_msg("%s", err.message);
    }
}

/* A ridge narrower than the cell, which its centre misses. */
static void a_cells_mean_sees_every_node_under_it(void **state)
{
    (void)state;
    mesh *m;
    grid *g;
    const mesh_point corners[] = {{0, 0}, {20, 0}, {0, 20}};
    assert_ok(mesh_create(MESH_CARTESIAN, corners, 3, (const int32_t[][3]){{0, 1, 2}}, 1, &m, &err),
              &err);
    assert_ok(grid_create(MESH_CARTESIAN, 21, 21, (mesh_point){0, 0}, (mesh_point){1, 1}, &g, &err),
              &err);
    for (size_t n = 0; n < grid_nodes(g); n++)
        g->values[n] = n % 21 == 2 ? 100.0f : 0.0f;
    /* A section of 100 m^2, 18 m long, over 200 m^2. Three samples span the ridge's width. */
    assert_near(grid_cell_mean(g, m, 0, NAN), 9.0, 0.5);
    grid_destroy(g);
    mesh_destroy(m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_text_format_gives_the_same_plane),
        cmocka_unit_test(only_declared_fill_is_missing),
        cmocka_unit_test(a_global_grid_has_no_seam),
        cmocka_unit_test(xyz_may_cross_180_or_have_uneven_steps),
        cmocka_unit_test(dtopo_has_frames_in_time),
        cmocka_unit_test(faulty_grids_are_refused_with_the_cause),
        cmocka_unit_test(a_cells_mean_sees_every_node_under_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "scenarios/region/region.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

static tsu_error err;

/* Sea west of x = 1000 m, then a dike 2 m high, a polder 3 m below the sea, and hills. */
static double polder_coast(mesh_point at)
{
    if (at.x < 1000.0)
        return -20.0;
    bool polder = at.x > 1200.0 && at.x < 1700.0 && fabs(at.y - 500.0) < 300.0;
    return polder ? -3.0 : at.x < 1200.0 ? 2.0 : 30.0;
}

static int make_region(void **state)
{
    basin b = basin_create(&(basin_plan){
        .bounds = {0, 2000, 0, 1000}, .columns = 40, .rows = 20, .bed = polder_coast});
    region *r = *state = calloc(1, sizeof *r);
    *r = (region){.name = "polder",
                  .datum = "NAP",
                  .manning = 0.03,
                  .arrival_threshold_m = 0.02,
                  .flood_threshold_m = 0.01,
                  .mesh = b.mesh,
                  .zones = malloc(sizeof *r->zones),
                  .zone_count = 1};
    r->zones[0] = (region_zone){.name = "dike", .bounds = {900, 1800, 0, 1000}, .size_m = 50};
    b.mesh = NULL;
    basin_destroy(&b);
    forecast_point port = {"port", "Oude \"Haven\"", {1000.0, 500.0}, POINT_COAST, 0};
    assert_ok(point_list_merge(&r->points, &(point_list){&port, 1}, &err), &err);
    for (int k = 0; k < 3; k++)
        if (r->mesh->across[0][k] < 0)
            assert_ok(mesh_name_edge(r->mesh, 0, k, "inlet", &err), &err);
    assert_ok(region_prepare(r, &err), &err);
    return 0;
}

static int drop_region(void **state)
{
    region_destroy(*state);
    return 0;
}

static void a_coast_point_moves_to_open_sea_and_not_to_the_polder(void **state)
{
    const region *r = *state;
    region_placement coast = region_place(r, (mesh_point){1450, 500}, POINT_COAST);
    assert_int_equal(coast.status, PLACED_IN_CELL);
    assert_between(coast.at.x, 900.0, 1000.0);
    assert_near(coast.moved_m, hypot(1450 - coast.at.x, 500 - coast.at.y), 1e-9);

    region_placement land = region_place(r, (mesh_point){1450, 500}, POINT_LAND);
    assert_int_equal(r->ground[land.cell], REGION_HOLLOW);
    assert_near(land.moved_m, 0.0, 0.0);
    assert_near(region_place(r, (mesh_point){300, 500}, POINT_COAST).moved_m, 0.0, 0.0);
    assert_int_equal(region_place(r, (mesh_point){-10, 500}, POINT_COAST).status, PLACED_OUTSIDE);
}

static void the_polder_is_dry_until_the_tide_tops_its_dike(void **state)
{
    const region *r = *state;
    float *surface_m = malloc((size_t)r->mesh->cell_count * sizeof *surface_m);
    int32_t polder = mesh_locate(r->locator, (mesh_point){1450, 500});
    assert_ok(region_still_surface(r, 1.5, surface_m, &err), &err);
    assert_near(surface_m[polder], -4.5, 0.0); /* on its bed */
    assert_near(surface_m[mesh_locate(r->locator, (mesh_point){500, 500})], 0.0, 0.0);
    assert_ok(region_still_surface(r, 2.5, surface_m, &err), &err);
    assert_near(surface_m[polder], 0.0, 0.0);
    free(surface_m);
}

static file_bytes saved(const region *r)
{
    char path[] = "/tmp/tsunamid-mesh-XXXXXX";
    close(mkstemp(path));
    file_bytes bytes;
    assert_ok(region_save(r, path, &err), &err);
    assert_ok(file_read(path, &bytes, &err), &err);
    unlink(path);
    return bytes;
}

static void a_saved_region_comes_back_whole(void **state)
{
    const region *r = *state;
    file_bytes bytes = saved(r);
    region *copy;
    assert_ok(region_load_bytes(bytes.data, bytes.size, &copy, &err), &err);
    size_t cells = (size_t)r->mesh->cell_count;
    assert_string_equal(copy->checksum, r->checksum);
    assert_memory_equal(copy->mesh->bed_m, r->mesh->bed_m, cells * sizeof(float));
    assert_memory_equal(copy->mesh->across, r->mesh->across, cells * sizeof *r->mesh->across);
    assert_int_equal(mesh_find_boundary(copy->mesh, "inlet"), 4);
    assert_string_equal(copy->points.items[0].name, "Oude \"Haven\"");
    assert_string_equal(copy->datum, "NAP");
    assert_near(copy->arrival_threshold_m, 0.02, 0.0);
    assert_true(copy->zones[0].resolved);
    assert_near(copy->zones[0].resolution_m, 53.7, 0.1); /* equilateral, of half a 50 m square */
    region_destroy(copy);
    free(bytes.data);
}

static void assert_refused(file_bytes bytes, const char *message)
{
    region *r;
    assert_int_equal(region_load_bytes(bytes.data, bytes.size, &r, &err), TSU_UNREADABLE);
    assert_null(r);
    if (!strstr(err.message, message))
        fail_msg("%s", err.message);
}

static void a_damaged_or_newer_file_is_refused(void **state)
{
    file_bytes bytes = saved(*state);
    for (size_t size = 4; size < bytes.size; size += size / 2)
        assert_refused((file_bytes){bytes.data, size}, "tsunamictl mesh");
    assert_refused((file_bytes){bytes.data, bytes.size - 8}, "damaged");

    char *bed = memmem(bytes.data, bytes.size, "\xC1\xA0\0\0\xC1\xA0\0\0", 8); /* -20, -20 */
    bed[1] ^= 1;
    assert_refused(bytes, "checksum");
    bed[1] ^= 1;

    /* The attribute's name is followed by its type, its length and its value, big-endian. */
    ((char *)memmem(bytes.data, bytes.size, "tsunamid_mesh_format", 20))[20 + 11] = 3;
    assert_refused(bytes, "format 3, newer");
    free(bytes.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_coast_point_moves_to_open_sea_and_not_to_the_polder),
        cmocka_unit_test(the_polder_is_dry_until_the_tide_tops_its_dike),
        cmocka_unit_test(a_saved_region_comes_back_whole),
        cmocka_unit_test(a_damaged_or_newer_file_is_refused),
    };
    return cmocka_run_group_tests(tests, make_region, drop_region);
}

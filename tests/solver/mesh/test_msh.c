#include <stdlib.h>
#include <string.h>

#include "solver/mesh/msh.h"
#include "tests/support/check.h"

static tsu_error err;

/* A 2 by 1 box of one quadrangle and two triangles, with sparse tags and a named west side. */
static const char VERSION_2[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
    "$PhysicalNames\n1\n1 7 \"wave maker\"\n$EndPhysicalNames\n"
    "$Nodes\n6\n10 0 0 0\n20 1 0 0\n30 2 0 0\n60 0 1 0\n50 1 1 0\n40 2 1 0\n$EndNodes\n"
    "$Elements\n7\n1 15 2 0 1 10\n2 1 2 7 1 60 10\n3 1 2 8 2 30 40\n4 3 2 1 1 10 20 50 60\n"
    "5 2 2 1 1 20 30 40\n6 2 2 2 1 20 30 40\n7 2 2 1 1 20 50 40\n$EndElements\n";

static const char VERSION_4[] =
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
    "$PhysicalNames\n1\n1 7 \"wave maker\"\n$EndPhysicalNames\n"
    "$Entities\n1 2 0 0\n1 0 0 0 0\n1 0 0 0 0 1 0 1 7 2 1 -1\n2 2 0 0 2 1 0 1 8 0\n$EndEntities\n"
    "$Nodes\n2 6 10 60\n1 1 1 2\n10\n60\n0 0 0 0.0\n0 1 0 1.0\n"
    "2 1 0 4\n20\n30\n40\n50\n1 0 0\n2 0 0\n2 1 0\n1 1 0\n$EndNodes\n"
    "$Elements\n4 5 1 5\n1 1 1 1\n1 60 10\n1 2 1 1\n2 30 40\n2 1 3 1\n3 10 20 50 60\n"
    "2 1 2 2\n4 20 30 40\n5 20 50 40\n$EndElements\n";

static int edges_on(const mesh *m, const char *boundary)
{
    int count = 0, index = mesh_find_boundary(m, boundary);
    for (int e = 0; e < 3 * m->cell_count; e++)
        count += index >= 0 && mesh_edge_boundary(m, e / 3, e % 3) == index;
    return count;
}

static void both_versions_give_the_same_box(void **state)
{
    (void)state;
    for (int version = 0; version < 2; version++) {
        const char *text = version ? VERSION_4 : VERSION_2;
        mesh *m;
        mesh_welds welds;
        assert_ok(msh_parse(text, strlen(text), MESH_CARTESIAN, &m, &welds, &err), &err);
        assert_int_equal(m->cell_count, 4);
        for (int32_t c = 0; c < 4; c++)
            assert_near(mesh_area_m2(m, c), 0.5, 0.0);
        assert_int_equal(edges_on(m, "wave maker"), 1);
        assert_int_equal(edges_on(m, "8"), 1);
        assert_int_equal(edges_on(m, "north"), 2);
        assert_int_equal(welds.count, 0);
        mesh_destroy(m);
    }
}

static void a_file_cut_anywhere_is_refused(void **state)
{
    (void)state;
    for (int version = 0; version < 2; version++) {
        const char *text = version ? VERSION_4 : VERSION_2;
        for (size_t size = 0; size + 1 < strlen(text); size++) {
            char *cut = strndup(text, size);
            mesh *m;
            mesh_welds welds;
            assert_int_not_equal(msh_parse(cut, size, MESH_CARTESIAN, &m, &welds, &err), TSU_OK);
            free(cut);
        }
    }
}

static void coast_points_a_centimetre_apart_are_merged(void **state)
{
    (void)state;
    mesh_point nodes[] = {{0, 0}, {1000, 0}, {1000.01, 0}, {2000, 0}, {1000, 900}};
    int32_t cells[][3] = {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}};
    mesh_named_edge edges[] = {{{2, 3}, "quay"}};
    mesh *m;
    mesh_welds welds;
    assert_ok(
        mesh_weld(&(mesh_draft){MESH_CARTESIAN, nodes, cells, edges, 5, 3, 1}, &m, &welds, &err),
        &err);
    assert_int_equal(m->cell_count, 2);
    assert_int_equal(welds.count, 1);
    assert_near(welds.first.x, 1000.0, 0.02);
    assert_near(mesh_area_m2(m, 0) + mesh_area_m2(m, 1), 900e3, 1e-6);
    assert_int_equal(edges_on(m, "quay"), 1);
    mesh_destroy(m);
}

static void longitudes_run_on_across_180(void **state)
{
    (void)state;
    mesh_point nodes[] = {{179, 0}, {-179, 0}, {180, 1}};
    int32_t cells[][3] = {{0, 1, 2}};
    mesh *m;
    mesh_welds welds;
    assert_ok(
        mesh_weld(&(mesh_draft){MESH_GEOGRAPHIC, nodes, cells, NULL, 3, 1, 0}, &m, &welds, &err),
        &err);
    assert_near(m->bounds.west, 179.0, 0.0);
    assert_near(m->bounds.east, 181.0, 0.0);
    mesh_destroy(m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_versions_give_the_same_box),
        cmocka_unit_test(a_file_cut_anywhere_is_refused),
        cmocka_unit_test(coast_points_a_centimetre_apart_are_merged),
        cmocka_unit_test(longitudes_run_on_across_180),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

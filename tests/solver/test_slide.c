/* A submarine slide on a slope that falls to the east and ends on a plain. */
#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"
#include "solver/source/slide.h"
#include "tests/support/basin.h"
#include "tests/support/check.h"

typedef struct {
    basin basin;
    mesh_locator *locator;
} hillside;

static double slope_and_plain(mesh_point at)
{
    return -0.1 * fmin(at.x, 1e4);
}

static int build(void **state)
{
    static hillside h;
    h.basin = basin_create(
        &(basin_plan){{-2e3, 16e3, -3e3, 3e3}, 90, 30, .irregular = true, .bed = slope_and_plain});
    *state = &h;
    return mesh_locator_create(h.basin.mesh, &h.locator, NULL);
}

static int demolish(void **state)
{
    hillside *h = *state;
    mesh_locator_destroy(h->locator);
    basin_destroy(&h->basin);
    return 0;
}

static slide mound_at(double x_m)
{
    return (slide){{x_m, 0.0}, 2000.0, 1500.0, 20.0, NAN, NAN, NAN, NAN};
}

static void it_runs_downhill_to_the_foot_and_keeps_its_volume(void **state)
{
    const hillside *h = *state;
    const mesh *m = h->basin.mesh;
    slide s = mound_at(3e3);
    bed_motion *motion;
    tsu_error err;
    assert_ok(slide_complete(m, h->locator, &s, &err), &err);
    assert_near(s.azimuth_deg, 90.0, 0.1);
    assert_near(s.slope_deg, atan(0.1) / RADIANS_PER_DEGREE, 0.01);
    assert_near(s.runout_m, 7e3, 0.5 * s.length_m);
    assert_ok(slide_create(m, &s, &motion, &err), &err);

    float *up_m = calloc((size_t)motion->count, sizeof *up_m);
    const double volume_m3 = M_PI / 12.0 * 2000.0 * 1500.0 * 20.0;
    for (int k = 0; up_m && k <= 4; k++) {
        double time_s = motion->end_s * k / 4.0, net_m3 = 0.0, moment_m4 = 0.0;
        motion->displace(motion, time_s, up_m);
        for (int32_t i = 0; i < motion->count; i++) {
            double cell_m3 = up_m[i] * mesh_area_m2(m, motion->cells[i]);
            net_m3 += cell_m3;
            moment_m4 += cell_m3 * (mesh_centroid(m, motion->cells[i]).x - s.at.x);
        }
        assert_near(net_m3 / volume_m3, 0.0, 0.005);
        assert_near(moment_m4 / volume_m3, slide_distance_m(&s, time_s), 0.005 * s.runout_m);
    }
    assert_near(slide_distance_m(&s, motion->end_s), s.runout_m, 1e-6);
    free(up_m);
    bed_motion_destroy(motion);
}

/* Grilli and Watts (2005) give 0.30 g sin(slope) and 1.16 sqrt(g L sin(slope)) for this density. */
static void it_starts_and_coasts_as_published(void **state)
{
    (void)state;
    slide s = {.length_m = 1000, .slope_deg = 10, .runout_m = 1e5, .density_kg_m3 = 1850};
    double pull = GRAVITY_M_S2 * sin(10.0 * RADIANS_PER_DEGREE);
    assert_near(2.0 * slide_distance_m(&s, 1.0) / pull, 0.30, 0.005);
    assert_near((slide_distance_m(&s, 801.0) - slide_distance_m(&s, 800.0)) / sqrt(1000.0 * pull),
                1.16, 0.005);
}

static void it_is_refused_where_it_could_not_slide(void **state)
{
    const hillside *h = *state;
    const double x_m[] = {-1e3, 14e3, 1e5};
    const char *const why[] = {"on land", "does not fall away", "off the mesh"};
    for (int k = 0; k < 3; k++) {
        slide s = mound_at(x_m[k]);
        tsu_error err;
        assert_int_equal(slide_complete(h->basin.mesh, h->locator, &s, &err), TSU_INVALID);
        assert_non_null(strstr(err.message, why[k]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_runs_downhill_to_the_foot_and_keeps_its_volume),
        cmocka_unit_test(it_starts_and_coasts_as_published),
        cmocka_unit_test(it_is_refused_where_it_could_not_slide)};
    return cmocka_run_group_tests(tests, build, demolish);
}

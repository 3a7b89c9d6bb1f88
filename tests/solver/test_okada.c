/* Okada's solution where other codes have broken, and its cheap forms against the exact one. */
#include <math.h>

#include "solver/earth.h"
#include "solver/source/okada.h"
#include "tests/support/check.h"

/* 4 by 2, with 1 of slip of each kind, and its top at some depth. */
static okada_fault oblique(double dip_deg, double top)
{
    double s = sin(RADIANS_PER_DEGREE * dip_deg), c = cos(RADIANS_PER_DEGREE * dip_deg);
    return (okada_fault){4.0, 2.0, top + s, s, c, 1.0, 1.0, 0.0};
}

static okada_places circle(double radius)
{
    okada_places at;
    for (int i = 0; i < OKADA_LANES; i++) {
        at.x[i] = (float)(radius * cos(0.1 + 2.0 * M_PI * i / OKADA_LANES));
        at.y[i] = (float)(radius * sin(0.1 + 2.0 * M_PI * i / OKADA_LANES));
    }
    return at;
}

/* The largest difference, as a share of b's largest displacement. NaN if either has one. */
static double misfit(const okada_motion *a, const okada_motion *b)
{
    double worst = 0.0, size = 0.0;
    for (int i = 0; i < OKADA_LANES; i++) {
        double gap = hypotf(hypotf(a->x[i] - b->x[i], a->y[i] - b->y[i]), a->z[i] - b->z[i]);
        worst = gap <= worst || isnan(worst) ? worst : gap;
        size = fmax(size, hypotf(hypotf(b->x[i], b->y[i]), b->z[i]));
    }
    return worst / size;
}

static void a_vertical_fault_is_the_limit_of_steep_ones(void **state)
{
    (void)state;
    const okada_places at = circle(3.0);
    okada_fault f = oblique(90.0, 0.5);
    okada_motion vertical, steep;
    okada_rectangle(&f, &at, &vertical);
    for (int digits = 1; digits <= 7; digits++) {
        double lean_deg = pow(10.0, -digits);
        f = oblique(90.0 - lean_deg, 0.5);
        okada_rectangle(&f, &at, &steep);
        /* In proportion to the lean, until rounding takes over. */
        assert_between(misfit(&steep, &vertical), 0.0, 4.0 * RADIANS_PER_DEGREE * lean_deg + 2e-5);
    }
}

static void every_singular_place_is_finite(void **state)
{
    (void)state;
    for (int dip_deg = 0; dip_deg <= 90; dip_deg += 15) {
        okada_fault f = oblique(dip_deg, 0.0);
        /* Over the corners and edges, on the trace and on the lines that continue them. */
        const float x[] = {-200.0f, -2.0f, 0.0f, 2.0f}, edge = (float)f.cos_dip;
        const float y[] = {-edge, 0.0f, edge, 100.0f};
        okada_places at;
        for (int i = 0; i < OKADA_LANES; i++) {
            at.x[i] = x[i % 4];
            at.y[i] = y[i / 4];
        }
        okada_motion u;
        okada_rectangle(&f, &at, &u);
        /* Right at a corner on the surface the solution grows as a logarithm. */
        for (int i = 0; i < OKADA_LANES; i++)
            assert_between(fabsf(u.x[i]) + fabsf(u.y[i]) + fabsf(u.z[i]), 0.0, 8.0);
    }
}

static void the_trace_of_a_fault_opens_by_its_slip(void **state)
{
    (void)state;
    okada_fault f = oblique(30.0, 0.0);
    okada_places at = {{0}, {(float)f.cos_dip - 4e-4f, (float)f.cos_dip + 4e-4f}};
    okada_motion u;
    okada_rectangle(&f, &at, &u);
    assert_near(u.x[0] - u.x[1], 1.0, 3e-3);
    assert_near(u.y[0] - u.y[1], f.cos_dip, 3e-3);
    assert_near(u.z[0] - u.z[1], f.sin_dip, 3e-3);
}

static void point_sources_stand_in_for_a_distant_fault(void **state)
{
    (void)state;
    for (int dip_deg = 10; dip_deg <= 90; dip_deg += 20)
        for (int order = 1; order <= 2; order++) {
            okada_fault f = oblique(dip_deg, 1.0);
            const okada_places at = circle(2.0 + f.length * (order == 1 ? 5.0 : 1.5));
            okada_motion exact, cheap;
            okada_rectangle(&f, &at, &exact);
            okada_points(&f, order, &at, &cheap);
            assert_between(misfit(&cheap, &exact), 0.0, 0.01);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_vertical_fault_is_the_limit_of_steep_ones),
        cmocka_unit_test(every_singular_place_is_finite),
        cmocka_unit_test(the_trace_of_a_fault_opens_by_its_slip),
        cmocka_unit_test(point_sources_stand_in_for_a_distant_fault)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* From what is known of an earthquake to its faults. Expected planes are Slab2's or Global CMT's.
 */
#include <stdlib.h>
#include <string.h>

#include "scenarios/rupture/rupture.h"
#include "solver/earth.h"
#include "tests/support/check.h"

static event bare(double latitude, double longitude, double depth_km, double magnitude)
{
    event e = event_empty();
    e.latitude = latitude;
    e.longitude = longitude;
    e.depth_km = depth_km;
    e.magnitude = magnitude;
    return e;
}

/* Checks what must hold of any derived rupture, and that some assumption has these words. The
 * caller frees the faults. */
static rupture derive(const event *e, const char *words)
{
    rupture r;
    tsu_error err;
    assert_ok(rupture_of_event(e, MESH_GEOGRAPHIC, &r, &err), &err);
    sentences said = r.said;
    double moment_n_m = 0.0;
    for (const fault *f = r.faults; f < r.faults + r.fault_count; f++) {
        moment_n_m += fault_moment_n_m(f);
        assert_between(fault_top_km(f), -1e-9, 800.0);
        assert_between(f->dip_deg, 0.0, 90.0);
        assert_between(f->start_s + f->rise_s, 0.0, 3000.0);
        assert_between(earth_distance_m(f->at.x, f->at.y, e->longitude, e->latitude), 0.0, 2e6);
    }
    assert_near(magnitude_of_moment(moment_n_m), e->magnitude, 1e-6);
    bool found = false;
    for (size_t k = 0; k < said.count; k++)
        found |= strstr(said.items[k], words) != NULL;
    if (!found)
        fail_msg("at %g, %g nothing says \"%s\"", e->latitude, e->longitude, words);
    sentences_free(&said);
    return r;
}

static fault nearest_subfault(const event *e, const char *words)
{
    rupture r = derive(e, words);
    fault best = r.faults[0];
    for (const fault *f = r.faults; f < r.faults + r.fault_count; f++)
        if (earth_distance_m(f->at.x, f->at.y, e->longitude, e->latitude) <
            earth_distance_m(best.at.x, best.at.y, e->longitude, e->latitude))
            best = *f;
    free(r.faults);
    return best;
}

static void a_bare_epicentre_takes_the_plane_of_its_interface(void **state)
{
    (void)state;
    const struct {
        event e;
        const char *zone;
        double strike_deg, dip_deg;
    } known[] = {{bare(38.297, 142.373, 29, 9.1), "Kuril-Japan", 191, 14},
                 {bare(-36.122, -72.898, 23, 8.8), "South America", 20, 18},
                 {bare(-31.57, -71.67, 22, 8.3), "South America", 7, 19},
                 {bare(-9.28, 107.42, 20, 7.7), "Sunda", 290, 10},
                 {bare(-29.72, 182.72, 29, 8.1), "Tonga-Kermadec", 199, 19},
                 {bare(55.36, -157.89, 35, 8.2), "Aleutian", 239, 14}};
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        fault f = nearest_subfault(&known[k].e, known[k].zone);
        assert_near(longitude_near(f.strike_deg, known[k].strike_deg), known[k].strike_deg, 12.0);
        assert_near(f.dip_deg, known[k].dip_deg, 7.0);
        assert_near(f.rake_deg, 90.0, 0.0);
    }
}

static void a_great_rupture_bends_with_the_trench_and_stays_seismogenic(void **state)
{
    (void)state;
    event e = bare(-19.6, -70.8, 25, 9.3); /* in the bend of Arica */
    rupture r = derive(&e, "fills the seismogenic zone");
    assert_near(longitude_near(r.faults[0].strike_deg, 0.0), 0.0, 12.0);
    assert_near(r.faults[r.fault_count - r.rows].strike_deg, 310.0, 15.0);
    for (size_t k = 0; k < r.fault_count; k += r.rows) {
        assert_between(fault_top_km(&r.faults[k]), 0.0, 8.0);
        assert_between(fault_bottom_km(&r.faults[k + r.rows - 1]), 35.0, 50.0);
    }
    free(r.faults);
}

static void elsewhere_the_worst_plausible_fault_is_assumed(void **state)
{
    (void)state;
    event outer_rise = bare(46.24, 154.52, 10, 8.1), in_slab = bare(-6.25, 155.17, 135, 7.9);
    event back_arc = bare(42.85, 139.2, 17, 7.7), deep = bare(54.9, 153.2, 598, 8.3);
    fault f = nearest_subfault(&outer_rise, "outer rise");
    assert_near(f.rake_deg, -90.0, 0.0);
    assert_near(fmod(f.strike_deg, 180.0), 43.0, 12.0);
    assert_near(nearest_subfault(&in_slab, "inside the slab").depth_km, 135.0, 5.0);
    assert_near(nearest_subfault(&deep, "worst plausible").depth_km, 598.0, 5.0);
    f = nearest_subfault(&back_arc, "nearest plate boundary");
    assert_near(f.rake_deg, 90.0, 0.0);
    assert_near(fmod(f.strike_deg + 90.0, 180.0), 90.0, 15.0);
}

static void the_same_fault_is_chosen_from_either_nodal_plane(void **state)
{
    (void)state;
    const struct {
        event e;
        event_plane fault;
        const char *words;
    } known[] = {{bare(37.52, 143.05, 20, 9.1), {203, 10, 88}, "matches the Kuril-Japan"},
                 {bare(19.42, -78.76, 15, 7.7), {257, 87, -5}, "follows the plate boundary"},
                 {bare(15.02, -93.9, 47, 8.2), {318, 78, -93}, "is the steeper"}};
    for (int k = 0; k < 6; k++) {
        event e = known[k / 2].e;
        const event_plane real = known[k / 2].fault;
        e.mechanism = k % 2 ? event_auxiliary_plane(real) : real;
        e.nodal = true;
        fault f = nearest_subfault(&e, known[k / 2].words);
        assert_near(f.strike_deg, real.strike_deg, 10.0);
        assert_near(f.dip_deg, real.dip_deg, 3.0);
        assert_near(f.strike_deg - f.rake_deg, real.strike_deg - real.rake_deg, 6.0);
    }
}

static void any_earthquake_anywhere_gives_a_sound_rupture(void **state)
{
    (void)state;
    for (int k = 0; k < 1500; k++) {
        event e = bare(-85.0 + fmod(k * 23.7, 170.0), fmod(k * 137.508, 360.0),
                       k % 7 ? k % 60 - 2.0 : NAN, 4.0 + fmod(k * 0.37, 5.6));
        if (k % 3 == 0)
            e.mechanism = (event_plane){k % 360, 15.0 * (k % 7), k % 359 - 179.0};
        free(derive(&e, "scaling law").faults);
    }
}

static rupture given(fault f, sentences *said)
{
    event e = event_empty();
    e.faults = &f;
    e.fault_count = 1;
    rupture r;
    tsu_error err;
    assert_ok(rupture_of_event(&e, MESH_GEOGRAPHIC, &r, &err), &err);
    if (said)
        *said = r.said;
    else
        sentences_free(&r.said);
    return r;
}

static void every_reference_point_gives_the_same_fault(void **state)
{
    (void)state;
    /* Striking north on the equator, 2 degrees long, 1 wide as seen from above, and 20 km high. */
    const double degree_km = 1e-3 * EARTH_RADIUS_M * RADIANS_PER_DEGREE;
    const double places[][3] = {{0, 0, 15}, {-0.5, 0, 5}, {0.5, 0, 25}, {-0.5, -1, 5}, {0.5, 0, 5}};
    for (int k = 0; k < 5; k++) {
        rupture r = given((fault){.reference = (fault_reference)k,
                                  .at = {places[k][0], places[k][1]},
                                  .depth_km = places[k][2],
                                  .dip_deg = atan2(20.0, degree_km) / RADIANS_PER_DEGREE,
                                  .length_km = 2.0 * degree_km,
                                  .width_km = hypot(20.0, degree_km),
                                  .slip_m = 1},
                          NULL);
        assert_near(hypot(r.faults->at.x, r.faults->at.y), 0.0, 1e-4);
        assert_near(r.faults->depth_km, 15.0, 1e-9);
        free(r.faults);
    }
}

static void a_fault_above_the_ground_is_lowered_and_says_so(void **state)
{
    (void)state;
    sentences said = {0};
    rupture r =
        given((fault){.depth_km = 2.12, .dip_deg = 90, .length_km = 9, .width_km = 6, .slip_m = 1},
              &said);
    assert_near(fault_top_km(r.faults), 0.0, 1e-12);
    assert_non_null(strstr(said.items[1], "0.88 km above the sea floor"));
    sentences_free(&said);
    free(r.faults);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bare_epicentre_takes_the_plane_of_its_interface),
        cmocka_unit_test(a_great_rupture_bends_with_the_trench_and_stays_seismogenic),
        cmocka_unit_test(elsewhere_the_worst_plausible_fault_is_assumed),
        cmocka_unit_test(the_same_fault_is_chosen_from_either_nodal_plane),
        cmocka_unit_test(any_earthquake_anywhere_gives_a_sound_rupture),
        cmocka_unit_test(every_reference_point_gives_the_same_fault),
        cmocka_unit_test(a_fault_above_the_ground_is_lowered_and_says_so)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

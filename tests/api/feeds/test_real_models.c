/* Published models of slip, against the values that stand in them. */
#include "tests/api/feeds/reading.h"

#define USGS "feeds/finite-fault/"
#define TOHOKU "events/tohoku2011/sources/"
#define MAULE "events/maule2010/sources/"

typedef struct {
    const char *file;
    size_t count;
    double peak_slip_m, moment_n_m, magnitude;
    feed_origin hypocentre;
    fault first;
    double last_dip_deg;
} expected_model;

#define NOWHERE                                                                                    \
    {                                                                                              \
        NAN, NAN, NAN, NAN                                                                         \
    }

static const expected_model models[] = {
    {USGS "chile1995.fsp",
     195,
     5.3734,
     2.195e21,
     8.15,
     {NAN, -23.36, -70.31, 36},
     {FAULT_CENTROID, {-70.5695, -24.828}, 32.254, 6, 22, 125.892, 15, 10, 0.0774, 68, 3.6},
     18},
    {USGS "chile1995.param",
     195,
     5.3734,
     2.195e21,
     8.16,
     {NAN, -23.36, -70.31, NAN},
     {FAULT_CENTROID, {-70.5906, -24.8531}, 31.505, 6, 22, 125.892, 15, 10, 0.0774, 68, 7.2},
     18},
    {USGS "sumatra2016.fsp",
     225,
     11.8709,
     6.016e20,
     7.77,
     {NAN, -4.905, 94.236, 24},
     {FAULT_CENTROID, {95.3159, -4.9991}, 4.110, 274, 84, 194.478, 10, 5, 0.248, 125.6, 7.7},
     84},
    {USGS "tohoku2011_ucsb.param",
     190,
     59.836,
     5.746e22,
     9.11,
     NOWHERE,
     {FAULT_CENTROID, {144.4236, 39.5927}, 9.108, 198, 10, 46.432, 25, 20, 0.0104, 150.004, 4.8},
     10},
    {TOHOKU "ucsb_model3_subfaults.txt",
     190,
     59.836,
     5.746e22,
     9.11,
     NOWHERE,
     {FAULT_CENTROID, {144.4236, 39.5927}, 9.108, 198, 10, 46.432, 25, 20, 0.0104, 150.004, 4.8},
     10},
    {TOHOKU "usgs_2011_preliminary.param",
     240,
     17.9,
     4.04e22,
     9.0,
     {NAN, 38.3215, 142.3693, NAN},
     {FAULT_CENTROID, {143.8449, 40.5522}, 8.296, 195, 15, 102.239, 30, 20, 1.1414, 139.8, 10.4},
     15},
    {TOHOKU "s2011TOHOKU03SATA.fsp",
     55,
     69.1,
     3.55e22,
     9.0,
     {NAN, 38.1035, 142.861, 12.771},
     {FAULT_TOP_CENTER, {144.1395, 40.004}, 1.739, 193, 8, 81, 50, 25, 10.6994, 0, 0},
     16},
    {TOHOKU "yamazaki2018_subfaults.csv",
     60,
     37,
     NAN,
     NAN,
     NOWHERE,
     {FAULT_CENTROID, {144.0921, 39.4697}, 3.129, 192, 9, 97.98, 40, 40, 25, 0, 0},
     NAN},
    {MAULE "s2010MAULEC02LORI.fsp",
     200,
     20,
     1.78e22,
     8.8,
     {NAN, -36.12, -72.9, 22.9},
     {FAULT_TOP_CENTER, {-72.9157, -38.9021}, 58.339, 16.031, 22, 109.874, 25, 25, 2, 0, 0},
     10},
    {MAULE "lorito2011_subfaults.csv",
     200,
     20,
     NAN,
     NAN,
     NOWHERE,
     {FAULT_CENTROID, {-72.7871, -38.9308}, 63.022, 16.031, 22, 110, 25, 25, 2, 0, 0},
     10},
    {MAULE "fujii_satake2013_subfaults.csv",
     36,
     22.2,
     NAN,
     NAN,
     NOWHERE,
     {FAULT_CENTROID, {-74.3567, -37.8435}, 6.048, 16, 14, 104, 50, 50, 0, 0, 0},
     14},
    {MAULE "usgs_single_fault.csv",
     1,
     15,
     NAN,
     NAN,
     NOWHERE,
     {FAULT_TOP_CENTER, {-72.668, -35.826}, 35, 16, 14, 104, 450, 100, 15, 0, 0},
     14},
};

/* `slack` is 1 for the rounding of the table above. */
static void assert_same_fault(const fault *f, const fault *e, double slack)
{
    assert_int_equal(f->reference, e->reference);
    assert_near(f->at.x, e->at.x, 6e-5 * slack);
    assert_near(f->at.y, e->at.y, 6e-5 * slack);
    assert_near(f->depth_km, e->depth_km, 6e-4);
    assert_near(f->strike_deg, e->strike_deg, 6e-4 * slack);
    assert_near(f->dip_deg, e->dip_deg, 6e-4 * slack);
    assert_near(longitude_near(f->rake_deg, e->rake_deg), e->rake_deg, 6e-4);
    assert_near(f->length_km, e->length_km, 6e-4 * slack);
    assert_near(f->width_km, e->width_km, 6e-4 * slack);
    assert_near(f->slip_m, e->slip_m, 6e-5);
    assert_near(f->start_s, e->start_s, 6e-4);
    assert_near(f->rise_s, e->rise_s, 6e-4);
}

static double peak_slip_m(const finite_fault *model)
{
    double peak = 0;
    for (size_t i = 0; i < model->count; i++)
        peak = fmax(peak, model->faults[i].slip_m);
    return peak;
}

static void every_model_is_read(void **state)
{
    (void)state;
    for (const expected_model *e = models; e < models + sizeof models / sizeof *models; e++) {
        print_message("%s\n", e->file);
        finite_fault model = model_of(text_of(shared_data(e->file)));
        assert_int_equal(model.count, e->count);
        assert_near(peak_slip_m(&model) / e->peak_slip_m, 1, 0.003);
        assert_same(model.moment_n_m, e->moment_n_m, 0.002 * e->moment_n_m);
        assert_same(model.magnitude, e->magnitude, 1e-9);
        assert_same(model.hypocentre.latitude, e->hypocentre.latitude, 1e-9);
        assert_same(model.hypocentre.longitude, e->hypocentre.longitude, 1e-9);
        assert_same(model.hypocentre.depth_km, e->hypocentre.depth_km, 6e-4);
        assert_same_fault(&model.faults[0], &e->first, 1);
        if (!isnan(e->last_dip_deg))
            assert_near(model.faults[model.count - 1].dip_deg, e->last_dip_deg, 1e-9);
        free(model.faults);
    }
}

/* The polygons were drawn on an ellipsoid, so sizes differ by 0.5 % and angles by 0.2 degrees. */
static void polygons_give_the_subfaults_of_the_same_models_fsp(void **state)
{
    (void)state;
    finite_fault drawn = model_of(text_of(shared_data(USGS "chile1995.geojson")));
    finite_fault listed = model_of(text_of(shared_data(USGS "chile1995.fsp")));
    assert_int_equal(drawn.count, 195);
    assert_near(peak_slip_m(&drawn), 5.3734, 1e-9);
    assert_near(drawn.moment_n_m, 2.195e21, 1e18);
    assert_near(drawn.magnitude, 8.15, 0);
    assert_near(drawn.hypocentre.latitude, -23.36, 0);
    assert_near(drawn.hypocentre.longitude, -70.31, 0);
    assert_near(drawn.hypocentre.depth_km, 36, 0);
    double top_km = INFINITY, bottom_km = 0;
    for (size_t i = 0; i < drawn.count; i++) {
        const fault *f = &drawn.faults[i], *e = &listed.faults[i];
        assert_same_fault(f, e, 400);
        assert_between(earth_distance_m(f->at.x, f->at.y, e->at.x, e->at.y), 0, 100);
        top_km = fmin(top_km, fault_top_km(f));
        bottom_km = fmax(bottom_km, fault_bottom_km(f));
    }
    assert_near(top_km, 11.84, 0.006);
    assert_near(bottom_km, 56.60, 0.006);
    free(drawn.faults);
    free(listed.faults);
}

static void what_a_file_leaves_open_is_stated(void **state)
{
    (void)state;
    const char *cases[][2] = {
        {USGS "sumatra2016.fsp", "from sea level"},
        {MAULE "s2010MAULEC02LORI.fsp", "no rake of their own, so all have 110"},
        {MAULE "lorito2011_subfaults.csv", "read as km"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        finite_fault model = model_of(text_of(shared_data(cases[i][0])));
        assert_mentions(model.note, cases[i][1]);
        free(model.faults);
    }
}

static void a_grid_of_uplift_is_left_to_the_grid_reader(void **state)
{
    (void)state;
    char *text = text_of(shared_data(TOHOKU "ucsb_model3_dtopo.tt3"));
    tsu_error err;
    document d;
    assert_ok(document_open(text, strlen(text), &d, &err), &err);
    assert_int_equal(d.format, FORMAT_UNKNOWN);
    document_close(&d);
    event e = event_empty();
    assert_ok(event_set_uplift(&e, text, strlen(text), &err), &err);
    assert_int_equal(e.uplift->frames, 10);
    event_clear(&e);
    free(text);
}

int main(void)
{
    shared_data("feeds");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_model_is_read),
        cmocka_unit_test(polygons_give_the_subfaults_of_the_same_models_fsp),
        cmocka_unit_test(what_a_file_leaves_open_is_stated),
        cmocka_unit_test(a_grid_of_uplift_is_left_to_the_grid_reader),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

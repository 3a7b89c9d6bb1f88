#include "api/feeds/finite_fault.h"

#include <stdlib.h>

#include "api/feeds/read/readers.h"
#include "scenarios/text/array.h"
#include "solver/earth.h"

/* Twice the most that has been inferred for any earthquake; more is centimetres, mislabelled. */
#define LARGEST_SLIP_M 200.0

/* Inversions write the same motion in several ways: backwards slip, or a dip past the vertical. */
static fault in_standard_form(fault f)
{
    if (f.slip_m < 0) {
        f.slip_m = -f.slip_m;
        f.rake_deg += 180;
    }
    if (f.dip_deg > 90 && f.dip_deg <= 180 && f.reference != FAULT_TOP_CORNER) {
        f.strike_deg += 180;
        f.dip_deg = 180 - f.dip_deg;
        f.rake_deg = -f.rake_deg;
    }
    f.strike_deg -= 360 * floor(f.strike_deg / 360);
    f.rake_deg = longitude_near(f.rake_deg, 0);
    f.at.x = longitude_near(f.at.x, 0);
    f.start_s = fmax(f.start_s, 0); /* NaN too becomes 0: at once */
    f.rise_s = fmax(f.rise_s, 0);
    return f;
}

static tsu_status check(const fault *f, tsu_error *err)
{
    const struct {
        const char *name, *unit;
        double value, low, high;
    } values[] = {
        {"latitude", "degrees", f->at.y, -90, 90},
        {"longitude", "degrees", f->at.x, -360, 360},
        {"depth", "km", f->depth_km, -10, 800},
        {"strike", "degrees", f->strike_deg, -360, 720},
        {"dip", "degrees", f->dip_deg, 0, 180},
        {"rake", "degrees", f->rake_deg, -360, 540},
        {"length", "km", f->length_km, 0.001, 2000},
        {"width", "km", f->width_km, 0.001, 500},
        {"slip", "m", f->slip_m, -LARGEST_SLIP_M, LARGEST_SLIP_M},
    };
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        if (isnan(values[i].value))
            return tsu_fail(err, TSU_INVALID, "the subfault has no %s; add it", values[i].name);
        if (values[i].value < values[i].low || values[i].value > values[i].high)
            return tsu_fail(err, TSU_INVALID,
                            "%s is %g %s, not between %g and %g; check the column and its unit",
                            values[i].name, values[i].value, values[i].unit, values[i].low,
                            values[i].high);
    }
    return TSU_OK;
}

tsu_status finite_fault_add(finite_fault *model, fault f, tsu_error *err)
{
    tsu_status status = check(&f, err);
    if (status != TSU_OK)
        return status;
    if (model->count == EVENT_MAX_FAULTS)
        return tsu_fail(err, TSU_TOO_LARGE, "there are over %d subfaults; send a coarser model",
                        EVENT_MAX_FAULTS);
    if (!ARRAY_RESERVE(model->faults, model->count, model->capacity))
        return tsu_no_memory(err);
    model->faults[model->count++] = in_standard_form(f);
    return TSU_OK;
}

static tsu_status read_format(document *d, finite_fault *out, tsu_error *err)
{
    switch (d->format) {
    case FORMAT_FSP:
        return fsp_read(d->text, out, err);
    case FORMAT_PARAM:
        return param_read(d->text, out, err);
    case FORMAT_FAULT_GEOJSON:
        return fault_geojson_read(d->json, out, err);
    case FORMAT_FAULT_TABLE:
        return fault_table_read(d->text, out, err);
    case FORMAT_EASYWAVE:
        return easywave_read(d->text, out, err);
    case FORMAT_COULOMB:
        return coulomb_read(d->text, out, err);
    case FORMAT_SIFT_NAMES:
        return tsu_fail(err, TSU_INVALID,
                        "SIFT names need their table; send their rows from NOAA's table of unit "
                        "sources, with your slips");
    default:
        return tsu_fail(err, TSU_UNREADABLE,
                        "this is not a finite-fault model; send .fsp, .param, USGS finite-fault "
                        "GeoJSON, a CSV table of subfaults, or a file of easyWave or Coulomb");
    }
}

static bool slips(const finite_fault *model)
{
    for (size_t i = 0; i < model->count; i++)
        if (model->faults[i].slip_m > 0)
            return true;
    return false;
}

tsu_status finite_fault_read(document *d, finite_fault *out, tsu_error *err)
{
    const finite_fault empty = {
        .hypocentre = {NAN, NAN, NAN, NAN}, .moment_n_m = NAN, .magnitude = NAN};
    *out = empty;
    tsu_status status = read_format(d, out, err);
    if (status == TSU_OK && !slips(out))
        status = tsu_fail(err, TSU_INVALID, "no subfault in the model slips; is it complete?");
    if (status != TSU_OK) {
        free(out->faults);
        *out = empty;
        return status;
    }
    if (!(out->magnitude > 0 && out->magnitude <= 10))
        out->magnitude = round(100 * magnitude_of_moment(out->moment_n_m)) / 100;
    if (!(out->magnitude > 0 && out->magnitude <= 10))
        out->magnitude = out->moment_n_m = NAN;
    return TSU_OK;
}

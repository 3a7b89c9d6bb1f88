#include "api/products/sightings.h"

#include <math.h>

#include "api/common/values.h"
#include "solver/earth.h"

static json_t *series_json(const sighting *s)
{
    json_t *times = json_array(), *residuals = json_array(), *forecasts = json_array();
    for (const sighting_sample *m = s->samples; m < s->samples + s->sample_count; m++) {
        times = array_with(times, measured(rintf(m->time_s)));
        residuals = array_with(residuals, measured(rint(1e3 * m->residual_m) / 1e3));
        forecasts = array_with(forecasts, measured(rint(1e3 * m->forecast_m) / 1e3));
    }
    return object_of({"time_s", times}, {"residual_m", residuals}, {"forecast_m", forecasts});
}

json_t *product_sightings_json(const sighting *sightings, size_t count, const level_scheme *levels)
{
    json_t *stations = json_array();
    for (const sighting *s = sightings; s < sightings + count; s++) {
        const double calm_s =
            s->station.kind == POINT_BUOY ? NAN : sighting_calm_s(s, levels->bands[1].from_m);
        const member members[] = {
            {"id", text_or_null(s->station.id)},
            {"kind", json_string(point_kind_name(s->station.kind))},
            {"latitude", measured(s->station.at.y)},
            {"longitude", measured(longitude_near(s->station.at.x, 0))},
            {"used", json_boolean(s->verdict == SIGHTING_USED)},
            {"reason", json_string(sighting_reason(s->verdict))},
            {"arrival_s", measured(s->arrival_s)},
            {"first_peak_m", measured(s->first_peak_m)},
            {"first_peak_s", measured(s->first_peak_s)},
            {"max_height_m", measured(s->max_height_m)},
            {"calm_for_s", measured(rint(calm_s))},
            {"calm", isnan(calm_s) ? json_null() : json_boolean(calm_s >= LEVEL_OVER_AFTER_S)},
            {"series", series_json(s)},
            {0},
        };
        stations = array_with(stations, object_from(members));
    }
    return object_of({"stations", stations});
}

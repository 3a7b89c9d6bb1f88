/* /v1/observations, and an event's own. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/common/values.h"
#include "api/desk/observe.h"
#include "api/feeds/sea_level.h"
#include "api/products/sightings.h"
#include "api/routes/routes.h"
#include "scenarios/text/fields.h"

static tsu_status read_query(const http_request *request, forecast_point *station, event_mode *mode,
                             tsu_error *err)
{
    json_t *query =
        json_pack("{s:s?, s:s?, s:s?}", "station", http_query(request, "station"), "kind",
                  http_query(request, "kind"), "mode", http_query(request, "mode"));
    tsu_status status = query ? TSU_OK : tsu_no_memory(err);
    fields f = fields_open(query, "", NULL, &status, err);
    fields_require(&f, "station");
    *station = (forecast_point){
        .at = {NAN, NAN}, .kind = (point_kind)fields_choice(&f, "kind", "coast buoy", POINT_COAST)};
    snprintf(station->id, sizeof station->id, "%s",
             fields_string(&f, "station", POINT_ID_SIZE - 1, ""));
    *mode = (event_mode)fields_choice(&f, "mode", "actual exercise test", EVENT_ACTUAL);
    json_decref(query);
    if (status == TSU_OK)
        status = http_query_number(request, "latitude", -90, 90, &station->at.y, err);
    if (status == TSU_OK)
        status = http_query_number(request, "longitude", -180, 360, &station->at.x, err);
    const int given = !isnan(station->at.x) + !isnan(station->at.y);
    if (status == TSU_OK && given && given + !!http_query(request, "kind") < 3)
        return tsu_fail(err, TSU_INVALID,
                        "give latitude, longitude and kind (buoy or coast) together");
    return status;
}

static tsu_status post_record(const http_request *request, http_response *response, tsu_error *err)
{
    observation o = {0};
    event_mode mode;
    size_t added = 0;
    tsu_status status = read_query(request, &o.station, &mode, err);
    if (status == TSU_OK)
        status = sea_level_parse(request->body, request->body_size, &o.record, err);
    if (status == TSU_OK)
        status = observe_record(route_desk(request), mode, &o, &added, err);
    const size_t count = o.record.count;
    sea_record_free(&o.record);
    if (status != TSU_OK)
        return status;
    response->status = 202;
    return http_reply_json(response,
                           object_of({"station", json_string(o.station.id)},
                                     {"mode", json_string(event_mode_name(mode))},
                                     {"samples", json_integer((json_int_t)count)},
                                     {"new", json_integer((json_int_t)added)}),
                           err);
}

static tsu_status delete_record(const http_request *request, http_response *response,
                                tsu_error *err)
{
    forecast_point station;
    event_mode mode;
    size_t removed = 0;
    tsu_status status = read_query(request, &station, &mode, err);
    if (status == TSU_OK)
        status = observe_forget(route_desk(request), mode, station.id, &removed, err);
    return status == TSU_OK
               ? http_reply_json(response,
                                 object_of({"removed", json_integer((json_int_t)removed)}), err)
               : status;
}

static tsu_status get_stations(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t key;
    const desk *d = route_desk(request);
    sighting_list seen = {0};
    tsu_status status = route_event(request, &key, err);
    if (status == TSU_OK)
        status = observe_sightings(d, key, &seen, err);
    if (status == TSU_OK)
        status = http_reply_json(
            response, product_sightings_json(seen.items, seen.count, &d->settings->levels), err);
    sighting_list_free(&seen);
    return status;
}

const http_route observation_routes[] = {
    {"POST", "/v1/observations", post_record, 0, "station latitude longitude kind mode"},
    {"DELETE", "/v1/observations", delete_record, 0, "station mode"},
    {"GET", "/v1/events/{event}/observations", get_stations, ROUTE_CACHED, NULL},
    {0},
};

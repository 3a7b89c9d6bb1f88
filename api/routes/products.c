/* A run's results, as tables and maps. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/products/csv.h"
#include "api/products/fields_file.h"
#include "api/products/geojson.h"
#include "api/products/results.h"
#include "api/routes/routes.h"
#include "api/routes/series_stream.h"

/* One request for a product, with its run gathered. */
typedef struct {
    const http_request *request;
    http_response *response;
    run_view view;
} order;

static tsu_status serve(const http_request *request, unsigned parts,
                        tsu_status (*make)(order *, tsu_error *), http_response *response,
                        tsu_error *err)
{
    order o = {.request = request, .response = response};
    tsu_status status = route_open_run(request, parts, &o.view, err);
    if (status == TSU_OK)
        status = make(&o, err);
    run_view_close(&o.view);
    return status;
}

/* PRODUCT(name, parts) { ... } defines the handler get_name, whose body sees an order `o` with
 * those parts of its run read, and `err`. */
#define PRODUCT(name, parts)                                                                       \
    static tsu_status make_##name(order *o, tsu_error *err);                                       \
    static tsu_status get_##name(const http_request *request, http_response *response,             \
                                 tsu_error *err)                                                   \
    {                                                                                              \
        return serve(request, parts, make_##name, response, err);                                  \
    }                                                                                              \
    static tsu_status make_##name(order *o, tsu_error *err)

/* Files from many runs end up in one folder, so each says in its name where it belongs. */
void route_name_download(const report *r, const char *product, http_response *response)
{
    snprintf(response->filename, sizeof response->filename, "%.48s-r%d-%.32s-%s", r->event_id,
             r->revision, r->region_name, product);
}

typedef tsu_status file_writer(const report *r, file_bytes *out, tsu_error *err);

static tsu_status reply_file(order *o, file_writer *write, const char *product, const char *type,
                             tsu_error *err)
{
    file_bytes bytes;
    tsu_status status = write(&o->view.report, &bytes, err);
    if (status != TSU_OK)
        return status;
    route_name_download(&o->view.report, product, o->response);
    return http_reply(o->response, type, bytes.data, bytes.size, err);
}

static tsu_status reply_geojson(order *o, json_t *collection, tsu_error *err)
{
    tsu_status status = http_reply_json(o->response, collection, err);
    o->response->content_type = "application/geo+json";
    return status;
}

PRODUCT(points, 0)
{
    return http_reply_json(o->response, product_points_json(&o->view.report), err);
}

PRODUCT(points_csv, 0)
{
    return reply_file(o, product_points_csv, "points.csv", "text/csv; charset=utf-8", err);
}

PRODUCT(points_geojson, 0)
{
    json_t *points;
    tsu_status status = product_points_geojson(&o->view.report, &points, err);
    return status == TSU_OK ? reply_geojson(o, points, err) : status;
}

static tsu_status refuse_unstarted(const report *r, const char *wanted, tsu_error *err)
{
    return tsu_fail(err, TSU_CONFLICT, "run %s is %s and has no %s; see /v1/runs/%s", r->id,
                    r->state, wanted, r->id);
}

PRODUCT(series, 0)
{
    const char *id = http_path(o->request, "point");
    const report *r = &o->view.report;
    for (size_t i = 0; i < r->point_count; i++)
        if (strcmp(r->points[i].point.id, id) == 0) {
            tsu_status status = db_series_read(route_desk(o->request)->db, o->view.run.id, i,
                                               &o->view.results, err);
            if (status != TSU_OK)
                return status;
            return http_reply_json(o->response, product_series_json(r, &r->points[i]), err);
        }
    if (!r->source)
        return refuse_unstarted(r, "points", err);
    return tsu_fail(err, TSU_NOT_FOUND, "run %s has no point '%s'; see /v1/runs/%s/points", r->id,
                    id, r->id);
}

PRODUCT(whole_series_csv, VIEW_SERIES)
{
    return reply_file(o, product_series_csv, "series.csv", "text/csv; charset=utf-8", err);
}

static tsu_status get_series_csv(const http_request *request, http_response *response,
                                 tsu_error *err)
{
    tsu_status status = series_stream_open(request, response, err);
    return status == TSU_OK && !response->stream ? get_whole_series_csv(request, response, err)
                                                 : status;
}

static tsu_status query_place(const http_request *request, mesh_point *at, tsu_error *err)
{
    *at = (mesh_point){NAN, NAN};
    tsu_status status = http_query_number(request, "latitude", -90, 90, &at->y, err);
    if (status == TSU_OK)
        status = http_query_number(request, "longitude", -180, 360, &at->x, err);
    if (status == TSU_OK && (isnan(at->x) || isnan(at->y)))
        return tsu_fail(err, TSU_INVALID, "%s is missing; ask as at?latitude=38.3&longitude=141.5",
                        isnan(at->y) ? "latitude" : "longitude");
    return status;
}

PRODUCT(at, VIEW_REGION | VIEW_ALL_FIELDS)
{
    mesh_point at;
    tsu_status status = query_place(o->request, &at, err);
    if (status != TSU_OK)
        return status;
    return http_reply_json(o->response, product_at_json(&o->view.report, at), err);
}

PRODUCT(areas, 0)
{
    return http_reply_json(o->response, product_areas_json(&o->view.report), err);
}

PRODUCT(areas_geojson, VIEW_REGION)
{
    json_t *areas;
    tsu_status status = product_areas_geojson(&o->view.report, &areas, err);
    return status == TSU_OK ? reply_geojson(o, areas, err) : status;
}

PRODUCT(inundation, 0)
{
    return http_reply_json(o->response, product_inundation_json(&o->view.report), err);
}

PRODUCT(inundation_geojson, VIEW_REGION | VIEW_FIELD(FORECAST_FLOOD_DEPTH_M))
{
    json_t *flood;
    tsu_status status = product_inundation_geojson(&o->view.report, &flood, err);
    return status == TSU_OK ? reply_geojson(o, flood, err) : status;
}

PRODUCT(fields, VIEW_REGION | VIEW_ALL_FIELDS)
{
    o->response->settled = true;
    return reply_file(o, product_fields_file, "fields.nc", "application/x-netcdf", err);
}

PRODUCT(source, VIEW_GEOMETRY)
{
    if (!o->view.report.source)
        return refuse_unstarted(&o->view.report, "source", err);
    json_t *source;
    tsu_status status = product_source_geojson(&o->view.report, &source, err);
    return status == TSU_OK ? reply_geojson(o, source, err) : status;
}

PRODUCT(contours, VIEW_REGION | VIEW_FIELD(FORECAST_TRAVEL_TIME_S))
{
    double interval_s = 3600;
    json_t *contours;
    tsu_status status = http_query_number(o->request, "interval_s", 60, 86400, &interval_s, err);
    if (status == TSU_OK)
        status = product_contours_geojson(&o->view.report, interval_s, &contours, err);
    return status == TSU_OK ? reply_geojson(o, contours, err) : status;
}

static tsu_status get_levels(const http_request *request, http_response *response, tsu_error *err)
{
    return http_reply_json(response, level_scheme_json(&route_desk(request)->settings->levels),
                           err);
}

enum { LIGHT = ROUTE_CACHED, HEAVY = ROUTE_CACHED | ROUTE_HEAVY };

const http_route product_routes[] = {
    {"GET", "/v1/runs/{run}/points", get_points, LIGHT, NULL},
    {"GET", "/v1/runs/{run}/points.csv", get_points_csv, LIGHT, NULL},
    {"GET", "/v1/runs/{run}/points.geojson", get_points_geojson, LIGHT, NULL},
    {"GET", "/v1/runs/{run}/points/{point}/series", get_series, LIGHT, NULL},
    {"GET", "/v1/runs/{run}/series.csv", get_series_csv, HEAVY, NULL},
    {"GET", "/v1/runs/{run}/areas", get_areas, LIGHT, NULL},
    {"GET", "/v1/runs/{run}/areas.geojson", get_areas_geojson, HEAVY, NULL},
    {"GET", "/v1/runs/{run}/at", get_at, HEAVY, "latitude longitude"},
    {"GET", "/v1/runs/{run}/inundation", get_inundation, LIGHT, NULL},
    {"GET", "/v1/runs/{run}/inundation.geojson", get_inundation_geojson, HEAVY, NULL},
    {"GET", "/v1/runs/{run}/fields.nc", get_fields, HEAVY, NULL},
    {"GET", "/v1/runs/{run}/source.geojson", get_source, HEAVY, NULL},
    {"GET", "/v1/runs/{run}/travel_time.geojson", get_contours, HEAVY, "interval_s"},
    {"GET", "/v1/levels", get_levels, LIGHT | ROUTE_NO_STORE, NULL},
    {0},
};

/* USGS GeoJSON: a summary, which is a collection of events, or one event's detail with its
 * products. Times are milliseconds since 1970, and a product's properties are all strings. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"

enum { MAX_PRODUCT_VERSIONS = 500 }; /* of one type; a much revised event has about 20 */

static bool is_superseded(const json_t *product, const json_t *versions)
{
    for (size_t i = 0; i < json_array_size(versions) && i < MAX_PRODUCT_VERSIONS; i++) {
        const json_t *other = json_array_get(versions, i);
        if (scan_field(other, "updateTime") > scan_field(product, "updateTime") &&
            strcmp(scan_string(other, "source"), scan_string(product, "source")) == 0 &&
            strcmp(scan_string(other, "code"), scan_string(product, "code")) == 0)
            return true;
    }
    return false;
}

static bool outranks(const json_t *a, const json_t *b)
{
    double lead = scan_field(a, "preferredWeight") - scan_field(b, "preferredWeight");
    return fabs(lead) > 0 ? lead > 0 : scan_field(a, "updateTime") > scan_field(b, "updateTime");
}

/* Of the products that still stand, the one with the most weight, and then the newest. */
static const json_t *preferred_product(const json_t *products, const char *type)
{
    const json_t *versions = json_object_get(products, type);
    const json_t *best = NULL;
    for (size_t i = 0; i < json_array_size(versions) && i < MAX_PRODUCT_VERSIONS; i++) {
        const json_t *product = json_array_get(versions, i);
        if (strcasecmp(scan_string(product, "status"), "DELETE") != 0 &&
            (!best || outranks(product, best)) && !is_superseded(product, versions))
            best = product;
    }
    return best;
}

static double plane_angle(const json_t *properties, int plane, const char *angle)
{
    char name[40];
    snprintf(name, sizeof name, "nodal-plane-%d-%s", plane + 1, angle);
    return scan_field(properties, name);
}

static void read_mechanism(const json_t *product, feed_mechanism *m)
{
    static const char *const components[] = {"tensor-mrr", "tensor-mtt", "tensor-mpp",
                                             "tensor-mrt", "tensor-mrp", "tensor-mtp"};
    const json_t *properties = json_object_get(product, "properties");
    for (int i = 0; i < 2; i++) {
        double rake = plane_angle(properties, i, "rake");
        m->planes[i] =
            (event_plane){plane_angle(properties, i, "strike"), plane_angle(properties, i, "dip"),
                          isnan(rake) ? plane_angle(properties, i, "slip") : rake};
    }
    for (int i = 0; i < 6; i++)
        m->tensor[i] = scan_field(properties, components[i]);
    m->moment_n_m = scan_field(properties, "scalar-moment");
    /* The plain "depth" of a tensor may be zero, or in metres. */
    m->centroid = (feed_origin){
        scan_time(scan_string(properties, "derived-eventtime")),
        scan_field(properties, "derived-latitude"),
        scan_field(properties, "derived-longitude"),
        scan_field(properties, "derived-depth"),
    };
}

/* A product may hold several files of a model, and older ones even those of a neighbouring
 * earthquake. Its own are at the top, or carry its code. Best is .fsp, which states the most. */
static int file_merit(const char *path, const char *code)
{
    const char *extension = strrchr(path, '.');
    if (!extension)
        return 0;
    int merit = strcmp(extension, ".fsp") == 0     ? 3
                : strcmp(extension, ".param") == 0 ? 2
                : strcmp(path, "FFM.geojson") == 0 ? 1
                                                   : 0;
    bool own = !strchr(path, '/') || (*code && strstr(path, code));
    return merit > 0 && own ? merit + 3 : merit;
}

static void copy_url(char to[REPORT_URL_SIZE], const char *url)
{
    feed_copy_text(to, REPORT_URL_SIZE, strlen(url) < REPORT_URL_SIZE ? url : "");
}

static void find_finite_fault(const json_t *product, feed_report *r)
{
    const char *code = scan_string(json_object_get(product, "properties"), "eventsourcecode");
    json_t *contents = json_object_get(product, "contents");
    int best = 0;
    for (void *at = json_object_iter(contents); at; at = json_object_iter_next(contents, at)) {
        int merit = file_merit(json_object_iter_key(at), code);
        if (merit > best) {
            best = merit;
            copy_url(r->finite_fault_url, scan_string(json_object_iter_value(at), "url"));
        }
    }
}

static void read_ids(const json_t *feature, const json_t *properties, feed_report *r)
{
    const char *id = scan_string(feature, "id");
    feed_report_add_id(r, id, strlen(id));
    const char *ids = scan_string(properties, "ids");
    while (*(ids += strspn(ids, ", "))) {
        size_t length = strcspn(ids, ", ");
        feed_report_add_id(r, ids, length);
        ids += length;
    }
    const char *network = scan_string(properties, "net");
    if (strncmp(r->ids[0], network, strlen(network)) == 0)
        feed_copy_text(r->agency, sizeof r->agency, network);
}

/* Times are milliseconds since 1970. One that a relay has turned into seconds would fall in the
 * first weeks of that year, and a live earthquake would be replayed as an exercise. */
static void mend_times_in_seconds(feed_report *r)
{
    const double february_1970_s = 4e6, year_s = 3.2e7;
    if (r->version_s < february_1970_s)
        r->version_s *= 1000;
    if (r->origin.time_s < february_1970_s &&
        fabs(1000 * r->origin.time_s - r->version_s) < year_s) {
        r->origin.time_s *= 1000;
        feed_report_add_note(r,
                             "The origin time was read as seconds since 1970, not milliseconds.");
    }
}

static void read_feature(const json_t *feature, feed_report *r)
{
    const json_t *properties = json_object_get(feature, "properties");
    const json_t *position = json_object_get(json_object_get(feature, "geometry"), "coordinates");
    read_ids(feature, properties, r);
    r->version_s =
        scan_field(properties, "updated") / 1000; /* of any product, even a felt report */
    r->version_is_firm = true;
    r->lists_all_ids = *scan_string(properties, "ids");
    r->deleted = strcasecmp(scan_string(properties, "status"), "deleted") == 0;
    feed_report_set_kind(r, scan_string(properties, "type"));
    r->origin = (feed_origin){
        .time_s = scan_field(properties, "time") / 1000,
        .longitude = scan_json_number(json_array_get(position, 0)),
        .latitude = scan_json_number(json_array_get(position, 1)),
        .depth_km = scan_json_number(json_array_get(position, 2)),
    };
    mend_times_in_seconds(r);
    r->magnitude = scan_field(properties, "mag");
    feed_copy_text(r->magnitude_type, sizeof r->magnitude_type, scan_string(properties, "magType"));
    feed_copy_text(r->place, sizeof r->place, scan_string(properties, "place"));
    copy_url(r->detail_url, scan_string(properties, "detail"));

    const json_t *products = json_object_get(properties, "products");
    const json_t *mechanism = preferred_product(products, "moment-tensor");
    if (!mechanism)
        mechanism = preferred_product(products, "focal-mechanism");
    read_mechanism(mechanism, &r->mechanism);
    r->made.mechanism_s = scan_field(mechanism, "updateTime") / 1000;
    r->made.origin_s = r->made.magnitude_s =
        scan_field(preferred_product(products, "origin"), "updateTime") / 1000;
    find_finite_fault(preferred_product(products, "finite-fault"), r);
}

tsu_status usgs_read(const json_t *json, feed_report_list *out, tsu_error *err)
{
    const json_t *features = json_object_get(json, "features");
    out->generated_s = fmax(0, scan_field(json_object_get(json, "metadata"), "generated") / 1000);
    for (size_t i = 0; i < (features ? json_array_size(features) : 1); i++) {
        feed_report *r;
        tsu_status status = feed_report_list_add(out, &r, err);
        if (status != TSU_OK)
            return status;
        read_feature(features ? json_array_get(features, i) : json, r);
    }
    return TSU_OK;
}

/* EMSC JSON: a WebSocket message, with an action and one event, or the features that its FDSN
 * service returns. The third coordinate is minus the depth, the opposite of the USGS. */
#include <math.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"

/* ISC's codes: a letter for known or suspected, then one for the kind. */
static const char *kind_of(const char *code)
{
    if (strlen(code) != 2 || (code[0] != 'k' && code[0] != 's'))
        return NULL;
    return strchr("hmnx", code[1]) ? "explosion" : code[1] == 'l' ? "landslide" : NULL;
}

static double either(double first, double second)
{
    return isnan(first) ? second : first;
}

static void read_feature(const json_t *feature, feed_report *r)
{
    const json_t *properties = json_object_get(feature, "properties");
    const json_t *position = json_object_get(json_object_get(feature, "geometry"), "coordinates");
    const char *id = scan_string(properties, "unid");
    id = *id ? id : scan_string(feature, "id");
    feed_report_add_id(r, id, strlen(id));
    feed_copy_text(r->agency, sizeof r->agency, "EMSC");
    r->version_s = scan_time(scan_string(properties, "lastupdate"));
    r->version_is_firm = true;
    feed_report_set_kind(r, kind_of(scan_string(properties, "evtype")));

    double coordinate[3];
    for (size_t i = 0; i < 3; i++)
        coordinate[i] = scan_json_number(json_array_get(position, i));
    r->origin = (feed_origin){
        .time_s = scan_time(scan_string(properties, "time")),
        .longitude = either(scan_field(properties, "lon"), coordinate[0]),
        .latitude = either(scan_field(properties, "lat"), coordinate[1]),
        .depth_km = either(scan_field(properties, "depth"), -coordinate[2]),
    };
    r->magnitude = scan_field(properties, "mag");
    feed_copy_text(r->magnitude_type, sizeof r->magnitude_type, scan_string(properties, "magtype"));
    feed_copy_text(r->place, sizeof r->place, scan_string(properties, "flynn_region"));
}

tsu_status emsc_read(const json_t *json, feed_report_list *out, tsu_error *err)
{
    const json_t *features = json_object_get(json, "features");
    const json_t *data = json_object_get(json, "data");
    for (size_t i = 0; i < (features ? json_array_size(features) : 1); i++) {
        feed_report *r;
        tsu_status status = feed_report_list_add(out, &r, err);
        if (status != TSU_OK)
            return status;
        read_feature(features ? json_array_get(features, i) : data ? data : json, r);
        r->deleted = strcasecmp(scan_string(json, "action"), "delete") == 0;
    }
    return TSU_OK;
}

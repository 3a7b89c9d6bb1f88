#include "daemon/config_centre.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "daemon/config_access.h"
#include "scenarios/text/fields.h"

/* The C library takes a zone that it does not know for UTC, without a word. */
static tsu_status set_time_zone(config *c, const char *name, tsu_error *err)
{
    char path[PATH_MAX], head[4];
    snprintf(path, sizeof path, "%s/%s", getenv("TZDIR") ? getenv("TZDIR") : "/usr/share/zoneinfo",
             name);
    if (file_peek(path, head, sizeof head, NULL) != TSU_OK || memcmp(head, "TZif", 4) != 0)
        return tsu_fail(err, TSU_INVALID,
                        "time_zone is '%s'; give one of tzdata's, such as Asia/Tokyo", name);
    free(c->time_zone);
    return (c->time_zone = strdup(name)) ? TSU_OK : tsu_no_memory(err);
}

/* Its polygons need no names. */
static tsu_status read_polygons(const char *path, area_list *out, tsu_error *err)
{
    json_t *json, *all = NULL;
    tsu_status status = fields_read(path, &json, err);
    json_t *features = json_object_get(json, "features"), *named = json_array();
    for (size_t k = 0; k < (features ? json_array_size(features) : 1); k++) {
        json_t *item = features ? json_array_get(features, k) : json,
               *geometry = json_object_get(item, "geometry");
        json_array_append_new(named, json_pack("{ss s{so} sO}", "type", "Feature", "properties",
                                               "id", json_sprintf("%zu", k + 1), "geometry",
                                               geometry ? geometry : item));
    }
    all = json_pack("{ss so}", "type", "FeatureCollection", "features", named);
    area_list_free(out);
    if (status == TSU_OK && (status = areas_from_json(all, MESH_GEOGRAPHIC, out, err)) != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    if (status == TSU_OK && out->count == 0)
        status = tsu_fail(err, TSU_INVALID, "%s holds no polygon", path);
    json_decref(all);
    json_decref(json);
    return status;
}

static tsu_status set_path(centre *own, const config_key *given, tsu_error *err)
{
    char *path = file_beside(given->file, given->value);
    if (!path)
        return tsu_no_memory(err);
    if (strcmp(given->key, "templates") == 0) {
        free(own->templates);
        own->templates = path;
        return access(path, R_OK | X_OK)
                   ? tsu_fail(err, TSU_NOT_FOUND, "cannot read the folder %s", path)
                   : TSU_OK;
    }
    tsu_status status = read_polygons(path, &own->polygons, err);
    free(path);
    return status;
}

tsu_status config_set_centre(config *c, const config_key *given, tsu_error *err)
{
    centre *own = &c->settings->desk.centre;
    if (!*given->value)
        return tsu_fail(err, TSU_INVALID, "%s has no value; give one, or leave the line out",
                        given->key);
    if (strcmp(given->key, "areas") == 0)
        return config_add_words(&own->area_ids, given->value, err);
    if (strcmp(given->key, "languages") == 0)
        return config_add_words(&own->languages, given->value, err);
    if (strcmp(given->key, "time_zone") == 0)
        return set_time_zone(c, given->value, err);
    if (strcmp(given->key, "polygons") == 0 || strcmp(given->key, "templates") == 0)
        return set_path(own, given, err);
    return tsu_fail(
        err, TSU_INVALID,
        "[centre] has no key '%s'; it has areas, polygons, time_zone, languages, templates",
        given->key);
}

tsu_status config_adopt_time_zone(const config *c, tsu_error *err)
{
    if (c->time_zone && setenv("TZ", c->time_zone, 1) != 0)
        return tsu_no_memory(err);
    tzset();
    return TSU_OK;
}

/* Lines of equal travel time, by marching triangles. */
#include <math.h>
#include <stdlib.h>

#include "api/common/values.h"
#include "api/products/geojson.h"
#include "api/products/nodal.h"
#include "api/products/shapes.h"

enum { MAX_CONTOURS = 200 };

/* Both cells of an edge name its ends in the same order, so their segments meet to the bit. */
static mesh_point crossing(const mesh *m, const float *node_s, int32_t early, int32_t late,
                           double time_s)
{
    double share = (time_s - node_s[early]) / ((double)node_s[late] - node_s[early]);
    mesh_point a = m->nodes[early], b = m->nodes[late];
    return (mesh_point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

static void cross_cell(shapes *s, const mesh *m, const float *node_s, int32_t cell, double time_s)
{
    mesh_point ends[3];
    int count = 0;
    for (int edge = 0; edge < 3; edge++) {
        int32_t a = m->cell_nodes[cell][edge], b = m->cell_nodes[cell][(edge + 1) % 3];
        if (node_s[a] < time_s && node_s[b] >= time_s)
            ends[count++] = crossing(m, node_s, a, b, time_s);
        else if (node_s[b] < time_s && node_s[a] >= time_s)
            ends[count++] = crossing(m, node_s, b, a, time_s);
    }
    if (count == 2)
        shapes_add_segment(s, ends[0], ends[1]);
}

static json_t *add_contour(json_t *features, shapes *s, const report *r, const float *node_s,
                           double time_s)
{
    const mesh *m = r->region->mesh;
    for (int32_t cell = 0; cell < m->cell_count; cell++)
        if (isfinite(r->fields[FORECAST_TRAVEL_TIME_S][cell]))
            cross_cell(s, m, node_s, cell, time_s);
    if (s->segment_count == 0)
        return features;
    GEOSGeometry *lines = shapes_join(s);
    json_t *parts = shapes_append(s, json_array(), lines);
    shapes_destroy(s, lines);
    json_t *properties =
        object_of({"travel_time_s", measured(time_s)}, {"time", timestamp(r->origin_s + time_s)});
    return array_with(features, geojson_feature("MultiLineString", parts, properties));
}

static json_t *contour_features(shapes *s, const report *r, double interval_s)
{
    const mesh *m = r->region->mesh;
    float *node_s = nodal_means(m, r->fields[FORECAST_TRAVEL_TIME_S]);
    if (!node_s)
        return NULL;
    float latest_s = 0;
    for (int32_t node = 0; node < m->node_count; node++)
        latest_s = fmaxf(latest_s, node_s[node]);
    json_t *features = json_array();
    for (int k = 1; k <= MAX_CONTOURS && k * interval_s < latest_s; k++)
        features = add_contour(features, s, r, node_s, k * interval_s);
    free(node_s);
    return features;
}

tsu_status product_contours_geojson(const report *r, double interval_s, json_t **out,
                                    tsu_error *err)
{
    shapes s;
    tsu_status status = shapes_begin(&s, r->coordinates, err);
    if (status != TSU_OK)
        return status;
    return shapes_end(&s, product_collection(r, contour_features(&s, r, interval_s)), out, err);
}

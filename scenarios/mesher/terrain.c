#include "scenarios/mesher/terrain.h"

#include <stdlib.h>
#include <string.h>

#include "scenarios/mesher/raster.h"
#include "scenarios/mesher/relief.h"
#include "solver/earth.h"

static const char ETOPO5_PATH[] = "/usr/share/ferret-vis/data/etopo5.cdf";
static const double DEEPEST_M = -11500.0, HIGHEST_M = 9000.0;

tsu_status terrain_read_etopo5(const mesh_bounds *window, grid **out, tsu_error *err)
{
    const char *path = getenv("TSUNAMID_ETOPO5");
    tsu_status status =
        grid_read(path ? path : ETOPO5_PATH, &(grid_request){.window = window}, out, err);
    if (status == TSU_NOT_FOUND)
        tsu_error_set(err,
                      "ETOPO5 is not at %s; install Debian's ferret-datasets, or set "
                      "TSUNAMID_ETOPO5 to a copy of etopo5.cdf",
                      path ? path : ETOPO5_PATH);
    return status;
}

/* Brings values to metres above the region's datum. */
static tsu_status convert(const layer_plan *plan, mesh_bounds bounds, grid *g, tsu_error *err)
{
    if (g->frames > 1)
        return tsu_fail(err, TSU_INVALID, "%s holds %d frames in time; elevation needs just one",
                        plan->file, g->frames);
    bool down = plan->positive == SIGN_UNSTATED ? g->says_down : plan->positive == SIGN_DOWN;
    double scale = (down ? -1.0 : 1.0) * (!isnan(plan->unit_m) ? plan->unit_m
                                          : g->unit_m > 0.0    ? g->unit_m
                                                               : 1.0);
    double offset_m = isnan(plan->offset_m) ? 0.0 : plan->offset_m;
    float *value = g->values;
    for (int32_t j = 0; j < g->rows; j++)
        for (int32_t i = 0; i < g->columns; i++, value++) {
            double stored = *value, elevation_m = scale * stored + offset_m;
            *value = stored == (float)plan->nodata ? NAN : (float)elevation_m;
            /* Either sign passes here, so that a grid of depths gets its own message. */
            if (!(fabsf(*value) > -DEEPEST_M))
                continue;
            mesh_point at = {g->origin.x + i * g->step.x, g->origin.y + j * g->step.y};
            if (g->coordinates == MESH_GEOGRAPHIC)
                at.x = longitude_near(at.x, 0.5 * (bounds.west + bounds.east));
            if (at.x >= bounds.west && at.x <= bounds.east && at.y >= bounds.south &&
                at.y <= bounds.north)
                return tsu_fail(
                    err, TSU_INVALID,
                    "%s has the value %.9g at %s, which is no height on Earth; if it marks "
                    "missing data, list the file as {\"file\": ..., \"nodata\": %.9g}, or else "
                    "give its \"units\"",
                    plan->file, stored, plan_describe(g->coordinates, at).text, stored);
            *value = NAN;
        }
    return TSU_OK;
}

static tsu_status read_layer(const terrain *t, const char *naming, const mesher_listener *listener,
                             terrain_layer *layer, tsu_error *err)
{
    const layer_plan *plan = layer->plan;
    bool relief = strcmp(plan->file, "relief") == 0, training = strcmp(plan->file, "training") == 0;
    layer->is_global = relief || strcmp(plan->file, "etopo5") == 0;
    if ((layer->is_global || training) && t->coordinates == MESH_CARTESIAN)
        return tsu_fail(err, TSU_INVALID,
                        "%s is in degrees, but the region is cartesian; give a grid in metres",
                        plan->file);
    layer->path =
        relief ? relief_find() : file_beside(layer->is_global ? NULL : naming, plan->file);
    if (!layer->path)
        return tsu_no_memory(err);
    if (training) {
        layer->formula = terrain_training;
        return TSU_OK;
    }
    mesher_stage(listener, "reading %s", layer->path);
    grid_request request = {t->coordinates, plan->variable, &t->bounds, 0, false};
    tsu_status status = layer->is_global && strcmp(layer->path, "etopo5") == 0
                            ? terrain_read_etopo5(&t->bounds, &layer->grid, err)
                            : raster_read(layer->path, plan->crs, &request, &layer->grid, err);
    if (status != TSU_OK && relief)
        tsu_error_prefix(err, "relief");
    return status == TSU_OK ? convert(plan, t->bounds, layer->grid, err) : status;
}

/* Models of the land give the sea as 0, which would lay flat land over the bathymetry beneath. */
static void lift_flat_sea(const terrain *t, size_t index, const mesher_listener *listener)
{
    const double surely_sea_m = -5.0;
    const grid *g = t->layers[index].grid;
    size_t sea = 0, flat = 0;
    for (int pass = 0; pass < 2 && (pass == 0 || 2 * flat > sea); pass++) {
        const int32_t stride = pass ? 1 : 1 + (int32_t)sqrt((double)grid_nodes(g) / 1e4);
        for (int32_t j = 0; j < g->rows; j += stride)
            for (int32_t i = 0; i < g->columns; i += stride) {
                float *value = &g->values[(size_t)j * (size_t)g->columns + (size_t)i];
                double under_m = terrain_sample(
                    t, index,
                    (mesh_point){g->origin.x + i * g->step.x, g->origin.y + j * g->step.y});
                sea += !pass && under_m < surely_sea_m && !isnan(*value);
                flat += !pass && under_m < surely_sea_m && *value == 0.0f;
                *value = pass && *value == 0.0f && !isnan(under_m) ? NAN : *value;
            }
    }
    if (2 * flat > sea)
        mesher_warn(listener,
                    "%s gives the sea as 0, so the earlier data are used there; list it with "
                    "\"nodata\": 0 to say so",
                    t->layers[index].plan->file);
}

tsu_status terrain_read(const region_plan *plan, const char *naming,
                        const mesher_listener *listener, terrain *out, tsu_error *err)
{
    *out = (terrain){.coordinates = plan->coordinates, .bounds = plan->bounds};
    tsu_status status = TSU_OK;
    while (status == TSU_OK && out->count < plan->layer_count) {
        terrain_layer *layer = &out->layers[out->count];
        layer->plan = &plan->layers[out->count++];
        if (!layer->plan->file)
            continue;
        status = read_layer(out, naming, listener, layer, err);
        if (status == TSU_OK && layer->grid && out->count > 1 && !layer->is_global)
            lift_flat_sea(out, out->count - 1, listener);
        if (status == TSU_OK && layer->grid && !grid_overlaps(layer->grid, plan->bounds))
            mesher_warn(listener,
                        "%s lies outside the region and is not used; check its coordinates",
                        layer->plan->file);
    }
    return status;
}

void terrain_free(terrain *t)
{
    for (size_t k = 0; k < t->count; k++) {
        grid_destroy(t->layers[k].grid);
        free(t->layers[k].path);
    }
}

static double layer_sample(const terrain_layer *layer, mesh_point at)
{
    return layer->grid      ? grid_sample(layer->grid, at)
           : layer->formula ? layer->formula(at)
                            : layer->plan->offset_m;
}

double terrain_sample(const terrain *t, size_t count, mesh_point at)
{
    double elevation_m = NAN;
    while (count > 0 && isnan(elevation_m))
        elevation_m = layer_sample(&t->layers[--count], at);
    return elevation_m;
}

tsu_status terrain_hole(const terrain *t, mesh_point at, tsu_error *err)
{
    const char *cure = t->coordinates == MESH_GEOGRAPHIC ? "\"relief\"" : "a number";
    mesh_place place = plan_describe(t->coordinates, at);
    for (size_t k = t->count; k-- > 0;)
        if (t->layers[k].grid &&
            grid_overlaps(t->layers[k].grid, (mesh_bounds){at.x, at.x, at.y, at.y}))
            return tsu_fail(
                err, TSU_INVALID,
                "%s has a hole (missing data) at %s; fill it, or list another elevation "
                "before it, such as %s",
                t->layers[k].plan->file, place.text, cure);
    return tsu_fail(
        err, TSU_INVALID,
        "no elevation data covers %s, which is beyond the edge of %s; shrink the bounds, "
        "or list a wider elevation first, such as %s",
        place.text, t->count == 1 ? t->layers[0].plan->file : "every grid", cure);
}

/* The layers that reach one cell, from the top down. */
typedef struct {
    const terrain_layer *layers[PLAN_MAX_LAYERS];
    size_t count;
    const terrain_layer *used; /* by the last sample */
    mesh_point hole;
    bool has_water;
} cell_layers;

static double sample_cell(void *context, mesh_point at)
{
    cell_layers *under = context;
    for (size_t k = 0; k < under->count; k++) {
        double elevation_m = layer_sample(under->used = under->layers[k], at);
        under->has_water |= elevation_m < 0.0;
        if (!isnan(elevation_m))
            return elevation_m;
    }
    under->hole = at;
    return NAN;
}

static double spacing_m(const mesh *m, const grid *g, mesh_point at)
{
    mesh_point step = mesh_offset_m(m, at, (mesh_point){at.x + g->step.x, at.y + g->step.y});
    return fmax(step.x, step.y);
}

/* Returns a place without data, if the bed comes out NaN. */
static mesh_point lay_cell(const terrain *t, region *r, int32_t cell)
{
    cell_layers under;
    under.count = 0;
    under.used = NULL;
    under.has_water = false;
    under.hole = mesh_centroid(r->mesh, cell);
    int parts = 1;
    for (size_t k = t->count; k-- > 0;) {
        const terrain_layer *layer = &t->layers[k];
        int needed = layer->grid ? grid_cell_parts(layer->grid, r->mesh, cell) : 1;
        if (needed > 0)
            under.layers[under.count++] = layer;
        parts = needed > parts ? needed : parts;
    }
    r->mesh->bed_m[cell] = (float)grid_average(r->mesh, cell, parts, sample_cell, &under);
    mesh_point hole = under.hole, centre = mesh_centroid(r->mesh, cell);
    sample_cell(&under, centre);
    r->has_water[cell] = under.has_water;
    if (under.used && under.used->grid)
        r->data_spacing_m[cell] = (float)spacing_m(r->mesh, under.used->grid, centre);
    return hole;
}

tsu_status terrain_lay_bed(const terrain *t, region *r, tsu_error *err)
{
    const mesh *m = r->mesh;
    r->data_spacing_m = calloc((size_t)m->cell_count, sizeof *r->data_spacing_m);
    r->has_water = calloc((size_t)m->cell_count, 1);
    if (!r->data_spacing_m || !r->has_water)
        return tsu_no_memory(err);
#pragma omp parallel for schedule(dynamic, 4096)
    for (int32_t c = 0; c < m->cell_count; c++)
        lay_cell(t, r, c);
    for (int32_t c = 0; c < m->cell_count; c++) {
        if (isnan(m->bed_m[c]))
            return terrain_hole(t, lay_cell(t, r, c), err);
        if (m->bed_m[c] > HIGHEST_M)
            return tsu_fail(
                err, TSU_INVALID,
                "the elevation at %s is %.0f m, above any mountain; if its file holds depths, "
                "list it as {\"file\": ..., \"positive\": \"down\"}, or else give its \"nodata\"",
                mesh_describe(m, mesh_centroid(m, c)).text, m->bed_m[c]);
    }
    return TSU_OK;
}

/* NULL if neither the plan nor the file says. A global grid is too coarse for that to matter. */
static const char *datum_of(const terrain_layer *layer)
{
    if (layer->plan->datum)
        return layer->plan->datum;
    return layer->grid && *layer->grid->datum && !layer->is_global ? layer->grid->datum : NULL;
}

static void describe_layer(const terrain_layer *layer, tsu_error *text)
{
    const layer_plan *plan = layer->plan;
    const char *comma = *text->message ? ", " : "";
    if (!plan->file) {
        tsu_error_set(text, "%s%sflat at %g m", text->message, comma, plan->offset_m);
        return;
    }
    const char *slash = strrchr(layer->path, '/');
    tsu_error_set(text, "%s%s%s", text->message, comma, slash ? slash + 1 : layer->path);
    if (datum_of(layer))
        tsu_error_set(text, "%s on %s", text->message, datum_of(layer));
    if (!isnan(plan->offset_m))
        tsu_error_set(text, "%s %+g m", text->message, plan->offset_m);
}

void terrain_record(const terrain *t, const mesher_listener *listener, region *r)
{
    tsu_error text = {""};
    bool stated = *r->datum;
    for (size_t k = 0; k < t->count; k++) {
        const layer_plan *plan = t->layers[k].plan;
        describe_layer(&t->layers[k], &text);
        r->invented = r->invented || t->layers[k].formula;
        const char *datum = datum_of(&t->layers[k]);
        if (!datum || !isnan(plan->offset_m))
            continue;
        if (!*r->datum)
            snprintf(r->datum, sizeof r->datum, "%s", datum);
        if (strcasecmp(r->datum, datum) != 0)
            mesher_warn(listener,
                        "%s is on the datum %s, but %s on %s; give it the \"offset_m\" to add "
                        "to its heights",
                        plan->file, datum, stated ? "the region is" : "an earlier grid is",
                        r->datum);
    }
    if (!*r->datum && t->count == 1 && t->layers[0].is_global)
        snprintf(r->datum, sizeof r->datum, "mean sea level");
    snprintf(r->elevation, sizeof r->elevation, "%s", text.message);
}

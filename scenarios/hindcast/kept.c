#include "scenarios/hindcast/kept.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* Raise this when the solver, the placing of points or the traces change their results. */
enum { KEPT_EDITION = 1, MEMBERS_EDITION = 2 /* and this for the ensemble alone */ };

typedef struct {
    int32_t status, doubt, resolved;
    double moved_m, depth_m, travel_time_s, arrival_s, first_peak_m, first_peak_s, max_height_m,
        max_height_s;
    point_trace trace;
} kept_point;

typedef struct {
    uint64_t digest, checksum;
} kept_heading;

/* Two checksums of 32 bits, side by side. */
static uint64_t mix(uint64_t sum, const void *data, size_t size)
{
    if (size == 0)
        return sum;
    return (uint64_t)crc32_z(sum >> 32, data, size) << 32 | adler32_z(sum & UINT32_MAX, data, size);
}

uint64_t hindcast_mesh_digest(const region *r)
{
    const mesh *m = r->mesh;
    size_t cells = (size_t)m->cell_count;
    uint64_t sum = mix(1, m->nodes, (size_t)m->node_count * sizeof *m->nodes);
    sum = mix(sum, m->cell_nodes, cells * sizeof *m->cell_nodes);
    sum = mix(sum, m->bed_m, cells * sizeof *m->bed_m);
    sum = mix(sum, r->has_water, cells);
    sum = mix(sum, r->tides.items, r->tides.count * sizeof *r->tides.items);
    const double settings[] = {r->manning, r->arrival_threshold_m, r->flood_threshold_m};
    return mix(sum, settings, sizeof settings);
}

uint64_t kept_digest(const hindcast_bench *bench, const hindcast_event *e, const rupture *faults)
{
    uint64_t sum =
        mix(bench->mesh_digest, (size_t[]){KEPT_EDITION, sizeof(kept_point)}, 2 * sizeof(size_t));
    json_t *json = event_to_json(&e->event);
    char *text = json_dumps(json, JSON_COMPACT);
    sum = text ? mix(sum, text, strlen(text)) : 0;
    free(text);
    json_decref(json);
    for (const fault *f = faults->faults; f < faults->faults + faults->fault_count; f++) {
        const float values[] = {(float)f->at.x,    (float)f->at.y,   (float)f->depth_km,
                                (float)f->dip_deg, (float)f->slip_m, (float)f->width_km,
                                (float)f->start_s, (float)f->rise_s};
        sum = mix(sum, values, sizeof values);
    }
    for (const hindcast_record *r = e->records; r < e->records + e->record_count; r++)
        sum = mix(sum, (double[]){r->gauge.at.x, r->gauge.at.y, r->gauge.kind}, 3 * sizeof(double));
    return sum;
}

/* Each file is a kept_heading and a body. On success the caller frees out->data. */
static bool read_body(const hindcast_bench *bench, const hindcast_event *e, const char *ending,
                      uint64_t digest, size_t size, file_bytes *out)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.%s", bench->folder, e->name, ending);
    if (file_read(path, out, NULL) != TSU_OK)
        return false;
    const kept_heading *heading = (const kept_heading *)(const void *)out->data;
    if (out->size == sizeof *heading + size && heading->digest == digest &&
        heading->checksum == mix(1, heading + 1, size)) {
        memmove(out->data, heading + 1, size);
        return true;
    }
    free(out->data);
    *out = (file_bytes){0};
    return false;
}

static tsu_status write_body(const hindcast_bench *bench, const hindcast_event *e,
                             const char *ending, uint64_t digest, const void *body, size_t size,
                             tsu_error *err)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.%s", bench->folder, e->name, ending);
    kept_heading *heading = malloc(sizeof *heading + size);
    if (!heading)
        return tsu_no_memory(err);
    *heading = (kept_heading){digest, mix(1, body, size)};
    memcpy(heading + 1, body, size);
    tsu_status status = file_replace(path, heading, sizeof *heading + size, err);
    free(heading);
    return status;
}

static size_t members_size(const hindcast_bench *bench, const hindcast_event *e)
{
    return e->record_count * (size_t)bench->members * sizeof(float);
}

/* Members' heights have been through the coast's rule. */
static uint64_t with_rule(uint64_t digest)
{
    return mix(digest + MEMBERS_EDITION, &COAST_RULE, sizeof COAST_RULE);
}

bool kept_load_members(const hindcast_bench *bench, uint64_t digest, const hindcast_event *e,
                       float *heights_m)
{
    file_bytes file;
    if (!read_body(bench, e, "members", with_rule(digest), members_size(bench, e), &file))
        return false;
    memcpy(heights_m, file.data, members_size(bench, e));
    free(file.data);
    return true;
}

tsu_status kept_save_members(const hindcast_bench *bench, uint64_t digest, const hindcast_event *e,
                             const float *heights_m, tsu_error *err)
{
    return write_body(bench, e, "members", with_rule(digest), heights_m, members_size(bench, e),
                      err);
}

bool kept_load(const hindcast_bench *bench, uint64_t digest, hindcast_event *e)
{
    file_bytes file = {0};
    bool fits = read_body(bench, e, "run", digest, e->record_count * sizeof(kept_point), &file);
    for (size_t i = 0; fits && i < e->record_count; i++) {
        const kept_point *p = (const kept_point *)(const void *)file.data + i;
        e->records[i].trace = p->trace;
        e->records[i].result = (point_result){.point = e->records[i].gauge,
                                              .status = p->status,
                                              .doubt = p->doubt,
                                              .resolved = p->resolved,
                                              .moved_m = p->moved_m,
                                              .depth_m = p->depth_m,
                                              .travel_time_s = p->travel_time_s,
                                              .arrival_s = p->arrival_s,
                                              .first_peak_m = p->first_peak_m,
                                              .first_peak_s = p->first_peak_s,
                                              .max_height_m = p->max_height_m,
                                              .max_height_s = p->max_height_s,
                                              .coastal_height_m = NAN};
    }
    free(file.data);
    return fits;
}

tsu_status kept_save(const hindcast_bench *bench, uint64_t digest, const hindcast_event *e,
                     tsu_error *err)
{
    size_t size = e->record_count * sizeof(kept_point);
    kept_point *points = calloc(1, size);
    if (!points)
        return tsu_no_memory(err);
    for (size_t i = 0; i < e->record_count; i++) {
        const point_result *p = &e->records[i].result;
        points[i] =
            (kept_point){p->status,       p->doubt,         p->resolved,     p->moved_m,
                         p->depth_m,      p->travel_time_s, p->arrival_s,    p->first_peak_m,
                         p->first_peak_s, p->max_height_m,  p->max_height_s, e->records[i].trace};
    }
    tsu_status status = write_body(bench, e, "run", digest, points, size, err);
    free(points);
    return status;
}

#include <math.h>
#include <stdlib.h>

#include "api/common/digest.h"
#include "api/desk/case.h"
#include "api/desk/follow.h"
#include "api/desk/merge.h"
#include "api/feeds/message.h"
#include "db/feeds.h"
#include "solver/earth.h"

#define FARTHEST_SOLUTION_M 500e3

/* What a source file holds: at most one of these, and with neither it must be a grid. */
typedef struct {
    finite_fault model;
    feed_report_list solutions;
} source_file;

static tsu_status check_solution(const feed_report_list *solutions, tsu_error *err)
{
    if (solutions->count != 1)
        return tsu_fail(err, TSU_INVALID,
                        "the message has %zu events; send it to POST /v1/messages, or send one",
                        solutions->count);
    const feed_report *r = &solutions->items[0];
    if (r->problem[0])
        return tsu_fail(err, TSU_INVALID, "%s", r->problem);
    if (r->deleted || !feed_report_has_mechanism(r))
        return tsu_fail(
            err, TSU_INVALID,
            "the message has neither slip nor a mechanism; send it to POST /v1/messages");
    return TSU_OK;
}

static tsu_status read_file(delivery *d, source_file *file, tsu_error *err)
{
    document doc;
    tsu_status status = document_open(d->data, d->size, &doc, err);
    d->format = doc.format;
    if (status == TSU_UNREADABLE && !doc.text) { /* not text, but perhaps NetCDF */
        status = TSU_OK;
    } else if (status == TSU_OK && format_is_message(doc.format)) {
        status = message_read(&doc, &file->solutions, err);
        if (status == TSU_OK)
            status = check_solution(&file->solutions, err);
    } else if (status == TSU_OK && doc.format != FORMAT_UNKNOWN) {
        status = finite_fault_read(&doc, &file->model, err);
    }
    document_close(&doc);
    return status;
}

static tsu_status use_solution(event *e, const feed_report *r, tsu_error *err)
{
    double apart_m =
        earth_distance_m(r->origin.longitude, r->origin.latitude, e->longitude, e->latitude);
    if (apart_m > FARTHEST_SOLUTION_M)
        return tsu_fail(err, TSU_INVALID,
                        "the solution lies %.0f km from the epicentre of %s; check that it is of "
                        "this earthquake",
                        apart_m / 1000, e->id);
    merge_forget_source(e);
    merge_mechanism(e, r);
    if (!isnan(r->magnitude)) {
        e->magnitude = r->magnitude;
        feed_copy_text(e->magnitude_type, sizeof e->magnitude_type, r->magnitude_type);
    }
    return merge_notes(e, r, err);
}

static tsu_status use_grid(delivery *d, event *e, tsu_error *err)
{
    d->format = FORMAT_UPLIFT_GRID;
    merge_forget_source(e);
    tsu_status status = event_set_uplift(e, d->data, d->size, err);
    if (status == TSU_UNREADABLE)
        tsu_error_prefix(err, "the file is not .fsp, .param, finite-fault GeoJSON or a table of "
                              "subfaults with headings, and as a grid of uplift");
    return status;
}

static tsu_status revise(delivery *d, event_case *c, source_file *file, tsu_error *err)
{
    bool seen = false;
    tsu_status status =
        db_seen_add(d->desk->db, c->key, digest_brief(d->data, d->size), &seen, err);
    if (status != TSU_OK || (d->polled && (seen || case_is_withdrawn(c))))
        return status;
    if (case_is_withdrawn(c))
        return tsu_fail(
            err, TSU_CONFLICT,
            "%s is withdrawn; post the event again to reinstate it, and then its source",
            c->event.id);
    c->late &= d->polled;
    status = file->model.count       ? merge_finite_fault(&c->event, &file->model, err)
             : file->solutions.count ? use_solution(&c->event, &file->solutions.items[0], err)
                                     : use_grid(d, &c->event, err);
    return status == TSU_OK ? case_store(d, c, "", err) : status;
}

tsu_status follow_source(delivery *d, int64_t key, tsu_error *err)
{
    source_file file = {0};
    tsu_status status = read_file(d, &file, err);
    if (status == TSU_OK)
        status = db_begin(d->desk->db, DB_WRITE, err);
    if (status == TSU_OK) {
        event_case c;
        status = case_open(d, key, &c, err);
        if (status == TSU_OK)
            status = revise(d, &c, &file, err);
        case_close(&c);
        status = db_end(d->desk->db, status, err);
    }
    free(file.model.faults);
    free(file.solutions.items);
    return status;
}

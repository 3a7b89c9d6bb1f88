#include "api/desk/notices.h"

#include <stdlib.h>
#include <string.h>

#include "api/common/values.h"
#include "api/desk/standing.h"

/* What has since been pruned is undetermined. */
static int find_rank(const desk *d, const db_notice *n, const json_t *data)
{
    const char *id =
        json_string_value(json_object_get(data, strcmp(n->kind, "decision") ? "id" : "event"));
    int rank = LEVEL_UNDETERMINED;
    int64_t key;
    if (id && strcmp(n->kind, "run") == 0) {
        run_view view;
        if (run_view_open(d, strtoll(id, NULL, 10), VIEW_BRIEF, &view, NULL) == TSU_OK)
            rank = report_run_verdict(&view.report).rank;
        run_view_close(&view);
    } else if (id && db_event_require(d->db, id, &key, NULL) == TSU_OK) {
        standing s;
        if (standing_of_event(d, key, VIEW_BRIEF, &s, NULL) == TSU_OK)
            rank = s.alert.rank;
        standing_close(&s);
    }
    return rank;
}

/* Without memory it goes as it was. */
static void grade(const desk *d, db_notice *n)
{
    json_t *data = json_loads(n->data, 0, NULL);
    const int rank = find_rank(d, n, data);
    data = object_merged(
        data, object_of({"level", json_string(level_band_at(&d->settings->levels, rank)->name)},
                        {"level_rank", rank < 0 ? json_null() : json_integer(rank)}));
    char *text = json_dumps(data, JSON_COMPACT | JSON_REAL_PRECISION(15));
    if (text && strlen(text) < sizeof n->data)
        memcpy(n->data, text, strlen(text) + 1);
    free(text);
    json_decref(data);
}

/* If the store cannot be written, they are sent all the same. */
static void keep_levels(const desk *d, const db_notice *notices, size_t count)
{
    tsu_status status = db_begin(d->db, DB_WRITE_RELAXED, NULL);
    if (status != TSU_OK)
        return;
    for (size_t k = 0; status == TSU_OK && k < count; k++)
        status = notices[k].graded ? TSU_OK : db_notice_grade(d->db, &notices[k], NULL);
    db_end(d->db, status, NULL);
}

tsu_status notices_read(const desk *d, int64_t after, size_t limit, db_notice *out, size_t *count,
                        tsu_error *err)
{
    tsu_status status = db_begin(d->db, DB_READ, err);
    if (status != TSU_OK)
        return status;
    bool any = false;
    status = db_notices_read(d->db, after, limit, out, count, err);
    for (size_t k = 0; status == TSU_OK && k < *count; k++)
        if (!out[k].graded) {
            grade(d, &out[k]);
            any = true;
        }
    if ((status = db_end(d->db, status, err)) == TSU_OK && any)
        keep_levels(d, out, *count);
    return status;
}

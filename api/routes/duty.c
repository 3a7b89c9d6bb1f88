/* The officer on duty: what stands, decisions, and the log. */
#include <limits.h>
#include <string.h>

#include "api/common/values.h"
#include "api/desk/board.h"
#include "api/desk/review.h"
#include "api/routes/json_body.h"
#include "api/routes/routes.h"
#include "scenarios/text/fields.h"

static tsu_status get_standing(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t key;
    tsu_status status = route_event(request, &key, err);
    if (status != TSU_OK)
        return status;
    board_entry e;
    if ((status = board_open(route_desk(request), key, 0, &e, err)) == TSU_OK)
        status = http_reply_json(response, board_json(&e, true), err);
    board_close(&e);
    return status;
}

/* An actual event before any other; then by level, with undetermined below every threat. */
static json_int_t gravity(const json_t *entry)
{
    const bool actual = strcmp(json_string_value(json_object_get(entry, "mode")), "actual") == 0;
    return actual * LEVEL_MAX_BANDS + json_integer_value(json_object_get(entry, "level_rank"));
}

static bool add_by_gravity(void *list, const board_entry *e)
{
    json_t *entry = board_json(e, false);
    size_t place = json_array_size(list);
    while (entry && place && gravity(json_array_get(list, place - 1)) < gravity(entry))
        place--;
    return json_array_insert_new(list, place, entry) == 0;
}

static tsu_status get_board(const http_request *request, http_response *response, tsu_error *err)
{
    json_t *list = json_array();
    tsu_status status = board_each_in_force(route_desk(request), add_by_gravity, list, err);
    if (status == TSU_OK)
        return http_reply_json(response, object_of({"events", list}), err);
    json_decref(list);
    return status;
}

tsu_status route_decide(const http_request *request, decision wanted, http_handler *answer,
                        http_response *response, tsu_error *err)
{
    const desk *d = route_desk(request);
    int64_t key;
    bool forbidden = false;
    wanted.may_issue = request->role >= ROLE_ISSUE;
    tsu_status status = db_begin(d->db, DB_WRITE, err);
    if (status != TSU_OK)
        return status;
    if ((status = route_event(request, &key, err)) == TSU_OK)
        status = decide(d, key, &wanted, &forbidden, err);
    if (forbidden)
        response->status = 403;
    return db_end(d->db, status == TSU_OK ? answer(request, response, err) : status, err);
}

static tsu_status post_decision(const http_request *request, http_response *response,
                                tsu_error *err)
{
    json_t *json;
    tsu_status status = json_body_read(request, &json, err);
    const fields f =
        fields_open(json, "", "action reason revision area level accept", &status, err);
    fields_require(&f, "action");
    const decision wanted = {.action = (db_action)fields_choice(
                                 &f, "action", "acknowledge set_level issue end withdraw", 0),
                             .reason = fields_string(&f, "reason", DECIDE_LONGEST_REASON, NULL),
                             .revision = fields_integer(&f, "revision", 1, INT_MAX, 0),
                             .area = fields_string(&f, "area", POINT_ID_SIZE - 1, NULL),
                             .level = fields_string(&f, "level", LEVEL_NAME_SIZE - 1, NULL),
                             .accept = fields_boolean(&f, "accept", false)};
    if (status == TSU_OK)
        status = route_decide(request, wanted, get_standing, response, err);
    json_decref(json);
    return status;
}

static tsu_status get_log(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t key;
    json_t *log;
    tsu_status status = route_event(request, &key, err);
    if (status == TSU_OK)
        status = review_log_json(route_desk(request), key, &log, err);
    return status == TSU_OK ? http_reply_json(response, log, err) : status;
}

static tsu_status get_report(const http_request *request, http_response *response, tsu_error *err)
{
    int64_t key;
    file_bytes text;
    tsu_status status = route_event(request, &key, err);
    if (status == TSU_OK)
        status = review_report(route_desk(request), key, &text, err);
    return status == TSU_OK
               ? http_reply(response, "text/plain; charset=utf-8", text.data, text.size, err)
               : status;
}

const http_route duty_routes[] = {
    {"GET", "/v1/standing", get_board, 0, NULL},
    {"GET", "/v1/events/{event}/standing", get_standing, ROUTE_CACHED, NULL},
    {"POST", "/v1/events/{event}/decisions", post_decision, 0, NULL},
    {"GET", "/v1/events/{event}/log", get_log, ROUTE_CACHED, NULL},
    {"GET", "/v1/events/{event}/report.txt", get_report, ROUTE_CACHED, NULL},
    {0},
};

#include "daemon/ctl/follow.h"

#include <stdio.h>
#include <string.h>

#include "api/common/clock.h"
#include "daemon/ctl/ctl.h"
#include "daemon/ctl/tables.h"

static const double POLL_S = 0.1;
static const double PATIENCE_S = 15; /* for a daemon that does not answer */

/* The first of the event's runs that has not ended, or NULL. */
static const json_t *first_active(const json_t *event)
{
    const json_t *runs = json_object_get(event, "runs");
    for (size_t i = 0; i < json_array_size(runs); i++)
        if (run_has_not_ended(json_array_get(runs, i)))
            return json_array_get(runs, i);
    return NULL;
}

static tsu_status fetch_patiently(client *c, const char *path, json_t **out, tsu_error *err)
{
    double give_up_s = clock_steady_s() + PATIENCE_S;
    for (;;) {
        nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * POLL_S)}, NULL);
        tsu_status status = client_json(c, "GET", path, NULL, 0, out, err);
        if (status != TSU_IO || clock_steady_s() > give_up_s)
            return status;
        ctl_progress("waiting for the daemon to answer", -1);
    }
}

static tsu_status follow_run(client *c, const json_t *start, tsu_error *err)
{
    char path[sizeof(client_escaped) + 16], label[128];
    snprintf(path, sizeof path, "/v1/runs/%s", client_escape(member_text(start, "id")).text);
    for (bool active = true; active;) {
        json_t *run;
        tsu_status status = fetch_patiently(c, path, &run, err);
        if (status != TSU_OK)
            return status;
        snprintf(label, sizeof label, "%s: %s", member_text(run, "region"),
                 member_text(run, "state"));
        ctl_progress(label, json_number_value(json_object_get(run, "progress")));
        active = run_has_not_ended(run);
        json_decref(run);
    }
    return TSU_OK;
}

tsu_status follow_event(client *c, json_t **event, tsu_error *err)
{
    char path[sizeof(client_escaped) + 16];
    snprintf(path, sizeof path, "/v1/events/%s", client_escape(member_text(*event, "id")).text);
    tsu_status status = TSU_OK;
    for (const json_t *run; status == TSU_OK && (run = first_active(*event));) {
        json_t *later;
        status = follow_run(c, run, err);
        if (status == TSU_OK)
            status = fetch_patiently(c, path, &later, err);
        if (status == TSU_OK) {
            json_decref(*event);
            *event = later;
        }
    }
    ctl_progress_end();
    return status;
}

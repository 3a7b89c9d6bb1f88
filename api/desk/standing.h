/* Which runs speak for an event just now.
 *
 * They are those of its newest revision. But a revision never blanks a warning: until its runs can
 * tell, or if it has none, the earlier levels stand and are marked as earlier. Only two things call
 * a warning off: the event is withdrawn, or proves too small to forecast; and what an officer has
 * issued, only an officer calls off. These functions run inside the caller's transaction. */
#ifndef API_DESK_STANDING_H
#define API_DESK_STANDING_H

#include "api/desk/rulings.h"
#include "api/desk/run_view.h"

typedef enum {
    FOR_RESULTS, /* an earlier run stands in, unless the new one is complete or shows as much */
    FOR_MAPS,    /* the last complete run stands in until the new one is complete */
    FOR_ALERTS,  /* the new run, which carries the earlier levels; or the one that was called off */
} standing_purpose;

/* The run that best answers for an event. A NULL region stands for the nearest. TSU_NOT_FOUND, with
 * the reason, if there is none. */
tsu_status standing_best(const desk *d, const char *event_id, const char *region_name,
                         standing_purpose purpose, int64_t *out, tsu_error *err);

/* An alert, with all that it borrows. Do not copy it. */
typedef struct {
    alert alert;
    db_run_list runs; /* all the event's */
    db_revision newest, off;
    event event;
    rulings rulings;
    run_view *views;
    report *reports;
} standing;

/* What stands for an event. A run that stands gives its event's; any other, what it said itself.
 * The runs are read with these further parts. Whatever the outcome, close *out. */
tsu_status standing_of_event(const desk *d, int64_t key, unsigned parts, standing *out,
                             tsu_error *err);
tsu_status standing_of_run(const desk *d, int64_t id, unsigned parts, standing *out,
                           tsu_error *err);
void standing_close(standing *s);

/* Whether an officer has seen it since its level, or that of one of its areas, last rose. */
bool standing_is_acknowledged(const standing *s);

/* A revision's run on a region, or its nearest for NULL; NULL if it has none. */
const db_run *standing_run_on(const standing *s, int revision, const char *region_name);

#endif

#include "api/desk/rulings.h"

#include <stdio.h>

#include "db/decisions.h"

static void replace(json_t **held, json_t *value)
{
    json_decref(*held);
    *held = json_incref(value);
}

/* Its ranks are a pair, or empty to give the area back to the forecast. */
static bool take_level(alert_rulings *levels, const db_decision *x)
{
    if (json_array_size(x->ranks) == 0) {
        json_object_del(levels->by_hand, x->area);
        return true;
    }
    if (json_integer_value(json_array_get(x->ranks, 0)) > 0)
        replace(&levels->ended, NULL);
    levels->by_hand = levels->by_hand ? levels->by_hand : json_object();
    return json_object_set(levels->by_hand, x->area, x->ranks) == 0;
}

static bool take(void *context, const db_decision *x)
{
    rulings *r = context;
    r->changed_s = x->time_s;
    if (x->action == DECIDE_SET_LEVEL)
        return take_level(&r->levels, x);
    if (x->action != DECIDE_WITHDRAW) { /* whoever issues or ends it has seen it too */
        snprintf(r->acknowledged.by, sizeof r->acknowledged.by, "%s", x->author);
        r->acknowledged.time_s = x->time_s;
        replace(&r->acknowledged.ranks, x->ranks);
    }
    if (x->action == DECIDE_ACKNOWLEDGE)
        return true;
    r->withdrew_issued = x->action == DECIDE_WITHDRAW && r->levels.issued;
    replace(&r->levels.issued, x->action == DECIDE_ISSUE ? x->ranks : NULL);
    replace(&r->levels.ended, x->action == DECIDE_END ? x->ranks : NULL);
    if (x->action != DECIDE_ISSUE)
        replace(&r->levels.by_hand, NULL);
    snprintf(r->ending, sizeof r->ending, "%s", x->reason);
    return true;
}

tsu_status rulings_read(const desk *d, int64_t event_key, event_mode mode, rulings *out,
                        tsu_error *err)
{
    *out = (rulings){0};
    return db_decisions_read(d->db, event_key, mode, take, out, err);
}

void rulings_clear(rulings *r)
{
    json_decref(r->levels.by_hand);
    json_decref(r->levels.issued);
    json_decref(r->levels.ended);
    json_decref(r->acknowledged.ranks);
    *r = (rulings){0};
}

bool rulings_hold_threat(const rulings *r)
{
    const char *area;
    json_t *pair;
    json_object_foreach(r->levels.by_hand, area,
                        pair) if (json_integer_value(json_array_get(pair, 0)) > 0) return true;
    return json_integer_value(json_object_get(r->levels.issued, RANKS_WHOLE)) > 0;
}

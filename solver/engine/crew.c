#include "solver/engine/crew.h"

typedef struct {
    solver *s;
    tsu_status (*lead)(solver *, void *context, tsu_error *);
    void *context;
    tsu_error *err;
    tsu_status status;
} errand;

static void lead_errand(team *t, void *context)
{
    errand *e = context;
    e->s->team = t;
    e->status = e->lead(e->s, e->context, e->err);
    e->s->team = NULL;
}

tsu_status crew_muster(solver *s, tsu_status (*lead)(solver *, void *context, tsu_error *),
                       void *context, tsu_error *err)
{
    errand e = {s, lead, context, err, TSU_OK};
    team_muster(s->threads, lead_errand, &e);
    return e.status;
}

typedef struct {
    solver *s;
    shift (*next)(void *context);
    void *context;
    shift now;
} roster;

static int32_t plan_shift(void *context)
{
    roster *r = context;
    news_tell(r->s, r->now.news, r->now.indices, r->now.count);
    r->now = r->next(r->context);
    return r->now.count;
}

static int32_t next_held(const roster *r, int32_t taken, int direction)
{
    for (int32_t k = taken + direction; r->now.indices && k >= 0 && k < r->now.count;
         k += direction)
        if (holds_patch(r->s, r->now.indices[k]))
            return r->now.indices[k];
    return -1;
}

static void perform(void *context, int32_t taken, int thread)
{
    const roster *r = context;
    const int32_t index = r->now.indices ? r->now.indices[taken] : taken;
    if (!holds_patch(r->s, index))
        return;
    r->s->spaces[thread].next_patch = next_held(r, taken, team_direction(thread));
    r->now.work(r->s, index, &r->s->spaces[thread]);
}

void crew_run(solver *s, shift (*next)(void *context), void *context)
{
    roster r = {s, next, context, {0}};
    team_run(s->team, &(team_work){plan_shift, perform, &r});
}

static shift only_once(void *context)
{
    shift *pending = context, now = *pending;
    pending->count = 0;
    return now;
}

void crew_each(solver *s, job *work, int32_t count)
{
    shift pending = {work, NULL, count, NEWS_NONE};
    crew_run(s, only_once, &pending);
}

void crew_each_patch(solver *s, job *work, news kind)
{
    shift pending = {work, NULL, s->layout->patch_count, kind};
    crew_run(s, only_once, &pending);
}

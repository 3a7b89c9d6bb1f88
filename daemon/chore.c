#include "daemon/chore.h"

static void work(uv_work_t *request)
{
    chore *c = request->data;
    c->work(c);
}

static void conclude(uv_work_t *request, int code)
{
    (void)code;
    chore *c = request->data;
    c->running = false;
    if (c->conclude)
        c->conclude(c);
    if (c->again)
        chore_start(c);
}

void chore_start(chore *c)
{
    c->again = c->running;
    if (c->running || c->stopping)
        return;
    if (c->prepare)
        c->prepare(c);
    c->request.data = c;
    c->running = uv_queue_work(c->loop, &c->request, work, conclude) == 0;
}

void chore_stop(chore *c)
{
    c->stopping = true;
}

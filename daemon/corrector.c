#include "daemon/corrector.h"

#include "api/common/log.h"
#include "api/desk/observe.h"

static void examine_events(chore *work)
{
    corrector *c = work->context;
    for (bool found = true; found && !work->stopping;) {
        const api_settings *settings = api_hold_settings(c->api);
        desk d = api_desk(c->api, settings, "sea level");
        tsu_error err;
        found = false;
        tsu_status status = db_acquire(c->api->store, &d.db, &err);
        if (status == TSU_OK)
            status = observe_next_event(&d, c->threads, &found, &err);
        if (status != TSU_OK)
            log_error("cannot set sea level beside the forecast: %s", err.message);
        db_release(d.db);
        api_settings_release(settings);
    }
}

static void on_bell(uv_async_t *bell)
{
    chore_start(bell->data);
}

void corrector_start(corrector *c, uv_loop_t *loop, api *a, int threads)
{
    *c = (corrector){.api = a,
                     .threads = threads,
                     .chore = {.loop = loop, .work = examine_events, .context = c},
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .listening = true};
    uv_async_init(loop, &c->bell, on_bell);
    c->bell.data = &c->chore;
    chore_start(&c->chore);
}

void corrector_stop(corrector *c)
{
    if (!c->api)
        return;
    pthread_mutex_lock(&c->lock);
    c->listening = false;
    pthread_mutex_unlock(&c->lock);
    chore_stop(&c->chore);
}

void corrector_wake(corrector *c)
{
    pthread_mutex_lock(&c->lock);
    if (c->listening)
        uv_async_send(&c->bell);
    pthread_mutex_unlock(&c->lock);
}

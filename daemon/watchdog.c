#include "daemon/watchdog.h"

#include <systemd/sd-daemon.h>

#include "api/common/log.h"

enum { PINGS_PER_PERIOD = 4, UNWATCHED_MS = 10000 };

static bool is_stuck(const watchdog *w, tsu_error *why)
{
    double silence_s = scheduler_silence_s(w->scheduler);
    tsu_error_set(why, "a run has been stuck in one step for %.0f s; restart the daemon",
                  silence_s);
    return silence_s > w->stuck_s;
}

static void check(void *context, json_t *checks)
{
    tsu_error why;
    bool stuck = is_stuck(context, &why);
    api_add_check(checks, "worker", !stuck, stuck ? why.message : NULL);
}

static void on_tick(uv_timer_t *timer)
{
    watchdog *w = timer->data;
    tsu_error why;
    bool stuck = is_stuck(w, &why);
    if (!stuck && sd_watchdog_enabled(0, NULL) > 0)
        sd_notify(0, "WATCHDOG=1");
    if (stuck && !w->has_warned)
        log_error("%s", why.message);
    w->has_warned = stuck;
}

void watchdog_start(watchdog *w, uv_loop_t *loop, api *a, scheduler *s, double stuck_s)
{
    *w = (watchdog){.scheduler = s, .stuck_s = stuck_s};
    api_add_monitor(a, (api_monitor){.check = check, .context = w});
    uint64_t period_us, tick_ms = UNWATCHED_MS;
    if (sd_watchdog_enabled(0, &period_us) > 0)
        tick_ms = period_us / 1000 / PINGS_PER_PERIOD + 1;
    uv_timer_init(loop, &w->timer);
    w->timer.data = w;
    uv_timer_start(&w->timer, on_tick, 0, tick_ms);
}

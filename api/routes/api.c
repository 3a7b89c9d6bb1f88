#include "api/routes/api.h"

#include <assert.h>

#include "api/common/clock.h"
#include "api/common/values.h"

const api_settings *api_hold_settings(api *a)
{
    pthread_mutex_lock(&a->lock);
    api_settings *settings = (api_settings *)a->settings;
    settings->references++;
    pthread_mutex_unlock(&a->lock);
    return settings;
}

void api_publish_settings(api *a, const api_settings *settings)
{
    pthread_mutex_lock(&a->lock);
    const api_settings *old = a->settings;
    if (old && settings)
        ((api_settings *)settings)->http.edition = old->http.edition + 1;
    a->settings = settings;
    pthread_mutex_unlock(&a->lock);
    api_settings_release(old);
}

desk api_desk(api *a, const api_settings *settings, const char *author)
{
    return (desk){.settings = &settings->desk,
                  .catalog = a->catalog,
                  .author = author,
                  .now_s = clock_date_s()};
}

void api_add_monitor(api *a, api_monitor monitor)
{
    assert(a->monitor_count < API_MAX_MONITORS);
    a->monitors[a->monitor_count++] = monitor;
}

void api_add_check(json_t *checks, const char *name, bool ok, const char *detail)
{
    json_t *check =
        json_pack("{s:s, s:b, s:o}", "name", name, "ok", ok, "detail", text_or_null(detail));
    /* A finding that cannot be written must still count against readiness. */
    json_array_append_new(checks, check ? check : json_false());
}

#include "api/api.h"

#include <assert.h>

#include "api/products/values.h"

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
        ((api_settings *)settings)->edition = old->edition + 1;
    a->settings = settings;
    pthread_mutex_unlock(&a->lock);
    api_settings_release(old);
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

void api_describe_metric(FILE *out, const char *name, const char *type, const char *help)
{
    fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

void api_write_metric(FILE *out, const char *name, const char *type, const char *help, double value)
{
    api_describe_metric(out, name, type, help);
    fprintf(out, "%s %.15g\n", name, value);
}

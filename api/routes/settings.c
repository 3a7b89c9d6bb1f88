#include "api/routes/settings.h"

#include <stdlib.h>

api_settings *api_settings_create(void)
{
    api_settings *settings = malloc(sizeof *settings);
    if (settings)
        *settings = (api_settings){
            .http = http_policy_default(), .desk = desk_settings_default(), .references = 1};
    return settings;
}

void api_settings_release(const api_settings *settings)
{
    api_settings *owned = (api_settings *)settings;
    if (!owned || --owned->references > 0)
        return;
    desk_settings_clear(&owned->desk);
    http_policy_clear(&owned->http);
    free(owned);
}

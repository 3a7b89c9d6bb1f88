#include "api/desk/settings.h"

#include <stdlib.h>
#include <string.h>

desk_settings desk_settings_default(void)
{
    return (desk_settings){
        .levels = level_scheme_default(),
        .thresholds = {.min_magnitude = 6, .max_depth_km = 100, .max_inland_km = 100, .live_h = 48},
        .queue = 10000,
    };
}

void desk_settings_clear(desk_settings *settings)
{
    centre_clear(&settings->centre);
    for (size_t i = 0; i < settings->region_count; i++)
        catalog_release(settings->regions[i]);
    free((void *)settings->regions);
}

catalog_entry *desk_settings_region(const desk_settings *settings, const char *name)
{
    for (size_t i = 0; i < settings->region_count; i++)
        if (!strcmp(catalog_region(settings->regions[i])->name, name))
            return settings->regions[i];
    return NULL;
}

/* What a centre has chosen for its desk. */
#ifndef API_DESK_SETTINGS_H
#define API_DESK_SETTINGS_H

#include "api/desk/catalog.h"
#include "api/products/centre.h"
#include "api/products/levels.h"

typedef struct {
    double min_magnitude, max_depth_km, max_inland_km;
    double live_h; /* an earthquake that is older when first reported is replayed as an exercise */
} desk_thresholds;

/* Holds a reference to each of its regions. */
typedef struct {
    catalog_entry **regions;
    size_t region_count;
    level_scheme levels;
    centre centre;
    desk_thresholds thresholds;
    int queue; /* the most runs that may wait */
} desk_settings;

desk_settings desk_settings_default(void);
void desk_settings_clear(desk_settings *settings);

/* The served region of that name, or NULL. */
catalog_entry *desk_settings_region(const desk_settings *settings, const char *name);

#endif

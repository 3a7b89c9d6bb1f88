/* The places that an alert speaks of, each once and with one level. */
#ifndef API_PRODUCTS_PLACES_H
#define API_PRODUCTS_PLACES_H

#include <math.h>

#include "api/products/alert.h"

/* Areas, but for those in seas that the wave cannot reach; points that are places for people, on
 * the mesh or not; and zones. Where regions overlap, the finer one speaks for a place, unless it
 * has yet to tell and the other warns of more. The caller frees out->items. */
tsu_status places_of_alert(const alert *a, place_list *out, tsu_error *err);

static inline bool place_is_forecast(const alert_place *p)
{
    return p->area ? isfinite(p->area->height_m) : !p->point || p->point->status != POINT_OUTSIDE;
}

/* Of a point or an area: its range, and the height that goes with its level. */
const height_range *place_range(const alert_place *p);
double place_height_m(const alert_place *p);

/* "area", "point" or "zone"; its id; and the two together, which no other place has. */
const char *place_kind(const alert_place *p);
const char *place_id(const alert_place *p);
sentence place_key(const alert_place *p);

#endif

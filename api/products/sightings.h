/* What stations have seen of an event. */
#ifndef API_PRODUCTS_SIGHTINGS_H
#define API_PRODUCTS_SIGHTINGS_H

#include <jansson.h>

#include "api/products/levels.h"
#include "scenarios/sealevel/sighting.h"

/* {"stations": [...]}; NULL when out of memory. */
json_t *product_sightings_json(const sighting *sightings, size_t count, const level_scheme *levels);

#endif

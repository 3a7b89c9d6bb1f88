/* What a mesh file holds beside its arrays: the region's settings, as JSON in the terms of a
 * region file, and a checksum. */
#ifndef SCENARIOS_REGION_CONTENT_H
#define SCENARIOS_REGION_CONTENT_H

#include "scenarios/region/region.h"
#include "scenarios/text/fields.h"

/* Reads name, description, datum, invented, manning and the thresholds, with their defaults. */
void region_read_settings(const fields *f, mesh_coordinates coordinates, region *r);

/* Reads the object "bounds". East may be written below west, to cross 180 degrees; it comes back
 * above it. */
mesh_bounds region_read_bounds(const fields *f, mesh_coordinates coordinates);

/* The settings, zones, points, areas and names of boundaries. The caller frees it; NULL when out of
 * memory. */
char *region_settings_text(const region *r);

/* Reads that text into a region that has its mesh. */
tsu_status region_parse_settings(const char *text, region *r, tsu_error *err);

/* Sums that text with the mesh. It shows damage and change; it does not resist forgery. */
void region_checksum(const region *r, const char *settings, char out[17]);

#endif

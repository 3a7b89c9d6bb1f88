/* A region that stands on another: it takes that one's bounds, sizes, elevation, zones, areas and
 * points, and adds its own. */
#ifndef SCENARIOS_MESHER_BASE_H
#define SCENARIOS_MESHER_BASE_H

#include "scenarios/mesher/mesher.h"

typedef struct {
    json_t *description; /* whole, and without "base" */
    json_t *points;      /* the base's, or NULL */
    bool builtin;        /* the base is */
} based_region;

/* A description without a base comes back as it is. Whatever the outcome, clear *out. */
tsu_status base_apply(const json_t *description, const char *naming, based_region *out,
                      tsu_error *err);
void base_clear(based_region *b);

/* A built-in region's description, or NULL. */
const embedded_file *mesher_find_builtin(const char *name);

#endif

/* Drafts the region for one coast: its ocean as a base, and zones that step down towards it. */
#ifndef SCENARIOS_MESHER_DRAFT_H
#define SCENARIOS_MESHER_DRAFT_H

#include "scenarios/mesher/mesher.h"

typedef struct {
    json_t *description;  /* the caller owns it */
    double finest_m;      /* of the zones */
    double data_m;        /* the spacing of the best elevation at the place */
    double cells;         /* that the zones add, roughly */
    double updates_per_h; /* and their cell updates, once the wave is there */
} region_draft;

/* `layers` are items of "elevation" to lay over relief; their files are found from here. */
tsu_status draft_region(const char *name, mesh_point at, json_t *layers,
                        const mesher_listener *listener, region_draft *out, tsu_error *err);

#endif

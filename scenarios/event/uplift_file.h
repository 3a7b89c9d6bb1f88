/* Uplift grids that come as files. The daemon opens no file that a request names, so a client puts
 * the grid into the event before it sends it. */
#ifndef SCENARIOS_EVENT_UPLIFT_FILE_H
#define SCENARIOS_EVENT_UPLIFT_FILE_H

#include "scenarios/event/event.h"
#include "scenarios/text/fields.h"

/* grid_read, or a reader of more formats. */
typedef tsu_status (*grid_reader)(const char *path, const grid_request *request, grid **out,
                                  tsu_error *err);

/* Reads the grid that a field names by a path or as {"file", "variable"}, relative to the file
 * `naming`. NULL if the field is absent or after a failure. Caller owns it. */
grid *grid_from_field(const fields *f, const char *name, const char *naming, grid_reader read,
                      grid_request request);

/* The same for the field "uplift": checked, and positive up. */
grid *uplift_from_field(const fields *f, const char *naming, grid_reader read,
                        grid_request request);

/* Where an event's "uplift" names a file, puts the grid in its place. */
tsu_status event_inline_uplift(json_t *json, const char *naming, grid_reader read, tsu_error *err);

#endif

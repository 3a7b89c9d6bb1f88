/* The three kinds of given source as JSON, for events and for scenarios on either kind of mesh. */
#ifndef SCENARIOS_EVENT_SOURCE_JSON_H
#define SCENARIOS_EVENT_SOURCE_JSON_H

#include "scenarios/event/event.h"
#include "scenarios/text/fields.h"

/* Reads "strike", "dip" and "rake". */
event_plane plane_from_json(const fields *f);

event_choice choice_from_json(const fields *f, const char *name, event_choice fallback);

/* These read the field "faults", "slide" or "uplift" of f into e, if it is there. A slide without
 * a position lies at the event's. */
void faults_from_json(const fields *f, mesh_coordinates coordinates, event *e);
void slide_from_json(const fields *f, mesh_coordinates coordinates, event *e);
void uplift_from_json(const fields *f, event *e);

/* NULL when memory runs out. */
json_t *faults_to_json(const fault *faults, size_t count);
json_t *slide_to_json(const slide *s);
json_t *uplift_to_json(const grid *g);

/* Refuses a grid that is too large or whose values cannot be metres of uplift. */
tsu_status uplift_check(const grid *g, tsu_error *err);

/* An object under construction. It becomes NULL, and stays so, when memory runs out. Numbers are
 * rounded to nine decimals, so that fifteen digits hold them; NaN and empty text are left out. */
void put_value(json_t **object, const char *name, json_t *value);
void put_number(json_t **object, const char *name, double number);
void put_text(json_t **object, const char *name, const char *text);
void put_place(json_t **object, double latitude, double longitude);
void put_item(json_t **array, json_t *value);

#endif

/* The daemon's JSON, printed for people. */
#ifndef DAEMON_CTL_TABLES_H
#define DAEMON_CTL_TABLES_H

#include "daemon/ctl/client.h"

/* A member's text, or "" if it is absent or not text. */
const char *member_text(const json_t *object, const char *name);

/* A member's number, or NaN. */
double member_number(const json_t *object, const char *name);

bool run_has_not_ended(const json_t *run);

/* One of a run's products in JSON. *out is left alone if the run has none. */
tsu_status fetch_product(client *c, const json_t *run, const char *name, json_t **out,
                         tsu_error *err);

/* As one line, for programs. */
void print_json(const json_t *value);

/* Two lines: which event it is, and what the daemon made of it. */
void print_event_heading(const json_t *view);

/* A run's state, source, points and flooding, from the replies of the routes of those names. */
void print_run(const json_t *run, const json_t *points, const json_t *inundation);

/* The same, fetching the points and the flooding. */
tsu_status print_run_from(client *c, const json_t *run, tsu_error *err);

#endif

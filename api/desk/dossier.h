/* All that the store knows that bears on a report: the facts and events that share an id with it or
 * lie near it, those that bear on these, and so on. */
#ifndef API_DESK_DOSSIER_H
#define API_DESK_DOSSIER_H

#include "api/desk/fact.h"

typedef struct {
    fact *facts;
    size_t fact_count, fact_capacity;
    db_revision *events; /* the newest revision of each */
    size_t event_count, event_capacity;
} dossier;

/* Starts from a stored fact. Whatever the outcome, close *out. */
tsu_status dossier_open(db *store, const fact *first, dossier *out, tsu_error *err);
void dossier_close(dossier *file);

#endif

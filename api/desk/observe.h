/* Sea level comes in, is set beside each open event, and may correct its source. */
#ifndef API_DESK_OBSERVE_H
#define API_DESK_OBSERVE_H

#include "api/desk/desk.h"
#include "scenarios/sealevel/correction.h"

/* Stores a station's record in a transaction of its own. If its place is NaN it must be a point of
 * a region or of an event, or have been given before. */
tsu_status observe_record(const desk *d, event_mode mode, observation *o, size_t *added,
                          tsu_error *err);

/* Forgets what a station sent for exercises or tests, so that one can be played again. */
tsu_status observe_forget(const desk *d, event_mode mode, const char *id, size_t *removed,
                          tsu_error *err);

/* Examines the most urgent event that has new samples or a new revision, and revises it if they
 * correct its source. That takes up to seconds, outside any transaction. *found is whether there
 * was one; if its examination fails, it waits for its next samples. */
tsu_status observe_next_event(const desk *d, int threads, bool *found, tsu_error *err);

typedef struct {
    sighting *items;
    size_t count;
} sighting_list;

/* An event's stations, inside the caller's transaction. Whatever the outcome, free *out. */
tsu_status observe_sightings(const desk *d, int64_t key, sighting_list *out, tsu_error *err);
void sighting_list_free(sighting_list *list);

#endif

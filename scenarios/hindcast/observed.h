/* The raw records that a catalogue holds of an event, as dart/ID.txt or records/ID.* */
#ifndef SCENARIOS_HINDCAST_OBSERVED_H
#define SCENARIOS_HINDCAST_OBSERVED_H

#include "scenarios/hindcast/hindcast.h"
#include "scenarios/sealevel/correction.h"

typedef struct {
    observation *items; /* the nearest first */
    size_t count;
} observation_list;

/* Whatever the outcome, free *out. */
tsu_status observed_read(const char *folder, const hindcast_event *e, sea_record_reader *read,
                         observation_list *out, tsu_error *err);
void observed_free(observation_list *list);

/* What a centre is taken to have had. */
typedef struct {
    size_t buoys;   /* the nearest that have a record and a first crest */
    double until_s; /* from the origin; NaN for ten minutes after the last of those crests */
    sea_record_reader *read;
} observed_choice;

/* Corrects an event's source from those buoys, which then leave its records: a fit is not scored on
 * what it has seen. */
tsu_status observed_correct(const char *folder, const hindcast_bench *bench, observed_choice choice,
                            hindcast_event *e, tsu_error *err);

#endif

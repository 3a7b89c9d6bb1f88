/* The sentences that CAP messages and bulletins share, so that the two cannot disagree. */
#ifndef API_PRODUCTS_WORDING_H
#define API_PRODUCTS_WORDING_H

#include "api/products/alert.h"

/* A time in UTC, in strftime's format. Empty for NaN. */
sentence wording_time(const char *format, double epoch_s);

/* The same in the centre's own zone; empty too where that is UTC. */
sentence wording_local_time(const phrasebook *book, double epoch_s);

/* The first, in the format of a phrase, and the second beside it. */
sentence wording_both_times(const phrasebook *book, const char *format, double epoch_s);

/* Metres, cut to the centimetre: rounding up could contradict the level beside it. */
double wording_height_m(double height_m);

/* "EXERCISE" or "TEST", and a sentence that says so; both are empty for an actual event. */
sentence wording_mode(const phrasebook *book, event_mode mode);
sentence wording_rehearsal(const phrasebook *book, event_mode mode);

/* That it is a draft, or who has issued it. */
sentence wording_authority(const phrasebook *book, const alert *a);

/* Empty unless a newer revision has taken the alert's place. */
sentence wording_superseded(const phrasebook *book, const alert *a);

/* Empty unless some of a run's levels are those of an earlier revision. */
sentence wording_earlier(const phrasebook *book, const alert *a, const report *r);

/* What happened, where and when. */
sentence wording_event(const phrasebook *book, const event *e);

/* A level's label, what it means on the coast, and what to do about it. */
sentence wording_label(const phrasebook *book, const level_scheme *levels, int rank);
sentence wording_threat(const phrasebook *book, const level_scheme *levels, int rank);
sentence wording_action(const phrasebook *book, int rank);

/* Why a run's levels may yet rise; empty if they are final. */
sentence wording_doubt(const phrasebook *book, const report *r);

/* Empty unless the centre has coasts of its own, and no run speaks of them. */
sentence wording_uncovered(const phrasebook *book, const alert *a);

/* When a run's results were last added to. */
double wording_results_s(const report *r);

/* The modelled arrival or, failing that, the travel time by ray theory. NaN for land that the wave
 * has had time to flood, and has not. */
double wording_arrival_s(const point_result *p);

#endif

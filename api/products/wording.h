/* The sentences that CAP messages and bulletins share, so that the two cannot disagree. */
#ifndef API_PRODUCTS_WORDING_H
#define API_PRODUCTS_WORDING_H

#include "api/products/alert.h"

typedef struct {
    char text[1280];
} sentence;

sentence sentence_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A time in UTC, in strftime's format. Empty for NaN. */
sentence wording_time(const char *format, double epoch_s);

extern const char WORDING_DRAFT[], WORDING_WAVES[];

/* "EXERCISE" or "TEST", and a sentence that says so; both are empty for an actual event. */
const char *wording_mode(event_mode mode);
sentence wording_rehearsal(event_mode mode);

/* Empty unless a newer revision has taken the alert's place. */
sentence wording_superseded(const alert *a);

/* Empty unless some of a run's levels are those of an earlier revision. */
sentence wording_earlier(const alert *a, const report *r);

/* What happened, where and when. */
sentence wording_event(const event *e);

/* What a level means on the coast, and what to do about it. */
sentence wording_threat(const level_scheme *levels, int rank);
const char *wording_action(int rank);

/* Why a run's levels may yet rise; empty if they are final. */
sentence wording_doubt(const report *r);

/* When a run's results were last added to. */
double wording_results_s(const report *r);

/* The modelled arrival or, failing that, the travel time by ray theory. NaN for land that the wave
 * has had time to flood, and has not. */
double wording_arrival_s(const point_result *p);

#endif

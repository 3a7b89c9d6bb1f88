/* Forecasts whose answer is known, for the self-test. They store nothing and use one thread. Each
 * fails with what it found, and gives up once *stopping is set. */
#ifndef DAEMON_TRIAL_H
#define DAEMON_TRIAL_H

#include <stdatomic.h>

#include "api/desk/settings.h"
#include "scenarios/event/event.h"

/* A long thrust under a flat ocean, against d'Alembert's solution. */
tsu_status trial_against_theory(const atomic_bool *stopping, tsu_error *err);

/* A centre's own event, and the greatest height that it should give at one point. */
typedef struct {
    char point[POINT_ID_SIZE];
    double min_height_m, max_height_m;
} trial_expectation;

/* Runs it on the nearest region that it reaches. */
tsu_status trial_on_regions(const desk_settings *settings, const event *e,
                            const trial_expectation *expected, const atomic_bool *stopping,
                            tsu_error *err);

#endif

/* Proves at intervals that the idle daemon could still forecast and store, and says in /readyz if
 * it could not. Only the loop's thread may call. */
#ifndef DAEMON_SELF_TEST_H
#define DAEMON_SELF_TEST_H

#include <limits.h>

#include "api/routes/api.h"
#include "daemon/chore.h"
#include "daemon/trial.h"

/* A plain value. */
typedef struct {
    double interval_h;    /* 0 for never */
    char event[PATH_MAX]; /* a centre's own, beside the built-in one; or empty */
    trial_expectation expected;
} self_test_settings;

/* Refuses settings that are not whole, and an event that cannot be read. */
tsu_status self_test_check(const self_test_settings *settings, tsu_error *err);

typedef struct {
    api *api;
    self_test_settings settings, in_use; /* the second is the chore's copy */
    uv_timer_t timer;
    chore chore;

    pthread_mutex_t lock; /* guards the rest */
    bool failed;
    tsu_error failure;
    double passed_s; /* since 1970; 0 until it has */
} self_test;

/* Call before the server starts. */
void self_test_start(self_test *t, uv_loop_t *loop, api *a);

/* Adopts these settings, and tests at once. */
void self_test_configure(self_test *t, const self_test_settings *settings);

void self_test_stop(self_test *t); /* accepts one that is all zeros */

#endif

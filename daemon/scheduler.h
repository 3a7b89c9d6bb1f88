/* The worker that runs forecasts. The store is its queue: between two slices of a run it looks at
 * the head of that queue, drops a run that has been stopped, and sets one aside for a more urgent
 * one. All the solver's threads serve one run, since that gives the most urgent answer soonest. */
#ifndef DAEMON_SCHEDULER_H
#define DAEMON_SCHEDULER_H

#include "api/routes/api.h"
#include "daemon/job.h"

typedef struct scheduler scheduler;

/* First requeues what was interrupted. */
tsu_status scheduler_start(api *a, job_settings settings, scheduler **out, tsu_error *err);

/* Puts unfinished runs back in the queue. Accepts NULL. */
void scheduler_stop(scheduler *s);

/* Says that the store has changed. Any thread may call. */
void scheduler_wake(scheduler *s);

/* How long the worker or the recorder has been inside one step of its work. */
double scheduler_silence_s(scheduler *s);

#endif

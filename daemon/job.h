/* A run while it is in memory: its forecast, and all that the forecast borrows. One thread at a
 * time may use a job, but its snapshots stand alone. */
#ifndef DAEMON_JOB_H
#define DAEMON_JOB_H

#include "api/desk/catalog.h"
#include "daemon/launch/launcher.h"
#include "db/events.h"
#include "db/results.h"
#include "scenarios/forecast/forecast.h"

typedef struct {
    int threads;                    /* 0 for one on each processor */
    int members;                    /* of an event that does not say */
    const launcher_list *launchers; /* must outlive the jobs */
} job_settings;

typedef struct {
    db_run run;
    event event;
    rupture rupture;
    catalog_entry *mesh;
    forecast *forecast; /* NULL until it is prepared */
} job;

/* Builds the forecast from the stored event and mesh. */
tsu_status job_prepare(job *j, db *d, catalog *meshes, job_settings settings, tsu_error *err);
void job_clear(job *j);

/* How far a run has come, copied so that it can be stored while the run goes on. */
typedef struct {
    int64_t run;
    forecast_summary summary;
    const forecast_source *source; /* the job's own, which never changes; NULL leaves it out */
    db_results results;
} snapshot;

/* Whatever the outcome, clear out->results. */
tsu_status job_snapshot(job *j, snapshot *out, tsu_error *err);

/* These make transactions of their own, and are TSU_CONFLICT for a run that has been stopped. */
tsu_status snapshot_store(const snapshot *shot, db *d, tsu_error *err);

/* Every result and the state `done` are committed together. */
tsu_status job_store_results(job *j, db *d, tsu_error *err);
tsu_status job_store_failure(const job *j, db *d, const char *reason, tsu_error *err);

#endif

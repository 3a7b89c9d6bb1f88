/* What the commands of tsunamictl share. Each is a ctl_command. */
#ifndef DAEMON_CTL_CTL_H
#define DAEMON_CTL_CTL_H

#include "daemon/options.h"
#include "scenarios/mesher/mesher.h"

typedef struct {
    const char *name;
    const char *summary;                /* one line, for the list of commands */
    int (*main)(int argc, char **argv); /* argv[0] is the command; returns the exit status */
} ctl_command;

extern const ctl_command ctl_relief, ctl_region, ctl_mesh, ctl_run, ctl_hindcast, ctl_submit,
    ctl_events, ctl_show, ctl_export, ctl_backup, ctl_restore, ctl_token, ctl_withdraw, ctl_notify,
    ctl_replay, ctl_acknowledge, ctl_level, ctl_issue, ctl_end, ctl_report, ctl_solve;

/* Prints the error and returns EXIT_FAILURE. */
int ctl_fail(const tsu_error *err);

/* Reads "LAT,LON". */
bool ctl_read_place(const char *text, mesh_point *out);

/* Redraws one line on standard error if that is a terminal, at most ten times a second. A negative
 * fraction shows the label without a bar. */
void ctl_progress(const char *label, double fraction);

/* Wipes that line. Call it before printing anything else. */
void ctl_progress_end(void);

/* Shows the mesher's stages on that line, and prints its warnings. */
extern const mesher_listener ctl_mesher_listener;

/* Makes a folder and its parents. The file that is written last goes, so that work that fails
 * cannot pass for that before it. */
tsu_status ctl_prepare_folder(const char *folder, const char *last, tsu_error *err);

#endif

/* Hands a region's flood solver to a command of the operator's, such as mpirun or srun. */
#ifndef DAEMON_LAUNCH_LAUNCHER_H
#define DAEMON_LAUNCH_LAUNCHER_H

#include "scenarios/forecast/relay.h"

enum { LAUNCHERS_MAX = 8, LAUNCHER_COMMAND_SIZE = 2048, LAUNCHER_WORDS = 128 };

typedef struct {
    char region[64];
    char command[LAUNCHER_COMMAND_SIZE];
    double silence_s; /* after which the run fails */
} launcher;

typedef struct {
    launcher items[LAUNCHERS_MAX];
    size_t count;
} launcher_list;

/* The configuration's [launcher REGION] sections. */
bool launchers_own(const char *section);
tsu_status launchers_set(launcher_list *list, const char *section, const char *key,
                         const char *value, tsu_error *err);
tsu_status launchers_check(const launcher_list *list, tsu_error *err);
const launcher *launchers_find(const launcher_list *list, const char *name); /* or NULL */

/* Cuts a command into words, in place, at spaces outside double quotes. NULL follows the last. */
tsu_status launcher_split(char *command, char *words[LAUNCHER_WORDS + 1], tsu_error *err);

/* A forecast_setup's `launch`, for a setup whose `launcher` is one of these. */
tsu_status launcher_start(const forecast_setup *setup, const region *r, relay **out,
                          tsu_error *err);

#endif

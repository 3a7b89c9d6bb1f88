/* The daemon's configuration: a file of INI sections, and the command line, which overrides it. */
#ifndef DAEMON_CONFIG_H
#define DAEMON_CONFIG_H

#include "api/http/listener.h"
#include "api/routes/settings.h"
#include "daemon/launch/launcher.h"
#include "daemon/notify/receiver.h"
#include "daemon/options.h"
#include "daemon/poll/settings.h"
#include "daemon/poll/stations.h"
#include "daemon/self_test.h"
#include "db/upkeep.h"

/* From the command line. What was not given is NULL, empty or 0. */
typedef struct {
    const char *file, *listen, *state;
    option_list meshes;
    int threads;
} config_arguments;

/* Owns all that it points to. */
typedef struct {
    char *listen, *state, *time_zone;
    word_list meshes; /* files */
    int threads, members;
    double stuck_s;
    char *certificate_file, *key_file;
    db_retention retention;
    self_test_settings self_test;
    feed_settings feeds;
    station_settings stations;
    receiver_list receivers;
    launcher_list launchers;
    http_limits limits;     /* a copy, which outlasts the settings */
    api_settings *settings; /* without regions, until config_load_meshes */

    /* From config_check_for_serving. */
    endpoint address;
    file_bytes certificate, key;
} config;

/* Messages name the file and the line. Whatever the outcome, *out can be cleared. */
tsu_status config_read(const config_arguments *arguments, config *out, tsu_error *err);
void config_clear(config *c);

/* What only a daemon that is about to serve needs to know: its address, and its certificate. */
tsu_status config_check_for_serving(config *c, tsu_error *err);

/* Refuses an address beyond loopback without tokens. */
tsu_status config_check_exposure(const endpoint *address, const api_settings *settings,
                                 tsu_error *err);

/* Whether two differ in something that a reload cannot change. */
bool config_needs_restart(const config *running, const config *wanted);

/* Loads the meshes into c->settings and, unless d is NULL, keeps them in the store. */
tsu_status config_load_meshes(config *c, catalog *meshes, db *d, tsu_error *err);

#endif

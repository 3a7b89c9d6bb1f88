/* The daemon's configuration: a file of INI sections, and the command line, which overrides it. */
#ifndef DAEMON_CONFIG_H
#define DAEMON_CONFIG_H

#include "api/settings.h"
#include "daemon/options.h"

/* From the command line. What was not given is NULL, empty or 0. */
typedef struct {
    const char *file, *listen, *state;
    option_list meshes;
    int threads;
} config_arguments;

/* Owns all that it points to. */
typedef struct {
    char *listen, *state;
    word_list meshes; /* files */
    int threads;
    api_settings *settings; /* without regions, until config_load_meshes */
} config;

/* Messages name the file and the line. Whatever the outcome, *out can be cleared. */
tsu_status config_read(const config_arguments *arguments, config *out, tsu_error *err);
void config_clear(config *c);

/* Loads the meshes into c->settings and, unless d is NULL, keeps them in the store. */
tsu_status config_load_meshes(config *c, catalog *meshes, db *d, tsu_error *err);

#endif

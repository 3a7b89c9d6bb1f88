/* The sections and keys of the configuration file, and their defaults. */
#ifndef DAEMON_CONFIG_KEYS_H
#define DAEMON_CONFIG_KEYS_H

#include "daemon/config.h"

typedef struct {
    const char *file; /* paths in a value are relative to it */
    const char *section, *key, *value;
} config_key;

/* Its settings are NULL without memory. */
config config_default(void);

/* Refuses an unknown section or key, and lists the known ones. */
tsu_status config_set(config *c, const config_key *given, tsu_error *err);

/* After the last key. */
tsu_status config_check(config *c, tsu_error *err);

/* Adds a mesh file, or every *.nc in a folder. */
tsu_status config_add_meshes(config *c, const char *path, tsu_error *err);

#endif

/* The configuration's [feed NAME] sections. */
#ifndef DAEMON_POLL_SETTINGS_H
#define DAEMON_POLL_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>

#include "solver/status.h"

enum { FEED_NAME_SIZE = 48, FEED_URL_SIZE = 1024, FEEDS_MAX = 32 };

typedef struct {
    char name[FEED_NAME_SIZE];
    char url[FEED_URL_SIZE];
    enum { FEED_BY_URL, FEED_USGS, FEED_FDSN } type;
    double interval_s, timeout_s, max_mb;
    double silent_after_s; /* with nothing new for so long it is unwell; 0 never, NaN by its type */
    double window_h;       /* how far back an FDSN service is asked */
    double page_size;      /* events to an FDSN request; 0 asks for all at once */
} feed_config;

/* A plain value, which starts as {0} and may be copied. */
typedef struct {
    feed_config feeds[FEEDS_MAX];
    size_t feed_count;
} feed_settings;

/* Whether a section of the configuration file is one of these. */
bool feed_settings_own(const char *section);

tsu_status feed_settings_set(feed_settings *s, const char *section, const char *key,
                             const char *value, tsu_error *err);

/* Call after the last key: refuses what is missing, and settles what was left to the type. */
tsu_status feed_settings_check(feed_settings *s, tsu_error *err);

#endif

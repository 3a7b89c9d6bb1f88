/* What the routes and the daemon's threads share. Any thread may use it. */
#ifndef API_API_H
#define API_API_H

#include <jansson.h>
#include <pthread.h>
#include <stdio.h>

#include "api/settings.h"
#include "api/stream.h"

/* How a part of the daemon shows in /readyz and /metrics. Both are called on the server's threads,
 * and either may be NULL. */
typedef struct {
    /* Adds its findings with api_add_check. */
    void (*check)(void *context, json_t *checks);
    /* Writes Prometheus text. */
    void (*measure)(void *context, FILE *out);
    void *context;
} api_monitor;

enum { API_MAX_MONITORS = 12 };

typedef struct api {
    db_pool *store;
    catalog *catalog;
    stream_hub streams;
    api_monitor monitors[API_MAX_MONITORS]; /* added before the server starts */
    int monitor_count;
    json_t *(*list_feeds)(void *poller); /* for /v1/feeds; NULL without memory */
    void *poller;

    pthread_mutex_t lock; /* guards settings */
    const api_settings *settings;
} api;

/* The settings in force. Give them back with api_settings_release. */
const api_settings *api_hold_settings(api *a);

/* Puts settings in force, taking the caller's reference. NULL drops the last. */
void api_publish_settings(api *a, const api_settings *settings);

void api_add_monitor(api *a, api_monitor monitor);

/* One finding for /readyz, which answers 503 unless all are ok. */
void api_add_check(json_t *checks, const char *name, bool ok, const char *detail);

/* Writes the HELP and TYPE lines of a metric. */
void api_describe_metric(FILE *out, const char *name, const char *type, const char *help);

/* The same, and the value of a metric that has no labels. */
void api_write_metric(FILE *out, const char *name, const char *type, const char *help,
                      double value);

#endif

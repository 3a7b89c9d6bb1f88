/* What the routes and the daemon's threads share. Any thread may use it. */
#ifndef API_ROUTES_API_H
#define API_ROUTES_API_H

#include <jansson.h>
#include <pthread.h>
#include <stdio.h>

#include "api/common/metrics.h"
#include "api/desk/desk.h"
#include "api/http/site.h"
#include "api/routes/settings.h"
#include "api/routes/stream.h"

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

/* The desk under settings that the caller holds, as of now. The caller gives it a connection. */
desk api_desk(api *a, const api_settings *settings, const char *author);

/* The routes, for a server. */
http_site api_site(api *a);

void api_add_monitor(api *a, api_monitor monitor);

/* One finding for /readyz, which answers 503 unless all are ok. */
void api_add_check(json_t *checks, const char *name, bool ok, const char *detail);

#endif

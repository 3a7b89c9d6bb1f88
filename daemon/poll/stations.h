/* Follows the sea-level stations that the configuration's [station ID] sections name: slowly at
 * rest, and quickly while an actual event is open. Only the loop's thread may call. */
#ifndef DAEMON_POLL_STATIONS_H
#define DAEMON_POLL_STATIONS_H

#include "api/routes/api.h"
#include "daemon/chore.h"
#include "daemon/poll/fetch.h"
#include "daemon/poll/settings.h"
#include "scenarios/region/point.h"

typedef struct {
    forecast_point point; /* with no place if it is a region's */
    char url[FEED_URL_SIZE];
    double rest_s, event_s; /* between requests */
} station_config;

/* Starts as {0}. The caller frees items. */
typedef struct {
    station_config *items;
    size_t count, capacity;
} station_settings;

bool station_settings_own(const char *section);
tsu_status station_settings_set(station_settings *s, const char *section, const char *key,
                                const char *value, tsu_error *err);
tsu_status station_settings_check(const station_settings *s,
                                  tsu_error *err); /* after the last key */

/* One request is made at a time, which keeps within any service's limits. */
typedef struct {
    api *api;
    station_settings settings;
    double *asked_s; /* when each station last was, by the steady clock */
    fetcher *fetcher;
    fetch *transfer;
    uv_timer_t timer;
    chore chore; /* stores an answer, and looks for an open event */

    station_config in_hand;
    fetch_response answer;
    bool event_is_open;
    atomic_long failures;
} station_poller;

tsu_status station_poller_start(station_poller *p, uv_loop_t *loop, api *a, tsu_error *err);

/* Takes over the settings. */
void station_poller_configure(station_poller *p, station_settings *settings);

void station_poller_stop(station_poller *p); /* accepts one that is all zeros */

#endif

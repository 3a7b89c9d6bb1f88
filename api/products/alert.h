/* What stands for an event, as its bulletin, its CAP message and its JSON all tell it. */
#ifndef API_PRODUCTS_ALERT_H
#define API_PRODUCTS_ALERT_H

#include "api/products/centre.h"
#include "api/products/report.h"

typedef enum { LEVEL_OF_FORECAST, LEVEL_BY_HAND, LEVEL_AS_ISSUED, LEVEL_ENDED } level_origin;

/* An area, a point or a zone. */
typedef struct {
    const report *section; /* the alert's run that it is listed under */
    const report *run;     /* that run, or the earlier one whose level stands */
    const area_result *area;
    const point_result *point;
    const zone_result *zone;
    const char *name;
    double arrival_s; /* since 1970; NaN if none is known */
    bool ours;        /* it is in the centre's area of responsibility */

    verdict verdict; /* that stands */
    level_origin origin;
    int forecast_rank; /* by the runs alone */
    int proposed_rank; /* that would stand if nothing had been issued */
} alert_place;

typedef struct {
    alert_place *items;
    size_t count, capacity;
} place_list;

/* What officers have decided. Each is NULL if they have not. A table of ranks is an object from
 * place_key to rank, with the whole alert's under RANKS_WHOLE. */
typedef struct {
    json_t *by_hand; /* from an area's id to [its rank, its forecast_rank at the time] */
    json_t *issued;  /* the ranks that were last issued */
    json_t *ended;   /* the forecast's ranks when the threat was ended */
} alert_rulings;

#define RANKS_WHOLE "*"

/* Everything is borrowed, but for the places. */
typedef struct {
    const event *event;
    int revision;
    const level_scheme *levels;
    const centre *centre;
    double received_s; /* when the revision came */

    /* With their points and zones. One from before runs_revision is there because its warning
     * stands, although the revision has no run on its region. */
    const report *runs;
    size_t run_count;
    int runs_revision;
    const char *no_forecast; /* why the revision has no runs, or NULL */

    int newer_revision;    /* one that has superseded these runs, or 0 */
    const char *cancelled; /* why the alert is called off, or NULL */
    double cancelled_s;
    int cancelled_revision;
    const char *held; /* why it would be called off, had it not been issued; or NULL */

    alert_rulings rulings;
    bool is_issued; /* an officer is sending this very message */
    const char
        *ending; /* the reason for ending the threat; alert_judge drops it if that has lapsed */

    /* From alert_judge. A rank is the highest threat to the centre's own coasts; short of one,
     * undetermined unless they are all clear. */
    place_list places;
    int rank, forecast_rank, proposed_rank;
    bool by_places; /* the rank is the places' alone, and not that of the runs' whole regions */
} alert;

/* Finds the places and every level. With a responsibility or a level set by hand, the runs need
 * their regions. Whatever the outcome, the caller frees a->places.items. */
tsu_status alert_judge(alert *a, tsu_error *err);

typedef enum { RANKS_STANDING, RANKS_PROPOSED, RANKS_FORECAST } ranks_kind;

/* The table of the centre's own threatened places. NULL when out of memory. */
json_t *alert_ranks(const alert *a, ranks_kind kind);

/* A rank in such a table, within today's scheme; 0 if it has none. */
int alert_rank_in(const alert *a, const json_t *ranks, const char *key);

/* When an alert's messages expire, if they are sent at a time. */
double alert_expires_s(const alert *a, double sent_s);

#endif

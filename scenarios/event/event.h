/* An event as it was reported: an earthquake, a submarine slide or a given uplift of the sea floor.
 * A number that was not given is NaN, and a text that was not given is empty. Nothing is assumed
 * here; the forecast does that, and says so. */
#ifndef SCENARIOS_EVENT_EVENT_H
#define SCENARIOS_EVENT_EVENT_H

#include <jansson.h>

#include "scenarios/grid/grid.h"
#include "scenarios/region/point.h"
#include "solver/source/fault.h"
#include "solver/source/slide.h"

enum {
    EVENT_ID_SIZE = 129, /* letters, digits and . _ : - */
    EVENT_NAME_SIZE = 128,
    EVENT_TEXT_SIZE = 512,
    EVENT_MAX_REGIONS = 64,
    EVENT_MAX_STATIONS = 256,
    EVENT_MAX_NOTES = 32,
    EVENT_MAX_MEMBERS = 256,
    EVENT_MAX_FAULTS = 100000,
    EVENT_MAX_UPLIFT_VALUES = 4000000,
    EVENT_MAX_DURATION_S = 72 * 3600,
};

typedef enum { EVENT_ACTUAL, EVENT_EXERCISE, EVENT_TEST } event_mode;

typedef enum { EVENT_UNSAID, EVENT_YES, EVENT_NO } event_choice;

typedef struct {
    double strike_deg, dip_deg, rake_deg;
} event_plane;

/* A source that has been fitted to buoys, and takes the place of the seismic one. All 0 for none.
 */
typedef struct {
    fault *faults;
    size_t fault_count;
    char (*stations)[EVENT_NAME_SIZE];
    size_t station_count;
    double misfit_before_m, misfit_after_m;
    /* The standard deviations that the fit leaves: to the magnitude, and to the difference between
     * the shares of the moment in the two halves of the rupture. */
    double magnitude_sigma, balance_sigma;
} event_correction;

void event_correction_clear(event_correction *c);
double event_corrected_magnitude(const event_correction *c); /* NaN for none */

/* Every pointer is NULL or belongs to the event; all but the grid are from malloc. */
typedef struct {
    char id[EVENT_ID_SIZE];
    char place[EVENT_TEXT_SIZE]; /* "near the east coast of Honshu" */
    event_mode mode;
    double time_s; /* since 1970 UTC */
    double latitude, longitude, depth_km;
    double magnitude;
    char magnitude_type[EVENT_NAME_SIZE]; /* as the agency wrote it: "mww", "mb" */

    event_plane mechanism;
    bool nodal; /* the mechanism is either nodal plane, and the forecast chooses between the two */
    struct {
        double latitude, longitude, depth_km;
    } centroid;

    /* At most one of these three replaces the rupture that the magnitude would give. */
    fault *faults;
    size_t fault_count;
    slide *slide;
    grid *uplift;                   /* metres up, at one time or several */
    event_choice horizontal_motion; /* whether slopes that move sideways lift the sea */

    event_correction correction;
    event_choice correct_from_sea;
    char (*excluded_stations)[EVENT_NAME_SIZE];
    size_t excluded_count;

    char (*regions)[EVENT_NAME_SIZE]; /* none: every real region that it reaches */
    size_t region_count;
    point_list points;
    double duration_s, tide_m;
    double members;  /* of its ensemble: a whole number, and 0 for none */
    bool flood_high; /* the ensemble's high member is flooded too */

    char (*notes)[EVENT_TEXT_SIZE]; /* what a reader had to assume; every forecast repeats them */
    size_t note_count;
} event;

/* An event in which nothing is given. */
event event_empty(void);

/* Frees what the event holds and leaves it empty. */
void event_clear(event *e);

/* Reads and validates. Refuses unknown fields; null counts as not given. Whatever the outcome,
 * *out can be cleared. */
tsu_status event_from_json(const json_t *json, event *out, tsu_error *err);

/* The same for an event that may lack its place or its source, as an agency's may. */
tsu_status event_from_stored_json(const json_t *json, event *out, tsu_error *err);

/* Checks every range and that the event has a place and a source. The message names the field. */
tsu_status event_validate(const event *e, tsu_error *err);

/* The fields that were given, and the mode, in one spelling: UTC, longitudes from -180 to 180.
 * Two events have the same content if these are json_equal, also after being written with
 * JSON_REAL_PRECISION(15) and read again. Caller owns it; NULL when memory runs out. */
json_t *event_to_json(const event *e);

/* Adds a sentence to the notes, unless it is there already or they are full. */
tsu_status event_add_note(event *e, tsu_error *err, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

const char *event_mode_name(event_mode mode); /* "actual", "exercise" or "test" */

/* The magnitude as given, else that of the faults' moment; NaN if there is neither. */
double event_magnitude(const event *e);

/* Makes a grid file's bytes the event's source, in place of any faults, slide or uplift. Takes what
 * grid_parse takes. TSU_UNREADABLE means that they are not a grid; a failure changes nothing. */
tsu_status event_set_uplift(event *e, const void *data, size_t size, tsu_error *err);

/* The other nodal plane of the same double couple. */
event_plane event_auxiliary_plane(event_plane plane);

#endif

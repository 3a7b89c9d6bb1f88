#include "scenarios/event/event.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solver/earth.h"

event event_empty(void)
{
    return (event){.time_s = NAN,
                   .latitude = NAN,
                   .longitude = NAN,
                   .depth_km = NAN,
                   .magnitude = NAN,
                   .mechanism = {NAN, NAN, NAN},
                   .centroid = {NAN, NAN, NAN},
                   .duration_s = NAN,
                   .tide_m = NAN,
                   .members = NAN};
}

void event_correction_clear(event_correction *c)
{
    free(c->faults);
    free(c->stations);
    *c = (event_correction){0};
}

void event_clear(event *e)
{
    event_correction_clear(&e->correction);
    free(e->excluded_stations);
    free(e->faults);
    free(e->slide);
    grid_destroy(e->uplift);
    free(e->regions);
    point_list_free(&e->points);
    free(e->notes);
    *e = event_empty();
}

tsu_status event_add_note(event *e, tsu_error *err, const char *format, ...)
{
    char text[2 * EVENT_TEXT_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    tsu_error note; /* cuts between characters */
    static_assert(sizeof note.message == EVENT_TEXT_SIZE, "a note is as long as a message");
    tsu_error_set(&note, "%s", text);

    for (size_t k = 0; k < e->note_count; k++)
        if (strcmp(e->notes[k], note.message) == 0)
            return TSU_OK;
    if (e->note_count == EVENT_MAX_NOTES)
        return TSU_OK;
    void *grown = reallocarray(e->notes, e->note_count + 1, sizeof *e->notes);
    if (!grown)
        return tsu_no_memory(err);
    e->notes = grown;
    memcpy(e->notes[e->note_count++], note.message, sizeof note.message);
    return TSU_OK;
}

const char *event_mode_name(event_mode mode)
{
    static const char *const names[] = {"actual", "exercise", "test"};
    return names[mode];
}

double event_magnitude(const event *e)
{
    if (!isnan(e->magnitude) || e->fault_count == 0)
        return e->magnitude;
    double moment_n_m = 0.0;
    for (size_t k = 0; k < e->fault_count; k++) {
        fault f = fault_by_centroid(e->faults[k], MESH_CARTESIAN); /* only its depth matters */
        moment_n_m += fault_moment_n_m(&f);
    }
    return rint(100.0 * magnitude_of_moment(moment_n_m)) / 100.0;
}

/* The slip of one plane is the normal of the other. Axes are north, east and down, as in Aki and
 * Richards. */
event_plane event_auxiliary_plane(event_plane plane)
{
    double strike = RADIANS_PER_DEGREE * plane.strike_deg, dip = RADIANS_PER_DEGREE * plane.dip_deg;
    double rake = RADIANS_PER_DEGREE * plane.rake_deg, up = sin(rake) < 0.0 ? -1.0 : 1.0;
    double normal[3] = {up * (cos(rake) * cos(strike) + cos(dip) * sin(rake) * sin(strike)),
                        up * (cos(rake) * sin(strike) - cos(dip) * sin(rake) * cos(strike)),
                        -up * sin(rake) * sin(dip)};
    double slip[3] = {-up * sin(dip) * sin(strike), up * sin(dip) * cos(strike), -up * cos(dip)};

    strike = atan2(-normal[0], normal[1]);
    dip = acos(fmin(1.0, -normal[2]));
    double along = slip[0] * cos(strike) + slip[1] * sin(strike);
    double updip = cos(dip) * (slip[0] * sin(strike) - slip[1] * cos(strike)) - sin(dip) * slip[2];
    return (event_plane){fmod(strike / RADIANS_PER_DEGREE + 360.0, 360.0), dip / RADIANS_PER_DEGREE,
                         atan2(updip, along) / RADIANS_PER_DEGREE};
}

double event_corrected_magnitude(const event_correction *c)
{
    double moment_n_m = 0.0;
    for (size_t k = 0; k < c->fault_count; k++)
        moment_n_m += fault_moment_n_m(&c->faults[k]);
    return c->fault_count ? magnitude_of_moment(moment_n_m) : NAN;
}

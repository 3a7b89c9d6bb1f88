#include "api/products/wording.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "solver/earth.h"

const char WORDING_DRAFT[] = "This is a draft, made automatically from a numerical forecast. It is "
                             "not an official alert until a competent authority has issued it.";

const char WORDING_WAVES[] =
    "A tsunami is a series of waves that can go on for hours, and the first may not be the "
    "largest. Heights are above the tide, not from crest to trough, and vary along a coast.";

sentence sentence_of(const char *format, ...)
{
    sentence s;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(s.text, sizeof s.text, format, arguments);
    va_end(arguments);
    return s;
}

sentence wording_time(const char *format, double epoch_s)
{
    sentence s = {""};
    time_t seconds = isfinite(epoch_s) ? (time_t)floor(epoch_s) : 0;
    struct tm utc;
    if (isfinite(epoch_s) && gmtime_r(&seconds, &utc))
        strftime(s.text, sizeof s.text, format, &utc);
    return s;
}

const char *wording_mode(event_mode mode)
{
    return mode == EVENT_EXERCISE ? "EXERCISE" : mode == EVENT_TEST ? "TEST" : "";
}

sentence wording_rehearsal(event_mode mode)
{
    if (mode == EVENT_ACTUAL)
        return (sentence){""};
    return sentence_of("THIS IS %s %s. IT DOES NOT DESCRIBE A REAL THREAT.",
                       mode == EVENT_EXERCISE ? "AN" : "A", wording_mode(mode));
}

sentence wording_superseded(const alert *a)
{
    if (!a->newer_revision || a->cancelled)
        return (sentence){""};
    return sentence_of("OUT OF DATE: revision %d of the event has superseded this forecast.",
                       a->newer_revision);
}

sentence wording_earlier(const alert *a, const report *r)
{
    int revision = r->revision != a->runs_revision ? r->revision : 0;
    for (const report *e = r->earlier; e && !revision; e = e->earlier)
        revision = report_run_verdict(e).rank > 0 ? e->revision : 0;
    if (!revision)
        return (sentence){""};
    return sentence_of("EARLIER LEVELS: the warnings of revision %d for %s stand until a later "
                       "forecast can tell.",
                       revision, r->region_name);
}

sentence wording_event(const event *e)
{
    double magnitude = event_magnitude(e), longitude = longitude_near(e->longitude, 0);
    sentence what = e->slide ? sentence_of("A submarine slide")
                    : isfinite(magnitude)
                        ? sentence_of("An earthquake of magnitude %.1f", magnitude)
                    : e->uplift ? sentence_of("A movement of the sea floor")
                                : sentence_of("An earthquake of unknown magnitude");
    sentence depth =
        isfinite(e->depth_km) ? sentence_of(", %.0f km deep", e->depth_km) : (sentence){""};
    sentence place = e->place[0] ? sentence_of(" (%s)", e->place) : (sentence){""};
    return sentence_of("%s occurred at %s, at %.2f %c %.2f %c%s%s.", what.text,
                       wording_time("%H:%M UTC on %d %B %Y", e->time_s).text, fabs(e->latitude),
                       e->latitude < 0 ? 'S' : 'N', fabs(longitude), longitude < 0 ? 'W' : 'E',
                       depth.text, place.text);
}

sentence wording_threat(const level_scheme *levels, int rank)
{
    if (rank == LEVEL_UNDETERMINED)
        return sentence_of("The threat is not determined. This is NOT an all-clear.");
    if (rank == 0)
        return sentence_of("Waves are forecast to stay less than %g m above the tide.",
                           levels->bands[1].from_m);
    const level_band *band = &levels->bands[rank];
    sentence reach = rank + 1 == levels->band_count
                         ? sentence_of("more than %g m", band->from_m)
                         : sentence_of("%g to %g m", band->from_m, band[1].from_m);
    sentence runup = band->from_runup_m > 0
                         ? sentence_of(", or running up more than %g m,", band->from_runup_m)
                         : (sentence){""};
    return sentence_of("Tsunami waves reaching %s above the tide%s are possible.", reach.text,
                       runup.text);
}

const char *wording_action(int rank)
{
    if (rank == 0)
        return "No action is called for by this forecast. Small changes of sea level and unusual "
               "currents remain possible.";
    if (rank == LEVEL_UNDETERMINED)
        return "Stay alert for the next message. Anyone near the coast who felt strong or long "
               "shaking should move to high ground without waiting for it.";
    return "Authorities should inform and instruct people on threatened coasts by their own "
           "procedures. People there should leave the water and the shore, follow official "
           "instructions, and stay away until told that the danger has passed.";
}

static sentence cause_of_doubt(const report *r, const char *doubt)
{
    double minutes = r->summary.simulated_s / 60;
    if (strcmp(doubt, "unfinished") == 0)
        return sentence_of("is unfinished, with %.0f of %.0f minutes simulated", minutes,
                           r->summary.duration_s / 60);
    if (strcmp(doubt, "stopped") == 0)
        return sentence_of("%s after %.0f simulated minutes",
                           strcmp(r->state, "failed") == 0 ? "FAILED" : "was stopped", minutes);
    if (strcmp(doubt, forecast_doubt_name(DOUBT_TOO_EARLY)) == 0)
        return sentence_of("covers %.0f minutes, too few for the waves to crest on every coast",
                           minutes);
    if (strcmp(doubt, forecast_doubt_name(DOUBT_SOURCE_OFF_MESH)) == 0)
        return sentence_of("misses much of the source, which lies beyond its mesh");
    if (strcmp(doubt, forecast_doubt_name(DOUBT_SOURCE_UNRESOLVED)) == 0)
        return sentence_of("has cells too large to resolve the source");
    if (strcmp(doubt, forecast_doubt_name(DOUBT_WATER_UNRESOLVED)) == 0)
        return sentence_of("lacks or cannot resolve the water over the source");
    return sentence_of("does not reach every coast");
}

sentence wording_doubt(const report *r)
{
    const char *doubt = report_run_verdict(r).doubt;
    if (!doubt)
        return (sentence){""};
    return sentence_of("The forecast for %s %s. Waves may be higher, and more coasts threatened, "
                       "than it shows.",
                       r->region_name, cause_of_doubt(r, doubt).text);
}

double wording_results_s(const report *r)
{
    if (isfinite(r->ended_s))
        return r->ended_s;
    return fmax(r->started_s + r->summary.wall_s, r->queued_s);
}

double wording_arrival_s(const point_result *p)
{
    bool stayed_dry = p->status == POINT_DRY && p->resolved && p->doubt != DOUBT_TOO_EARLY;
    return isnan(p->arrival_s) && !stayed_dry ? p->travel_time_s : p->arrival_s;
}

#include "api/products/wording.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "api/products/places.h"
#include "solver/earth.h"

static sentence formatted(const char *format, double epoch_s, bool local)
{
    sentence s = {""};
    time_t seconds = isfinite(epoch_s) ? (time_t)floor(epoch_s) : 0;
    struct tm parts;
    if (isfinite(epoch_s) && (local ? localtime_r : gmtime_r)(&seconds, &parts) &&
        (!local || parts.tm_gmtoff) && !strftime(s.text, sizeof s.text, format, &parts))
        s.text[0] = '\0';
    return s;
}

sentence wording_time(const char *format, double epoch_s)
{
    return formatted(format, epoch_s, false);
}

sentence wording_local_time(const phrasebook *book, double epoch_s)
{
    return formatted(say(book, "time.local").text, epoch_s, true);
}

sentence wording_both_times(const phrasebook *book, const char *format, double epoch_s)
{
    const sentence utc = wording_time(format, epoch_s), local = wording_local_time(book, epoch_s);
    return *local.text
               ? sentence_of("%s (%s)", utc.text, say(book, "local", "time", local.text).text)
               : utc;
}

double wording_height_m(double height_m)
{
    return trunc(100 * height_m + 1e-4) / 100;
}

sentence wording_mode(const phrasebook *book, event_mode mode)
{
    return say(book, sentence_of("mode.%s", event_mode_name(mode)).text);
}

sentence wording_rehearsal(const phrasebook *book, event_mode mode)
{
    return say(book, sentence_of("rehearsal.%s", event_mode_name(mode)).text);
}

sentence wording_authority(const phrasebook *book, const alert *a)
{
    return say(book, a->is_issued ? "issued" : "draft", "centre", a->levels->centre);
}

sentence wording_superseded(const phrasebook *book, const alert *a)
{
    if (!a->newer_revision || a->cancelled)
        return (sentence){""};
    return say(book, "superseded", "revision", sentence_of("%d", a->newer_revision).text);
}

sentence wording_earlier(const phrasebook *book, const alert *a, const report *r)
{
    int revision = r->revision != a->runs_revision ? r->revision : 0;
    for (const report *e = r->earlier; e && !revision; e = e->earlier)
        revision = report_run_verdict(e).rank > 0 ? e->revision : 0;
    if (!revision)
        return (sentence){""};
    return say(book, "earlier", "revision", sentence_of("%d", revision).text, "region",
               r->region_name);
}

sentence wording_event(const phrasebook *book, const event *e)
{
    const double magnitude = event_magnitude(e), longitude = longitude_near(e->longitude, 0);
    const char *what = e->slide              ? "event.slide"
                       : isfinite(magnitude) ? "event.earthquake"
                       : e->uplift           ? "event.uplift"
                                             : "event.unknown";
    const sentence position = sentence_of("%.2f %c %.2f %c", fabs(e->latitude),
                                          e->latitude < 0 ? 'S' : 'N', fabs(longitude),
                                          longitude < 0 ? 'W' : 'E'),
                   depth = say(book, "event.depth", "depth", sentence_of("%.0f", e->depth_km).text),
                   place = sentence_of(" (%s)", e->place);
    const sentence plain =
        say(book, "event", "what",
            say(book, what, "magnitude", sentence_of("%.1f", magnitude).text).text, "time",
            wording_both_times(book, say(book, "time.origin").text, e->time_s).text, "position",
            position.text, "depth", isfinite(e->depth_km) ? depth.text : "", "place",
            e->place[0] ? place.text : "");
    const sentence corrected =
        say(book, "event.corrected", "magnitude",
            sentence_of("%.1f", event_corrected_magnitude(&e->correction)).text);
    return e->correction.fault_count ? sentence_of("%s %s", plain.text, corrected.text) : plain;
}

sentence wording_label(const phrasebook *book, const level_scheme *levels, int rank)
{
    const level_band *band = level_band_at(levels, rank);
    const sentence own = say(book, sentence_of("level.%s", band->name).text);
    return *own.text ? own : sentence_of("%s", band->label);
}

sentence wording_threat(const phrasebook *book, const level_scheme *levels, int rank)
{
    if (rank <= 0)
        return say(book, rank ? "threat.undetermined" : "threat.none", "height",
                   sentence_of("%g", levels->bands[1].from_m).text);
    const level_band *band = &levels->bands[rank];
    const bool is_top = rank + 1 == levels->band_count;
    const sentence runup =
        say(book, "threat.runup", "height", sentence_of("%g", band->from_runup_m).text);
    return say(book, is_top ? "threat.over" : "threat.between", "low",
               sentence_of("%g", band->from_m).text, "high",
               sentence_of("%g", band[!is_top].from_m).text, "runup",
               band->from_runup_m > 0 ? runup.text : "");
}

sentence wording_action(const phrasebook *book, int rank)
{
    return say(book, rank > 0 ? "action.threat" : rank ? "action.undetermined" : "action.none");
}

sentence wording_doubt(const phrasebook *book, const report *r)
{
    const char *doubt = report_run_verdict(r).doubt;
    if (!doubt)
        return (sentence){""};
    sentence cause = say(
        book,
        sentence_of("doubt.%s", strcmp(r->state, "failed") == 0 && !r->complete ? "failed" : doubt)
            .text,
        "minutes", sentence_of("%.0f", r->summary.simulated_s / 60).text, "total",
        sentence_of("%.0f", r->summary.duration_s / 60).text);
    if (!*cause.text)
        cause = say(book, "doubt.other");
    return say(book, "doubt", "region", r->region_name, "cause", cause.text);
}

sentence wording_uncovered(const phrasebook *book, const alert *a)
{
    bool covered = !centre_has_responsibility(a->centre);
    for (const alert_place *p = a->places.items; p < a->places.items + a->places.count; p++)
        covered |= p->ours && place_is_forecast(p);
    return covered ? (sentence){""} : say(book, "uncovered");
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

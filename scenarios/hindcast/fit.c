/* Fits the coast's rule and each gauge's amplification, and forecasts every event by the others. */
#include <math.h>
#include <stdlib.h>

#include "scenarios/hindcast/hindcast.h"
#include "scenarios/text/array.h"
#include "solver/earth.h"

/* With fewer events than this, a fit would follow their sources' errors. */
enum { FEWEST_EVENTS = 20, FEWEST_FOR_A_STATION = 2, FIT_STEPS = 12, ROUNDS = 8 };

/* A catalogue is mostly of waves that hurt nobody, and an even fit shrinks those that do. Each
 * record weighs as this power of its height. */
static const double WEIGHT_POWER = 0.6;

/* Gauges this close are one: catalogues round their positions. */
static const double SAME_STATION_M = 4e3;

/* A gauge's factor and an event's are drawn towards 1, as if by this many more records that show
 * none. */
static const double STATION_PRIOR = 1.0, EVENT_PRIOR = 3.0;

/* A record at the coast that has both a height and a forecast. */
typedef struct {
    hindcast_record *record;
    size_t event;
    coast_reading reading;
    double weight;
} sample;

typedef struct {
    hindcast *h;
    sample *samples;
    size_t count, capacity;
    struct tally {
        double sum, count, effect;
        size_t last_event, events;
    } * by_station, *by_event;
} fitting;

static double shortfall(const coast_rule *rule, const sample *s)
{
    return log(s->record->height_m / fmax(1e-3, coast_height_m(rule, s->reading, 0.0)));
}

/* Solves a small symmetric, positive system whose last column is its right side, in place. */
static void solve(double a[COAST_CONSTANTS][COAST_CONSTANTS + 1])
{
    for (int pivot = 0; pivot < COAST_CONSTANTS; pivot++)
        for (int row = 0; row < COAST_CONSTANTS; row++) {
            double share =
                row == pivot ? 1.0 - 1.0 / a[pivot][pivot] : a[row][pivot] / a[pivot][pivot];
            for (int k = 0; k <= COAST_CONSTANTS; k++)
                a[row][k] -= share * a[pivot][k];
        }
}

/* Damped Gauss-Newton on the logarithms of the constants and of the heights. */
static coast_rule fit_rule(const fitting *f, coast_rule rule, size_t left_out)
{
    const double nudge = 1e-4;
    for (int step = 0; step < FIT_STEPS; step++) {
        double a[COAST_CONSTANTS][COAST_CONSTANTS + 1] = {{0}}, largest = 0.0;
        coast_rule nudged[COAST_CONSTANTS];
        for (int k = 0; k < COAST_CONSTANTS; k++) {
            nudged[k] = rule;
            nudged[k].constants[k] *= 1.0 + nudge;
            a[k][k] = 0.1;
        }
        for (const sample *s = f->samples; s < f->samples + f->count; s++) {
            if (s->event == left_out || s->record->result.doubt != DOUBT_NONE)
                continue;
            double row[COAST_CONSTANTS + 1];
            row[COAST_CONSTANTS] = shortfall(&rule, s);
            for (int k = 0; k < COAST_CONSTANTS; k++)
                row[k] = (row[COAST_CONSTANTS] - shortfall(&nudged[k], s)) / nudge;
            for (int i = 0; i < COAST_CONSTANTS; i++)
                for (int k = 0; k <= COAST_CONSTANTS; k++)
                    a[i][k] += s->weight * row[i] * row[k];
        }
        solve(a);
        for (int k = 0; k < COAST_CONSTANTS; k++) {
            rule.constants[k] *= exp(fmax(-0.5, fmin(0.5, a[k][COAST_CONSTANTS])));
            largest = fmax(largest, fabs(a[k][COAST_CONSTANTS]));
        }
        if (largest < 1e-3)
            break;
    }
    return rule;
}

static void settle(struct tally *tallies, size_t count, double prior)
{
    for (struct tally *t = tallies; t < tallies + count; t++) {
        t->effect = t->sum / (t->count + prior);
        t->sum = t->count = 0.0;
    }
}

/* Shares each shortfall between its event, whose source may be wrong, and its gauge. */
static void fit_stations(fitting *f, const coast_rule *rule, size_t left_out)
{
    for (size_t k = 0; k < f->h->station_count; k++)
        f->by_station[k] = (struct tally){.last_event = SIZE_MAX};
    for (int round = 0; round < 2 * ROUNDS; round++) {
        for (const sample *s = f->samples; s < f->samples + f->count; s++) {
            struct tally *station = &f->by_station[s->record->station],
                         *own = &f->by_event[s->event];
            if (s->event == left_out || s->record->result.doubt != DOUBT_NONE)
                continue;
            struct tally *fitted = round % 2 ? station : own, *held = round % 2 ? own : station;
            fitted->sum += shortfall(rule, s) - held->effect;
            fitted->count++;
            station->events += round == 0 && station->last_event != s->event;
            station->last_event = s->event;
        }
        if (round % 2)
            settle(f->by_station, f->h->station_count, STATION_PRIOR);
        else
            settle(f->by_event, f->h->event_count, EVENT_PRIOR);
    }
}

static double amplification_of(const fitting *f, size_t station)
{
    const struct tally *t = &f->by_station[station];
    return t->events >= FEWEST_FOR_A_STATION ? exp(t->effect) : 0.0;
}

static bool find_station(hindcast *h, hindcast_record *r)
{
    for (r->station = 0; r->station < h->station_count; r->station++) {
        mesh_point at = h->stations[r->station].gauge.at;
        if (fabs(at.y - r->gauge.at.y) < 0.1 &&
            earth_distance_m(at.x, at.y, r->gauge.at.x, r->gauge.at.y) <= SAME_STATION_M)
            return true;
    }
    if (!ARRAY_RESERVE(h->stations, h->station_count, h->station_capacity))
        return false;
    h->stations[h->station_count++] = (hindcast_station){.gauge = r->gauge};
    return true;
}

static bool gather(fitting *f, size_t index)
{
    hindcast_event *e = &f->h->events[index];
    for (hindcast_record *r = e->records; r < e->records + e->record_count; r++) {
        bool coast = r->gauge.kind == POINT_COAST;
        for (int k = 0; k < ESTIMATE_COUNT; k++)
            r->estimate_m[k] = coast ? r->result.coastal_height_m : r->result.max_height_m;
        if (!coast || !(r->height_m > 0.0) || isnan(r->result.coastal_height_m))
            continue;
        if (!find_station(f->h, r) || !ARRAY_RESERVE(f->samples, f->count, f->capacity))
            return false;
        f->samples[f->count++] =
            (sample){r, index, coast_read(&r->trace.sample), pow(r->height_m, WEIGHT_POWER)};
    }
    return true;
}

static void forecast_by_others(fitting *f, size_t index)
{
    const hindcast *h = f->h;
    coast_rule rule = h->refitted ? fit_rule(f, h->fitted, index) : COAST_RULE;
    fit_stations(f, &rule, index);
    for (const sample *s = f->samples; s < f->samples + f->count; s++)
        if (s->event == index) {
            s->record->estimate_m[ESTIMATE_LEFT_OUT] = coast_height_m(&rule, s->reading, 0.0);
            s->record->estimate_m[ESTIMATE_LEARNT] =
                coast_height_m(&rule, s->reading, amplification_of(f, s->record->station));
        }
}

tsu_status hindcast_fit(hindcast *h, tsu_error *err)
{
    fitting f = {.h = h};
    size_t events = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < h->event_count; i++) {
        size_t before = f.count;
        ok = gather(&f, i);
        events += f.count > before;
    }
    f.by_station = calloc(h->station_count + 1, sizeof *f.by_station);
    f.by_event = calloc(h->event_count + 1, sizeof *f.by_event);
    ok = ok && f.by_station && f.by_event;
    if (ok) {
        h->refitted = events >= FEWEST_EVENTS;
        h->fitted = h->refitted ? fit_rule(&f, COAST_RULE, SIZE_MAX) : COAST_RULE;
        for (size_t i = 0; i < h->event_count; i++)
            if (h->events[i].record_count)
                forecast_by_others(&f, i);
        fit_stations(&f, &COAST_RULE, SIZE_MAX); /* for the rule that forecasts will use */
        for (size_t k = 0; k < h->station_count; k++) {
            h->stations[k].gauge.amplification = amplification_of(&f, k);
            h->stations[k].event_count = f.by_station[k].events;
        }
    }
    free(f.samples);
    free(f.by_station);
    free(f.by_event);
    return ok ? TSU_OK : tsu_no_memory(err);
}

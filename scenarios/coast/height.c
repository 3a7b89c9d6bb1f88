#include "scenarios/coast/height.h"

#include <math.h>

const coast_rule COAST_RULE = {{0.41, 0.78, 0.42}};
const char *const COAST_CONSTANT_NAMES[COAST_CONSTANTS] = {"ringing_m", "width_power",
                                                           "depth_power"};

/* Green's law holds over a gentle shelf. A steep slope beyond that reflects more than it shoals, so
 * an island in deep water gains no more than a coast with this depth offshore. */
static const double SHELF_DEPTH_M = 50.0, HARBOUR_DEPTH_M = 8.0;

/* The sources that R is stated for, and how far from them it has been seen to hold. */
static const double USUAL_WIDTH_CELLS = 1.5, USUAL_DEPTH_KM = 20.0, TRIED_FACTOR = 2.5;

/* Cells this large show nothing of a harbour or a bay. */
static const double BLIND_M = 2000.0;

/* Ground that rises carries the sea and the gauge up together, so that much is no wave. */
static double wave_m(coast_cell c)
{
    return fmax(0.0, c.highest_m - fmaxf(0.0f, c.lift_m));
}

coast_reading coast_read(const coast_sample *s)
{
    if (s->count == 0)
        return (coast_reading){.own_m = s->own.highest_m};
    double sum_m = 0.0;
    for (int k = 0; k < s->count; k++)
        sum_m += wave_m(s->cells[k]) *
                 sqrt(sqrt(fmin(fmax(s->cells[k].depth_m, 1.0), SHELF_DEPTH_M) / HARBOUR_DEPTH_M));
    return (coast_reading){.offshore_m = sum_m / s->count,
                           .source = s->source,
                           .own_m = wave_m(s->own),
                           .sunk_m = fmaxf(0.0f, -s->own.lift_m),
                           .estimated = fmin(1.0, log(s->resolution_m / REGION_RESOLVING_M) /
                                                      log(BLIND_M / REGION_RESOLVING_M))};
}

static double against_usual(double value, double usual)
{
    return value > 0.0 ? fmax(1.0 / TRIED_FACTOR, fmin(TRIED_FACTOR, usual / value)) : 1.0;
}

double coast_height_m(const coast_rule *rule, coast_reading r, double amplification)
{
    const double *k = rule->constants;
    double ringing_m =
        k[COAST_RINGING_M] *
        pow(against_usual(r.source.width_cells, USUAL_WIDTH_CELLS), k[COAST_WIDTH_POWER]) *
        pow(against_usual(r.source.depth_km, USUAL_DEPTH_KM), k[COAST_DEPTH_POWER]);
    double estimate_m = sqrt(r.offshore_m * (r.offshore_m + ringing_m));
    double height_m = r.own_m + r.estimated * (estimate_m - r.own_m);
    return (amplification > 0.0 ? amplification : 1.0) * height_m + r.sunk_m;
}

double coast_height_of_share_m(coast_reading reading, double amplification, double share)
{
    reading.offshore_m *= share;
    reading.own_m *= share;
    return coast_height_m(&COAST_RULE, reading, amplification);
}

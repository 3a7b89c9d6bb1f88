#include "scenarios/forecast/trace.h"

#include <math.h>

void trace_judge(const point_trace *trace, bool with_arrival, point_result *p)
{
    const wave_ladder *ladder = &trace->ladder;
    wave_arrival arrival = ladder_arrival(ladder);
    if (with_arrival)
        p->arrival_s = arrival.time_s;
    if (with_arrival && p->first_peak_s < p->travel_time_s) /* the ground tilting, not a wave */
        p->first_peak_m = p->first_peak_s = NAN;
    p->first_motion = isnan(p->arrival_s) ? 0 : arrival.first_motion;

    bool coast = p->point.kind == POINT_COAST;
    coast_reading reading =
        coast ? coast_read(&trace->sample) : (coast_reading){.own_m = p->max_height_m};
    if (coast)
        p->coastal_height_m = coast_height_m(&COAST_RULE, reading, p->point.amplification);
    for (int k = 0; k < POINT_SPANS; k++) {
        point_span *span = &p->spans[k];
        double share = exp2(-0.5 * k);
        span->height_m = (float)coast_height_of_share_m(reading, p->point.amplification, share);
        ladder_span(ladder, share * ladder->highest_m, &span->from_s, &span->until_s);
        if (span->from_s < p->arrival_s)
            span->from_s = (float)p->arrival_s;
    }
}

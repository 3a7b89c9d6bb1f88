/* What a run leaves at a point, before any rule about the coast has been applied. A hindcast keeps
 * these, so that a changed rule is scored without running again. */
#ifndef SCENARIOS_FORECAST_TRACE_H
#define SCENARIOS_FORECAST_TRACE_H

#include "scenarios/coast/height.h"
#include "scenarios/coast/ladder.h"
#include "scenarios/forecast/results.h"

/* A plain value, with no pointer in it. */
typedef struct {
    coast_sample sample; /* of a coast point */
    wave_ladder ladder;
} point_trace;

/* Gives a point that is at sea its height at the coast and its spans; and its arrival, unless that
 * is left to the gauge's threshold. */
void trace_judge(const point_trace *trace, bool with_arrival, point_result *p);

#endif

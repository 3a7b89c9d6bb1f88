/* The tide of the next few hours, from the last day or two. */
#ifndef SCENARIOS_SEALEVEL_DETIDE_H
#define SCENARIOS_SEALEVEL_DETIDE_H

#include "scenarios/sealevel/record.h"

enum { DETIDE_TERMS = 20 };

typedef struct {
    double end_s, mean_m, terms[DETIDE_TERMS];
    double noise_m; /* what it leaves of its last hours */
} local_tide;

/* Fits sorted samples, which may have gaps. False if they are too few, or span too short a time. */
bool detide_fit(const sea_sample *samples, size_t count, bool at_coast, local_tide *out);

double detide_level_m(const local_tide *tide, double time_s);

#endif

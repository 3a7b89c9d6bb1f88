#include "scenarios/forecast/results.h"

#include <math.h>

const char *forecast_doubt_name(forecast_doubt doubt)
{
    static const char *const names[] = {NULL,      "too_early",       "outside",
                                        "cut_off", "source_off_mesh", "source_unresolved"};
    return names[doubt];
}

const char *point_status_name(point_status status)
{
    static const char *const names[] = {"ok", "dry", "outside"};
    return names[status];
}

double forecast_coastal_height_m(double height_m, double depth_m, bool resolved)
{
    return resolved || depth_m <= 1.0 || height_m <= 0.0 ? height_m
                                                         : height_m * sqrt(sqrt(depth_m));
}

#include "scenarios/forecast/results.h"

const char *forecast_doubt_name(forecast_doubt doubt)
{
    static const char *const names[] = {NULL,
                                        "too_early",
                                        "outside",
                                        "cut_off",
                                        "source_off_mesh",
                                        "source_unresolved",
                                        "water_unresolved"};
    return names[doubt];
}

const char *point_status_name(point_status status)
{
    static const char *const names[] = {"ok", "dry", "outside"};
    return names[status];
}

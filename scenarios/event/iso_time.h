/* Times as ISO 8601 text and as seconds since 1970 UTC. */
#ifndef SCENARIOS_EVENT_ISO_TIME_H
#define SCENARIOS_EVENT_ISO_TIME_H

#include <stdbool.h>

/* Reads "2011-03-11T05:46:24.12Z". A space may stand for the T, the seconds may be left out, and
 * the zone may be Z, +09:00, +0900, +09 or absent, which means UTC. False if it is no such time. */
bool iso_time_parse(const char *text, double *epoch_s);

/* Writes "2011-03-11T05:46:24Z", with milliseconds where there are any. Empty for NaN. */
typedef struct {
    char text[32];
} iso_time;
iso_time iso_time_format(double epoch_s);

#endif

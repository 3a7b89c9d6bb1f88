/* Records of sea level: NDBC's DART text, the IOC service's JSON, NOAA CO-OPS JSON and CSV, and a
 * table of times and metres. */
#ifndef API_FEEDS_SEA_LEVEL_H
#define API_FEEDS_SEA_LEVEL_H

#include "scenarios/sealevel/record.h"

/* The format is known from the content. Missing values are left out, and the rest are sorted. Any
 * thread may call. */
sea_record_reader sea_level_parse;

#endif

/* From the wave that a coarse mesh has offshore to what a tide gauge on the coast would read:
 *
 *     H^2 = G^2 + R G
 *
 * G is the offshore wave, shoaled by Green's law. That is all of a great wave, which no harbour can
 * raise much. The second term is the ringing of bays and harbours. It is held back by losses at
 * their mouths, which go as the square of the flow, so its height goes as the root of what drives
 * it (Miles 1981). R is a length that is fitted to tide gauges. It is larger for narrow and shallow
 * sources, whose short waves suit harbours and are lost on the mesh. */
#ifndef SCENARIOS_COAST_HEIGHT_H
#define SCENARIOS_COAST_HEIGHT_H

#include "scenarios/region/shore.h"

/* What a run found in one cell. Heights are above still water. */
typedef struct {
    float depth_m, highest_m, lift_m;
} coast_cell;

/* What tells how much of a source is in waves too short for the mesh. NaN if it is not known. */
typedef struct {
    float width_cells; /* its height over its slope, in the cells over it */
    float depth_km;    /* of its slip */
} coast_source;

/* The same for a shore_site. */
typedef struct {
    coast_cell own, cells[SITE_CELLS];
    int32_t count;
    float resolution_m;
    coast_source source;
} coast_sample;

/* A sample, summed up. */
typedef struct {
    double offshore_m; /* the wave over the site's cells, shoaled to a harbour's depth */
    double own_m;      /* and in its own cell */
    double sunk_m;     /* how far the coast has gone down, which a gauge reads as a rise */
    double
        estimated; /* 0 where the mesh resolves the shore, up to 1 where it shows nothing of it */
    coast_source source;
} coast_reading;

coast_reading coast_read(const coast_sample *sample);

/* The numbers that are fitted to tide gauges; `tsunamictl hindcast` fits them again. */
enum { COAST_RINGING_M, COAST_WIDTH_POWER, COAST_DEPTH_POWER, COAST_CONSTANTS };
typedef struct {
    double constants[COAST_CONSTANTS]; /* all positive */
} coast_rule;

extern const coast_rule COAST_RULE;
extern const char *const COAST_CONSTANT_NAMES[COAST_CONSTANTS];

/* The height above the tide. amplification is the harbour's own factor, or 0 for none. */
double coast_height_m(const coast_rule *rule, coast_reading reading, double amplification);

/* The same for a wave that is this share of the highest. */
double coast_height_of_share_m(coast_reading reading, double amplification, double share);

#endif

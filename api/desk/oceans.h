/* Which of the world's coasts a forecast leaves out. */
#ifndef API_DESK_OCEANS_H
#define API_DESK_OCEANS_H

#include "scenarios/region/region.h"

/* Starts as {0}. */
typedef struct {
    uint32_t marks;
} ocean_cover;

void ocean_cover_add(ocean_cover *cover, const region *r);

/* "the rest of the Pacific, the Atlantic", or nothing. */
typedef struct {
    char text[200];
} ocean_names;
ocean_names ocean_cover_lacks(ocean_cover cover);

#endif

/* Whom a warning centre speaks for, and in which words. */
#ifndef API_PRODUCTS_CENTRE_H
#define API_PRODUCTS_CENTRE_H

#include "api/common/words.h"
#include "api/products/phrasebook.h"
#include "scenarios/region/region.h"

enum { CENTRE_MAX_LANGUAGES = 12 };

/* Starts as {0}. Read-only once it is open. */
typedef struct {
    word_list languages; /* of its CAP messages; the first is the bulletin's */
    char *templates;     /* a folder, or NULL */
    word_list area_ids;  /* in which * stands for anything */
    area_list polygons;

    phrasebook books[CENTRE_MAX_LANGUAGES]; /* its languages, then the other built-in ones */
    size_t book_count;
    const region_area **areas; /* its own, borrowed from the regions */
    size_t area_count, area_capacity;
} centre;

/* Opens the phrasebooks, once the first four fields are set. */
tsu_status centre_open(centre *c, tsu_error *err);

/* Finds its own among a region's areas. The region must outlive it. */
tsu_status centre_add_region(centre *c, const region *r, tsu_error *err);

/* After the last region: refuses an id that matches no area, since that coast would go unwarned. */
tsu_status centre_check(const centre *c, tsu_error *err);
void centre_clear(centre *c);

/* NULL if it has none in that language. */
const phrasebook *centre_book(const centre *c, const char *language);

/* Without an area of responsibility, every coast is its own. */
bool centre_has_responsibility(const centre *c);
bool centre_owns_area(const centre *c, const char *id);
bool centre_owns_place(const centre *c, mesh_point at);

/* A place this near an area is part of it. */
#define CENTRE_AREA_REACH_M 10e3

#endif

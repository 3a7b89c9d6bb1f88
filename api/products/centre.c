#include "api/products/centre.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/region/shore.h"
#include "scenarios/text/array.h"

/* A polygon takes in an area if it holds this share of its shore, or has this share of its own
 * shore there. Less is a neighbour's coast under a border that was roughly drawn. */
static const double LEAST_SHARE = 0.25;

static tsu_status add_book(centre *c, const char *language, tsu_error *err)
{
    const size_t length = strspn(language, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-");
    if (language[length] || length >= LANGUAGE_SIZE || c->book_count == CENTRE_MAX_LANGUAGES)
        return tsu_fail(err, TSU_INVALID,
                        "languages has '%s'; give up to 8 tags, such as en or es-CL", language);
    return centre_book(c, language)
               ? TSU_OK
               : phrasebook_open(language, c->templates, &c->books[c->book_count++], err);
}

tsu_status centre_open(centre *c, tsu_error *err)
{
    static const char *const BUILT_IN[] = {"en", "es", "fr", "ja"};
    tsu_status status = c->languages.count ? TSU_OK : word_list_add(&c->languages, "en", 2, err);
    for (size_t k = 0; status == TSU_OK && k < c->languages.count; k++)
        status = add_book(c, c->languages.items[k], err);
    for (size_t k = 0; status == TSU_OK && k < sizeof BUILT_IN / sizeof *BUILT_IN; k++)
        status = add_book(c, BUILT_IN[k], err);
    return status;
}

static bool in_polygons(const centre *c, mesh_point at)
{
    for (size_t k = 0; k < c->polygons.count; k++)
        if (area_distance_m(&c->polygons.items[k], MESH_GEOGRAPHIC, at, 0.0) == 0.0)
            return true;
    return false;
}

static size_t shore_inside(const centre *c, const region *r, size_t area)
{
    const shore_stretch *stretch = &r->shore->stretches[area];
    size_t count = 0;
    for (size_t k = 0; c->polygons.count && k < stretch->count; k++)
        count += in_polygons(c, mesh_centroid(r->mesh, r->shore->sites[stretch->sites[k]].cell));
    return count;
}

tsu_status centre_add_region(centre *c, const region *r, tsu_error *err)
{
    size_t all_inside = 0;
    for (size_t a = 0; a < r->areas.count; a++)
        all_inside += shore_inside(c, r, a);
    for (size_t a = 0; a < r->areas.count; a++) {
        const size_t inside = shore_inside(c, r, a), own = r->shore->stretches[a].count;
        bool ours =
            inside && (double)inside >= LEAST_SHARE * (double)(own < all_inside ? own : all_inside);
        for (size_t k = 0; k < c->area_ids.count; k++)
            ours |= fnmatch(c->area_ids.items[k], r->areas.items[a].id, 0) == 0;
        // NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers
        if (ours && !ARRAY_RESERVE(c->areas, c->area_count, c->area_capacity))
            return tsu_no_memory(err);
        if (ours)
            c->areas[c->area_count++] = &r->areas.items[a];
    }
    return TSU_OK;
}

tsu_status centre_check(const centre *c, tsu_error *err)
{
    for (size_t k = 0; k < c->area_ids.count; k++) {
        bool found = false;
        for (size_t a = 0; a < c->area_count; a++)
            found |= fnmatch(c->area_ids.items[k], c->areas[a]->id, 0) == 0;
        if (!found)
            return tsu_fail(err, TSU_INVALID,
                            "[centre] areas has '%s', which is no area of a loaded mesh; correct "
                            "it, or load its mesh",
                            c->area_ids.items[k]);
    }
    return TSU_OK;
}

void centre_clear(centre *c)
{
    for (size_t k = 0; k < c->book_count; k++)
        phrasebook_close(&c->books[k]);
    word_list_clear(&c->languages);
    word_list_clear(&c->area_ids);
    area_list_free(&c->polygons);
    free(c->templates);
    free((void *)c->areas);
    *c = (centre){0};
}

const phrasebook *centre_book(const centre *c, const char *language)
{
    for (size_t k = 0; k < c->book_count; k++)
        if (strcasecmp(c->books[k].language, language) == 0)
            return &c->books[k];
    return NULL;
}

bool centre_has_responsibility(const centre *c)
{
    return c->area_ids.count || c->polygons.count;
}

bool centre_owns_area(const centre *c, const char *id)
{
    for (size_t k = 0; k < c->area_count; k++)
        if (strcmp(c->areas[k]->id, id) == 0)
            return true;
    return !centre_has_responsibility(c);
}

bool centre_owns_place(const centre *c, mesh_point at)
{
    for (size_t k = 0; c->area_ids.count && k < c->area_count; k++)
        if (area_distance_m(c->areas[k], MESH_GEOGRAPHIC, at, CENTRE_AREA_REACH_M) <=
            CENTRE_AREA_REACH_M)
            return true;
    return !centre_has_responsibility(c) || in_polygons(c, at);
}

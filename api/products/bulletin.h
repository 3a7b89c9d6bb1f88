/* A plain-text bulletin, in the order that the Pacific centre's readers know: the earthquake, the
 * threat, what to do, then arrivals region by region. */
#ifndef API_PRODUCTS_BULLETIN_H
#define API_PRODUCTS_BULLETIN_H

#include <stdio.h>

#include "api/products/wording.h"
#include "scenarios/sealevel/sighting.h"
#include "scenarios/text/file.h"

/* Everything is borrowed. */
typedef struct {
    const alert *alert;
    const phrasebook *book;
    int number;
    double written_s; /* NaN for the time of its latest news */

    /* The last bulletin, to say what has changed; its number is 0 if there was none. */
    int last_number;
    double last_magnitude;
    const json_t *last_ranks;

    const sighting *sightings;
    size_t sighting_count;
} bulletin;

/* The caller frees out->data. */
tsu_status product_bulletin(const bulletin *b, file_bytes *out, tsu_error *err);

/* Its parts. */
void bulletin_put_changes(FILE *out, const bulletin *b);
void bulletin_put_threats(FILE *out, const bulletin *b);
void bulletin_put_observations(FILE *out, const bulletin *b);
bool bulletin_put_arrivals(FILE *out, const bulletin *b); /* false without memory */

#endif

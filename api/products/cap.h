/* The Common Alerting Protocol, version 1.2 (OASIS, 2010), with the parameters that NOAA's centres
 * use for tsunamis. */
#ifndef API_PRODUCTS_CAP_H
#define API_PRODUCTS_CAP_H

#include <stdio.h>

#include "api/products/alert.h"
#include "scenarios/text/file.h"

/* What names one message. */
typedef struct {
    const char *sender, *identifier;
    double sent_s;
} cap_name;

/* For an alert with at least one run. The runs need their regions. The caller frees out->data. */
tsu_status product_cap(const alert *a, cap_name name, const cap_name *references,
                       size_t reference_count, file_bytes *out, tsu_error *err);

/* Whether its status is Draft. */
bool cap_is_draft(const alert *a);

/* A digest of what a receiver would act on at a time: the places, their levels and their urgency.
 * While it stays the same there is no call for another message. A time of NaN leaves out urgency.
 */
tsu_status product_cap_substance(const alert *a, double now_s, int64_t *out, tsu_error *err);

/* Its <area> elements: the centre's own places at a level, and whole regions. */
void cap_put_places(FILE *out, const phrasebook *book, const alert *a, int rank);
void cap_put_region(FILE *out, const phrasebook *book, const report *r, const char *phrase);

#endif

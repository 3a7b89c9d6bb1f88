/* Results as RFC 4180 tables in UTF-8. What does not exist is an empty cell. Text that a
 * spreadsheet would run as a formula gets an apostrophe before it. The caller frees *out. */
#ifndef API_PRODUCTS_CSV_H
#define API_PRODUCTS_CSV_H

#include <stdio.h>

#include "api/products/report.h"
#include "scenarios/text/file.h"

/* A row for each point, with the fields that it has in JSON. */
tsu_status product_points_csv(const report *r, file_bytes *out, tsu_error *err);

/* time_s, then the surface at each point under its id. Needs the points with their series. */
tsu_status product_series_csv(const report *r, file_bytes *out, tsu_error *err);

/* One line of that, counting from 0. False past the last. */
bool product_series_line(const report *r, size_t line, FILE *out);

tsu_status product_energy_csv(const report *r, file_bytes *out, tsu_error *err);

/* One cell, in which text stays text. */
void csv_put_value(FILE *out, const json_t *value);

#endif

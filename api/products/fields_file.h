/* Per-cell results as a NetCDF file, by the CF and UGRID conventions. */
#ifndef API_PRODUCTS_FIELDS_FILE_H
#define API_PRODUCTS_FIELDS_FILE_H

#include "api/products/report.h"
#include "scenarios/text/file.h"

/* Needs the region and every field, and takes any snapshots and energy series too. The file is made
 * in memory, under the NetCDF lock. The caller frees *out. */
tsu_status product_fields_file(const report *r, file_bytes *out, tsu_error *err);

#endif

/* A finished forecast as a folder of files, shaped as the routes return them. */
#ifndef API_PRODUCTS_FOLDER_H
#define API_PRODUCTS_FOLDER_H

#include "api/products/report.h"
#include "scenarios/forecast/forecast.h"

/* Writes run.json, points.json, series.csv, inundation.json, inundation.geojson and fields.nc,
 * with energy.csv if there is an energy series, into a folder that exists. run.json goes last, so a
 * folder that has it is whole. e may be NULL. */
tsu_status products_save(forecast *f, const region *reg, const event *e, const char *folder,
                         tsu_error *err);

#endif

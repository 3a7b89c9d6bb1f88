/* The bytes that an agency or a user sent, decoded and recognised by their content. */
#ifndef API_FEEDS_DOCUMENT_H
#define API_FEEDS_DOCUMENT_H

#include <jansson.h>
#include <stdbool.h>

#include "solver/status.h"

enum { DOCUMENT_MAX_SIZE = 32 << 20 }; /* after unpacking */

typedef enum {
    FORMAT_UNKNOWN,
    FORMAT_EVENT, /* the JSON of POST /v1/events */

    /* Messages about earthquakes. */
    FORMAT_USGS_GEOJSON,
    FORMAT_EMSC_JSON,
    FORMAT_QUAKEML,
    FORMAT_SEISCOMP,
    FORMAT_FDSN_TEXT,
    FORMAT_NDK,
    FORMAT_CMTSOLUTION,
    FORMAT_USGS_CSV,
    FORMAT_CENTROID_TABLE,

    /* Models of slip. */
    FORMAT_FSP,
    FORMAT_PARAM,
    FORMAT_FAULT_GEOJSON,
    FORMAT_FAULT_TABLE,
    FORMAT_EASYWAVE,
    FORMAT_COULOMB,
    FORMAT_SIFT_NAMES, /* recognised only to be explained */

    FORMAT_UPLIFT_GRID, /* never recognised here: the grid reader alone can tell */
} document_format;

typedef struct {
    document_format format;
    char *text;   /* UTF-8; a reader may cut it up, so each document is read once */
    json_t *json; /* where the text is JSON */
} document;

/* Fails only for what is not text, is too large, or is broken JSON. Close *out in any case. */
tsu_status document_open(const void *data, size_t size, document *out, tsu_error *err);
void document_close(document *d);

const char *format_name(document_format format); /* "usgs_geojson", "quakeml", ... */
bool format_is_message(document_format format);

#endif

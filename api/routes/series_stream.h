/* A large series.csv, written line by line as it is sent. */
#ifndef API_ROUTES_SERIES_STREAM_H
#define API_ROUTES_SERIES_STREAM_H

#include "api/http/http.h"

/* Of the run that the request names. Leaves response->stream NULL if it is small enough to be sent
 * whole, with an ETag and gzip. */
http_handler series_stream_open;

#endif

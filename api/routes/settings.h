/* All that a reload can change, as one value that is read-only once published. Whoever needs it
 * holds a reference (api.h), so a reload never changes it under a request or a run. */
#ifndef API_ROUTES_SETTINGS_H
#define API_ROUTES_SETTINGS_H

#include <stdatomic.h>

#include "api/desk/settings.h"
#include "api/http/policy.h"

typedef struct {
    http_policy http; /* first, so that a request's policy leads back to the whole */
    desk_settings desk;
    atomic_int references;
} api_settings;

/* The defaults, with one reference. NULL without memory. */
api_settings *api_settings_create(void);
void api_settings_release(const api_settings *settings); /* accepts NULL */

#endif

#include "api/feeds/magnitude.h"

#include <string.h>
#include <strings.h>

magnitude_trust magnitude_trust_of(const char *type)
{
    static const char *const moment[] = {"mw", "mww", "mwc", "mwb", "mwr"};
    static const char *const short_period[] = {"mb", "ml", "md", "mc", "mh"};

    for (size_t i = 0; i < sizeof moment / sizeof *moment; i++)
        if (strcasecmp(type, moment[i]) == 0)
            return MAGNITUDE_MOMENT;
    if (strcmp(type, "mB") == 0) /* broad-band: the one scale that case alone tells from another */
        return MAGNITUDE_ESTIMATE;
    for (size_t i = 0; i < sizeof short_period / sizeof *short_period; i++)
        if (strncasecmp(type, short_period[i], 2) == 0)
            return MAGNITUDE_SHORT_PERIOD;
    return MAGNITUDE_ESTIMATE;
}

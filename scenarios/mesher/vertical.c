#include "scenarios/mesher/vertical.h"

#include <limits.h>
#include <ogr_srs_api.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/text/text.h"

/* The older kind of .prj file has a line such as "Zunits FEET", which GDAL passes over. */
static double unit_in_old_prj(const char *path)
{
    const char *dot = strrchr(path, '.');
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%.*s.prj",
             (int)(dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path)), path);
    decoded_text text;
    if (text_read(name, &(text_options){.max_size = 1 << 16}, &text, NULL) != TSU_OK)
        return 0.0;
    const char *line = strcasestr(text.data, "Zunits");
    char word[32] = "";
    double per_metre = 0.0;
    if (line && sscanf(line + strlen("Zunits"), "%31s", word) == 1 &&
        !text_number(word, &per_metre))
        per_metre = strncasecmp(word, "f", 1) == 0 ? 1.0 / 0.3048 : 0.0;
    free(text.data);
    return per_metre > 0.0 ? 1.0 / per_metre : 0.0;
}

/* "NAVD88 height (ftUS)" is on NAVD88. */
static void name_datum(const char *system, grid *g)
{
    snprintf(g->datum, sizeof g->datum, "%s", system);
    static const char *const ENDINGS[] = {" height", " depth", " ("};
    for (size_t k = 0; k < sizeof ENDINGS / sizeof *ENDINGS; k++) {
        char *ending = strcasestr(g->datum, ENDINGS[k]);
        if (ending)
            *ending = '\0';
    }
    for (char *c = g->datum; *c; c++)
        *c = *c < ' ' || *c > '~' ? '?' : *c;
    if (strcasecmp(g->datum, "unknown") == 0)
        *g->datum = '\0';
}

void vertical_describe(const char *path, const char *crs, bool has_unit, grid *g)
{
    double unit_m = unit_in_old_prj(path);
    OGRSpatialReferenceH system = OSRNewSpatialReference(NULL);
    bool is_address = crs && (strncmp(crs, "http", 4) == 0 || strncmp(crs, "/vsi", 4) == 0);
    if (crs && !is_address && OSRSetFromUserInput(system, crs) == OGRERR_NONE &&
        OSRIsVertical(system)) {
        OGRAxisOrientation way = OAO_Up;
        OSRGetAxis(system, "VERT_CS", 0, &way);
        g->says_down |= way == OAO_Down;
        unit_m = OSRGetTargetLinearUnits(system, "VERT_CS", NULL);
        const char *name = OSRGetAttrValue(system, "VERT_CS", 0);
        name_datum(name ? name : "", g);
    }
    OSRRelease(system);
    g->unit_m = has_unit ? 0.0 : unit_m;
}

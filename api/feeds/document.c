#include "api/feeds/document.h"

#include <stdlib.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "scenarios/text/fields.h"
#include "scenarios/text/table.h"

const char *format_name(document_format format)
{
    static const char *const names[] = {
        [FORMAT_UNKNOWN] = "unknown",
        [FORMAT_EVENT] = "event",
        [FORMAT_USGS_GEOJSON] = "usgs_geojson",
        [FORMAT_EMSC_JSON] = "emsc_json",
        [FORMAT_QUAKEML] = "quakeml",
        [FORMAT_SEISCOMP] = "seiscomp",
        [FORMAT_FDSN_TEXT] = "fdsn_text",
        [FORMAT_NDK] = "ndk",
        [FORMAT_CMTSOLUTION] = "cmtsolution",
        [FORMAT_CENTROID_TABLE] = "centroid_table",
        [FORMAT_USGS_CSV] = "usgs_csv",
        [FORMAT_EASYWAVE] = "easywave",
        [FORMAT_COULOMB] = "coulomb",
        [FORMAT_SIFT_NAMES] = "sift_names",
        [FORMAT_FSP] = "fsp",
        [FORMAT_PARAM] = "param",
        [FORMAT_FAULT_GEOJSON] = "fault_geojson",
        [FORMAT_FAULT_TABLE] = "fault_table",
        [FORMAT_UPLIFT_GRID] = "uplift_grid",
    };
    return names[format];
}

bool format_is_message(document_format format)
{
    return format >= FORMAT_USGS_GEOJSON && format <= FORMAT_CENTROID_TABLE;
}

static document_format format_of_json(const json_t *json)
{
    const json_t *features = json_object_get(json, "features");
    const json_t *first = features ? json_array_get(features, 0) : json;
    if (json_object_get(json, "action") && json_object_get(json, "data"))
        return FORMAT_EMSC_JSON;
    if (!json_is_array(features) && !json_object_get(json, "properties"))
        return json_is_object(json) ? FORMAT_EVENT : FORMAT_UNKNOWN;

    /* A collection may open with a damaged event, or with the point that marks a hypocentre. */
    for (size_t i = 0; first; first = json_array_get(features, ++i)) {
        const json_t *properties = json_object_get(first, "properties");
        if (json_object_get(properties, "slip"))
            return FORMAT_FAULT_GEOJSON;
        if (json_object_get(properties, "unid"))
            return FORMAT_EMSC_JSON;
    }
    return FORMAT_USGS_GEOJSON;
}

static document_format format_of_table(const char *text)
{
    table *t = NULL;
    document_format format = FORMAT_UNKNOWN;
    if (table_parse(text, &t, NULL) == TSU_OK)
        format = is_usgs_csv(t)         ? FORMAT_USGS_CSV
                 : is_fault_table(t)    ? FORMAT_FAULT_TABLE
                 : is_centroid_table(t) ? FORMAT_CENTROID_TABLE
                                        : FORMAT_UNKNOWN;
    table_destroy(t);
    return format;
}

static document_format format_of_text(const char *text)
{
    if (*text == '<')
        return xml_format(text);
    if (strcasestr(text, "fault_segment"))
        return FORMAT_PARAM;
    if (strchr(text, '%') && (strcasestr(text, "FINITE-SOURCE") || strstr(text, "X==EW")))
        return FORMAT_FSP;
    if (strcasestr(text, "event name:"))
        return FORMAT_CMTSOLUTION;
    if (strstr(text, "CENTROID:"))
        return FORMAT_NDK;
    if (strstr(text, "-location") && strstr(text, "-strike"))
        return FORMAT_EASYWAVE;
    if (strcasestr(text, "X-start") && strcasestr(text, "Kode"))
        return FORMAT_COULOMB;
    if (strchr(text, '*') &&
        is_sift_name(strchr(text, '*') + 1 + strspn(strchr(text, '*') + 1, " ")))
        return FORMAT_SIFT_NAMES;
    if (is_fdsn_text(text))
        return FORMAT_FDSN_TEXT;
    return format_of_table(text);
}

/* Bytes that are not Unicode are in the encoding that an XML declaration names, if one does. */
static tsu_status decode(const void *data, size_t size, decoded_text *out, tsu_error *err)
{
    text_options options = {.max_size = DOCUMENT_MAX_SIZE};
    tsu_status status = text_decode(data, size, &options, out, err);
    char declared[40];
    if (status != TSU_OK || !out->guessed_line ||
        !xml_declared_encoding(out->data, declared, sizeof declared))
        return status;

    decoded_text better;
    options.encoding = declared;
    if (text_decode(data, size, &options, &better, NULL) == TSU_OK) {
        free(out->data);
        *out = better;
    }
    return TSU_OK;
}

/* Text copied from a web page has no-break spaces between its words and columns. */
static void unbreak_spaces(char *text)
{
    char *to = text;
    for (; *text; text++) {
        bool no_break = text[0] == '\xC2' && text[1] == '\xA0';
        text += no_break;
        *to++ = no_break ? ' ' : *text;
    }
    *to = '\0';
}

tsu_status document_open(const void *data, size_t size, document *out, tsu_error *err)
{
    *out = (document){0};
    decoded_text decoded;
    tsu_status status = decode(data, size, &decoded, err);
    if (status != TSU_OK)
        return status;
    out->text = decoded.data;
    unbreak_spaces(out->text);

    const char *start = out->text + strspn(out->text, " \t\n");
    if (*start != '{') {
        out->format = format_of_text(start);
        return TSU_OK;
    }
    status = fields_parse(out->text, strlen(out->text), &out->json, err);
    if (status == TSU_OK)
        out->format = format_of_json(out->json);
    return status;
}

void document_close(document *d)
{
    free(d->text);
    json_decref(d->json);
    *d = (document){0};
}

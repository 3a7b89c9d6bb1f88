/* QuakeML, and SeisComP XML, which describes the same things in another arrangement:
 *
 *                              QuakeML              SeisComP
 *     origins and mechanisms   inside the event     beside it, named by originReference etc.
 *     magnitudes               inside the event     inside origins
 *     a magnitude's value      mag/value            magnitude/value
 *     depth                    metres               km
 *
 * QuakeML's real-time variant uses references too, so both arrangements are read in both. */
#include <ctype.h>
#include <libxml/hash.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/feeds/magnitude.h"
#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"
#include "api/feeds/read/xml.h"

enum { MAX_PARTS = 256 }; /* of one kind in one event */

/* An event's origins, magnitudes or mechanisms. */
typedef struct {
    const xmlNode *at[MAX_PARTS];
    int count;
} parts;

typedef struct {
    const xmlNode *event;
    xmlHashTable *siblings; /* by publicID */
    parts origins, magnitudes, mechanisms;
} event_parts;

static double quantity(const xmlNode *parent, const char *name)
{
    return scan_number(xml_child_text(xml_child(parent, name), "value"));
}

static void add_part(parts *list, const xmlNode *node)
{
    if (node && list->count < MAX_PARTS)
        list->at[list->count++] = node;
}

static void add_children(parts *list, const xmlNode *parent, const char *name)
{
    for (const xmlNode *node = xml_child(parent, name); node; node = xml_next(node))
        add_part(list, node);
}

static const xmlNode *sibling(const event_parts *e, const char *name, const char *id)
{
    const xmlNode *node = xmlHashLookup(e->siblings, (const xmlChar *)id);
    return xml_is(node, name) ? node : NULL;
}

static void gather(const event_parts *e, const char *name, const char *reference, parts *list)
{
    add_children(list, e->event, name);
    for (const xmlNode *node = xml_child(e->event, reference); node; node = xml_next(node))
        add_part(list, sibling(e, name, xml_text(node)));
}

/* The part that a child of `from` names. A reference may point at nothing in the message. */
static const xmlNode *follow(const event_parts *e, const xmlNode *from, const char *reference,
                             const char *name)
{
    const char *id = xml_child_text(from, reference);
    if (!*id)
        return NULL;
    for (const xmlNode *node = xml_child(e->event, name); node; node = xml_next(node))
        if (strcmp(xml_attribute(node, "publicID"), id) == 0)
            return node;
    return sibling(e, name, id);
}

static double changed_s(const xmlNode *node)
{
    const xmlNode *info = xml_child(node, "creationInfo");
    return fmax(scan_time(xml_child_text(info, "creationTime")),
                scan_time(xml_child_text(info, "modificationTime")));
}

static double magnitude_value(const xmlNode *magnitude)
{
    return quantity(magnitude, xml_child(magnitude, "mag") ? "mag" : "magnitude");
}

/* Where the agency prefers none: a hypocentre before a centroid. */
static double origin_merit(const event_parts *e, const xmlNode *origin)
{
    if (isnan(quantity(origin, "latitude")) || isnan(quantity(origin, "longitude")))
        return NAN;
    const char *id = xml_attribute(origin, "publicID");
    for (int i = 0; i < e->mechanisms.count && *id; i++) {
        const xmlNode *tensor = xml_child(e->mechanisms.at[i], "momentTensor");
        if (strcmp(xml_child_text(tensor, "derivedOriginID"), id) == 0)
            return 0;
    }
    return strcmp(xml_child_text(origin, "type"), "centroid") == 0 ? 0 : 1;
}

/* The scale that saturates least, and on that scale the largest. */
static double magnitude_merit(const event_parts *e, const xmlNode *magnitude)
{
    (void)e;
    double value = magnitude_value(magnitude);
    return value > 10 ? NAN : 20.0 * magnitude_trust_of(xml_child_text(magnitude, "type")) + value;
}

/* A moment tensor before first motions, which see only how the rupture began. */
static double mechanism_merit(const event_parts *e, const xmlNode *mechanism)
{
    (void)e;
    return xml_child(mechanism, "momentTensor") ? 1 : 0;
}

/* The agency's choice, unless it has no merit (NaN); else the best, and of equals the newest. */
static const xmlNode *choose(const event_parts *e, const xmlNode *preferred, const parts *list,
                             double (*merit_of)(const event_parts *, const xmlNode *))
{
    if (preferred && !isnan(merit_of(e, preferred)))
        return preferred;
    const xmlNode *best = preferred;
    double most = -INFINITY;
    for (int i = 0; i < list->count; i++) {
        const xmlNode *node = list->at[i];
        if (strcmp(xml_child_text(node, "evaluationStatus"), "rejected") == 0)
            continue;
        double merit = merit_of(e, node);
        if (merit > most || (merit == most && changed_s(node) > changed_s(best))) {
            best = node;
            most = merit;
        }
    }
    return best;
}

/* The depth stays as it is written, until the whole message can tell its unit. */
static feed_origin read_origin(const xmlNode *origin)
{
    return (feed_origin){scan_time(xml_child_text(xml_child(origin, "time"), "value")),
                         quantity(origin, "latitude"), quantity(origin, "longitude"),
                         quantity(origin, "depth")};
}

static void read_mechanism(const event_parts *e, const xmlNode *mechanism, feed_mechanism *m)
{
    static const char *const components[] = {"Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp"};
    const xmlNode *planes = xml_child(mechanism, "nodalPlanes");
    for (int i = 0; i < 2; i++) {
        const xmlNode *plane = xml_child(planes, i == 0 ? "nodalPlane1" : "nodalPlane2");
        m->planes[i] = (event_plane){quantity(plane, "strike"), quantity(plane, "dip"),
                                     quantity(plane, "rake")};
    }
    const xmlNode *tensor = xml_child(mechanism, "momentTensor");
    for (int i = 0; i < 6; i++)
        m->tensor[i] = quantity(xml_child(tensor, "tensor"), components[i]);
    m->moment_n_m = quantity(tensor, "scalarMoment");
    m->centroid = read_origin(follow(e, tensor, "derivedOriginID", "origin"));
}

/* The USGS and its networks split an id between two attributes. */
static void add_catalogue_id(const xmlNode *node, feed_report *r)
{
    const char *network = xml_attribute(node, "eventsource");
    const char *code = xml_attribute(node, "eventid");
    if (!*network || !*code)
        return;
    char id[2 * REPORT_ID_SIZE];
    snprintf(id, sizeof id, "%s%s", network, code);
    for (char *c = id; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    if (r->id_count == 0)
        feed_copy_text(r->agency, sizeof r->agency, network);
    feed_report_add_id(r, id, strlen(id));
}

/* "smi:ISC/evid=7453151", "smi:nz.org.geonet/2018p130600", "smi:local/ndk/C2006A/event" */
static void add_public_id(const char *uri, feed_report *r)
{
    const char *start = strcasestr(uri, "eventid=");
    const char *end = start ? start + strcspn(start, "&") : uri + strlen(uri);
    if (end - uri > 6 && strncasecmp(end - 6, "/event", 6) == 0)
        end -= 6;
    for (start = end; start > uri && !strchr("/=#", start[-1]);)
        start--;
    feed_report_add_id(r, start, (size_t)(end - start));
}

/* An id's authority stands in for an agency that is not named. SeisComP writes its makers' own
 * whoever runs it, so that one says nothing. */
static void read_agency(const xmlNode *element, feed_report *r)
{
    const char *named = xml_child_text(xml_child(element, "creationInfo"), "agencyID");
    const char *authority = strchr(xml_attribute(element, "publicID"), ':');
    if (*named || !authority || !strncmp(authority, ":local/", 7) ||
        !strncmp(authority, ":org.gfz", 8)) {
        feed_copy_text(r->agency, sizeof r->agency, named);
        return;
    }
    feed_copy_text(r->agency, sizeof r->agency, authority + 1);
    r->agency[strcspn(r->agency, "/")] = '\0';
}

/* The USGS gives an event's last update as its creation. SeisComP's QuakeML has only the true
 * creation, and its own XML a modification that a change within a part does not raise. */
static void read_identity(const event_parts *e, feed_report *r)
{
    read_agency(e->event, r);
    add_catalogue_id(e->event, r);
    r->version_is_firm = r->id_count > 0;
    r->made.event_s = changed_s(e->event);
    r->version_s =
        r->version_is_firm
            ? r->made.event_s
            : scan_time(xml_child_text(xml_child(e->event, "creationInfo"), "modificationTime"));
    if (r->id_count == 0)
        add_public_id(xml_attribute(e->event, "publicID"), r);
    for (int i = 0; i < e->origins.count; i++)
        add_catalogue_id(e->origins.at[i], r);
}

static void read_place(const xmlNode *element, feed_report *r)
{
    for (const xmlNode *d = xml_child(element, "description"); d && !r->place[0]; d = xml_next(d)) {
        const char *type = xml_child_text(d, "type");
        if (!*type || strcasestr(type, "region") || strcasestr(type, "name"))
            feed_copy_text(r->place, sizeof r->place, xml_child_text(d, "text"));
    }
}

static void read_event(const xmlNode *element, xmlHashTable *siblings, feed_report *r)
{
    event_parts e = {.event = element, .siblings = siblings};
    gather(&e, "origin", "originReference", &e.origins);
    gather(&e, "magnitude", "magnitudeReference", &e.magnitudes);
    gather(&e, "focalMechanism", "focalMechanismReference", &e.mechanisms);
    const xmlNode *origin =
        choose(&e, follow(&e, element, "preferredOriginID", "origin"), &e.origins, origin_merit);
    add_children(&e.magnitudes, origin, "magnitude");
    const xmlNode *magnitude = choose(&e, follow(&e, element, "preferredMagnitudeID", "magnitude"),
                                      &e.magnitudes, magnitude_merit);
    const xmlNode *mechanism =
        choose(&e, follow(&e, element, "preferredFocalMechanismID", "focalMechanism"),
               &e.mechanisms, mechanism_merit);

    read_identity(&e, r);
    read_place(element, r);
    feed_report_set_kind(r, xml_child_text(element, "type"));
    r->origin = read_origin(origin);
    r->magnitude = magnitude_value(magnitude);
    feed_copy_text(r->magnitude_type, sizeof r->magnitude_type, xml_child_text(magnitude, "type"));
    read_mechanism(&e, mechanism, &r->mechanism);
    r->made.origin_s = changed_s(origin);
    r->made.magnitude_s = changed_s(magnitude);
    r->made.mechanism_s = changed_s(mechanism);
}

/* QuakeML says metres, but old files have km. One depth beyond 800 shows that a message keeps to
 * the standard. Without one, km is likelier for a depth under 100. A larger one in km would be
 * too deep to forecast, so there the standard's reading is also the safe one. Either reading is
 * then stated. */
static void settle_depths(feed_report_list *list)
{
    double deepest = 0;
    for (size_t i = 0; i < list->count; i++) {
        const feed_report *r = &list->items[i];
        deepest = fmax(deepest, fmax(fabs(r->origin.depth_km), r->mechanism.centroid.depth_km));
    }
    for (size_t i = 0; i < list->count; i++) {
        feed_report *r = &list->items[i];
        double *depths[] = {&r->origin.depth_km, &r->mechanism.centroid.depth_km};
        double written = isnan(*depths[0]) ? *depths[1] : *depths[0];
        bool doubtful = deepest <= 800 && written > 0;
        bool in_km = doubtful && deepest < 100;
        if (doubtful)
            feed_report_add_note(r, "The depth, written as %g, was read as %s", written,
                                 in_km ? "km, although QuakeML prescribes metres."
                                       : "metres, as QuakeML prescribes; old files have km.");
        for (int k = 0; k < 2 && !in_km; k++)
            *depths[k] /= 1000;
    }
}

static bool index_part(xmlHashTable *siblings, xmlNode *node)
{
    const xmlChar *id = (const xmlChar *)xml_attribute(node, "publicID");
    return !*id || xmlHashLookup(siblings, id) || xmlHashAddEntry(siblings, id, node) == 0;
}

static bool index_siblings(const xmlNode *parameters, xmlHashTable *siblings)
{
    bool ok = true;
    for (xmlNode *node = parameters->children; node && ok; node = node->next) {
        if (xml_is(node, "origin") || xml_is(node, "magnitude") || xml_is(node, "focalMechanism"))
            ok = index_part(siblings, node);
        if (xml_is(node, "origin"))
            for (xmlNode *m = xml_child(node, "magnitude"); m && ok; m = xml_next(m))
                ok = index_part(siblings, m);
    }
    return ok;
}

static tsu_status read_events(const xmlNode *parameters, feed_report_list *out, tsu_error *err)
{
    if (!xml_child(parameters, "event") && xml_child(parameters, "origin"))
        return tsu_fail(err, TSU_INVALID,
                        "the message has origins but no event; export the event with them");
    xmlHashTable *siblings = xmlHashCreate(0);
    tsu_status status =
        siblings && index_siblings(parameters, siblings) ? TSU_OK : tsu_no_memory(err);
    double written_s = changed_s(parameters);
    for (const xmlNode *element = xml_child(parameters, "event"); element && status == TSU_OK;
         element = xml_next(element)) {
        feed_report *r;
        status = feed_report_list_add(out, &r, err);
        if (status != TSU_OK)
            break;
        read_event(element, siblings, r);
        if (isnan(feed_report_latest_s(r)))
            r->version_s = written_s;
    }
    xmlHashFree(siblings, NULL);
    return status;
}

tsu_status quakeml_read(const char *text, bool seiscomp, feed_report_list *out, tsu_error *err)
{
    xmlDoc *doc;
    tsu_status status = xml_parse(text, &doc, err);
    if (status != TSU_OK)
        return status;
    const xmlNode *parameters = xml_child(xmlDocGetRootElement(doc), "eventParameters");
    status = parameters ? read_events(parameters, out, err)
                        : tsu_fail(err, TSU_INVALID,
                                   "the XML has no eventParameters; send an export of events");
    xmlFreeDoc(doc);
    if (!seiscomp)
        settle_depths(out);
    return status;
}

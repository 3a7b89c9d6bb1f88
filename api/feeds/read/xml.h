/* XML by local names, since namespaces vary between agencies and versions. Every function takes
 * NULL for a node and then finds nothing. Texts are borrowed from the document. */
#ifndef API_FEEDS_READ_XML_H
#define API_FEEDS_READ_XML_H

#include <libxml/tree.h>
#include <stdbool.h>

#include "solver/status.h"

/* Parses UTF-8. A document type is refused, so no entity or outside reference is ever resolved.
 * The caller frees *out with xmlFreeDoc. */
tsu_status xml_parse(const char *text, xmlDoc **out, tsu_error *err);

bool xml_is(const xmlNode *node, const char *name);

/* The first child of a name, and the next sibling with the same name. */
xmlNode *xml_child(const xmlNode *parent, const char *name);
xmlNode *xml_next(const xmlNode *node);

/* Trimmed; "" where there is none. */
const char *xml_text(const xmlNode *node);
const char *xml_child_text(const xmlNode *parent, const char *name);
const char *xml_attribute(const xmlNode *node, const char *name);

#endif

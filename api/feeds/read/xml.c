#include "api/feeds/read/xml.h"

#include <libxml/parser.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "api/feeds/read/readers.h"

/* Skips the declaration, comments and the like, to the name of the root element. */
static const char *root_name(const char *text)
{
    while ((text = strchr(text, '<'))) {
        text++;
        if (strncmp(text, "!--", 3) == 0 && !(text = strstr(text, "-->")))
            break;
        if (!strchr("?!-", *text))
            return text;
    }
    return "";
}

document_format xml_format(const char *text)
{
    const char *name = root_name(text);
    size_t prefix = strcspn(name, ": \t\n>");
    name += name[prefix] == ':' ? prefix + 1 : 0;
    return strncasecmp(name, "quakeml", 7) == 0    ? FORMAT_QUAKEML
           : strncasecmp(name, "seiscomp", 8) == 0 ? FORMAT_SEISCOMP
                                                   : FORMAT_UNKNOWN;
}

bool xml_declared_encoding(const char *text, char *name, size_t size)
{
    const char *at = strncmp(text, "<?xml", 5) == 0 ? strstr(text, "encoding") : NULL;
    if (!at || at > text + strcspn(text, ">"))
        return false;
    at += strlen("encoding");
    at += strspn(at, " =\"'");
    snprintf(name, size, "%.*s", (int)strcspn(at, "\"'/"), at);
    return *name != '\0';
}

/* The parser's own last error is often a mere consequence of the first. */
typedef struct {
    tsu_status status;
    tsu_error *err;
} first_error;

static void refuse_document_type(void *context, const xmlChar *name, const xmlChar *public_id,
                                 const xmlChar *system_id)
{
    (void)name, (void)public_id, (void)system_id;
    xmlParserCtxt *parser = context;
    first_error *first = parser->_private;
    first->status = tsu_fail(first->err, TSU_UNREADABLE,
                             "the XML has a DOCTYPE, and entities are never resolved; remove it");
    xmlStopParser(parser);
}

static void note_error(void *context, xmlError *error)
{
    first_error *first = ((xmlParserCtxt *)context)->_private;
    if (first->status != TSU_OK || error->level != XML_ERR_FATAL)
        return;
    char cause[REPORT_TEXT_SIZE];
    feed_copy_text(cause, sizeof cause, error->message);
    first->status =
        error->code == XML_ERR_NO_MEMORY
            ? tsu_no_memory(first->err)
            : tsu_fail(first->err, TSU_UNREADABLE, "the XML is damaged or cut short at line %d: %s",
                       error->line, text_trim(cause));
}

/* The parser limits the depth of this recursion, and XML_PARSE_NODICT makes the texts ours. */
static void trim_texts(xmlNode *element) // NOLINT(misc-no-recursion)
{
    for (xmlNode *child = element->children; child; child = child->next) {
        if (child->type == XML_ELEMENT_NODE) {
            trim_texts(child);
        } else if (child->type == XML_TEXT_NODE && child->content) {
            const char *text = text_trim((char *)child->content);
            memmove(child->content, text, strlen(text) + 1);
        }
    }
}

tsu_status xml_parse(const char *text, xmlDoc **out, tsu_error *err)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, xmlInitParser);

    *out = NULL;
    xmlParserCtxt *parser = xmlNewParserCtxt();
    if (!parser)
        return tsu_no_memory(err);
    first_error first = {TSU_OK, err};
    parser->_private = &first;
    parser->sax->internalSubset = refuse_document_type;
    parser->sax->serror = note_error;
    parser->sax->comment = NULL; /* so that the text around one is joined */

    text += strspn(text, " \t\n");
    xmlDoc *doc = xmlCtxtReadMemory(parser, text, (int)strlen(text), NULL, "UTF-8",
                                    XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_NOCDATA |
                                        XML_PARSE_NODICT | XML_PARSE_NOBLANKS);
    xmlFreeParserCtxt(parser);
    if (first.status == TSU_OK && !xmlDocGetRootElement(doc))
        first.status = tsu_fail(err, TSU_UNREADABLE, "the XML is damaged or nested too deeply");
    if (first.status != TSU_OK) {
        xmlFreeDoc(doc);
        return first.status;
    }
    trim_texts(xmlDocGetRootElement(doc));
    *out = doc;
    return TSU_OK;
}

bool xml_is(const xmlNode *node, const char *name)
{
    return node && node->type == XML_ELEMENT_NODE &&
           strcasecmp((const char *)node->name, name) == 0;
}

static xmlNode *first_named(xmlNode *node, const char *name)
{
    while (node && !xml_is(node, name))
        node = node->next;
    return node;
}

xmlNode *xml_child(const xmlNode *parent, const char *name)
{
    return parent ? first_named(parent->children, name) : NULL;
}

xmlNode *xml_next(const xmlNode *node)
{
    return node ? first_named(node->next, (const char *)node->name) : NULL;
}

static const char *content(const xmlNode *text)
{
    return text && text->type == XML_TEXT_NODE && text->content ? (const char *)text->content : "";
}

const char *xml_text(const xmlNode *node)
{
    return content(node ? node->children : NULL);
}

const char *xml_child_text(const xmlNode *parent, const char *name)
{
    return xml_text(xml_child(parent, name));
}

const char *xml_attribute(const xmlNode *node, const char *name)
{
    for (const xmlAttr *a = node ? node->properties : NULL; a; a = a->next)
        if (strcmp((const char *)a->name, name) == 0)
            return content(a->children);
    return "";
}

#include "solver/mesh/classic.h"

#include <stdint.h>

typedef struct {
    const unsigned char *at;
    size_t left;
    size_t width; /* of a count */
    bool whole;
} cursor;

/* Values are padded to four bytes. */
static void skip(cursor *c, uint64_t count, size_t size)
{
    c->whole = c->whole && count <= c->left / size && (count * size + 3) / 4 * 4 <= c->left;
    const size_t bytes = c->whole ? (count * size + 3) / 4 * 4 : 0;
    c->at += bytes;
    c->left -= bytes;
}

static uint64_t number(cursor *c, size_t width)
{
    const unsigned char *bytes = c->at;
    skip(c, 1, width);
    uint64_t value = 0;
    for (size_t k = 0; c->whole && k < width; k++)
        value = value << 8 | bytes[k];
    return value;
}

static uint64_t list_length(cursor *c)
{
    skip(c, 1, 4); /* its tag */
    return number(c, c->width);
}

static void skip_name(cursor *c)
{
    skip(c, number(c, c->width), 1);
}

static void skip_attributes(cursor *c)
{
    static const size_t TYPE_SIZES[] = {1, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    for (uint64_t left = list_length(c); left && c->whole; left--) {
        skip_name(c);
        const uint64_t type = number(c, 4);
        c->whole = c->whole && type > 0 && type < sizeof TYPE_SIZES / sizeof *TYPE_SIZES;
        const size_t size = TYPE_SIZES[c->whole ? type : 0];
        skip(c, number(c, c->width), size);
    }
}

bool classic_header_is_whole(const void *data, size_t size)
{
    cursor c = {data, size, 4, true};
    const uint64_t version = number(&c, 4) & 0xFF;
    c.width = version == 5 ? 8 : 4;
    skip(&c, 1, c.width); /* the number of records */
    for (uint64_t left = list_length(&c); left && c.whole; left--) {
        skip_name(&c);
        skip(&c, 1, c.width);
    }
    skip_attributes(&c);
    for (uint64_t left = list_length(&c); left && c.whole; left--) {
        skip_name(&c);
        skip(&c, number(&c, c.width), c.width); /* its dimensions */
        skip_attributes(&c);
        skip(&c, 1, 4 + c.width + (version == 1 ? 4 : 8)); /* its type, size and place */
    }
    return c.whole;
}

#include "solver/mesh/msh.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int64_t tag;
    int32_t index;
} tagged;

typedef struct {
    int64_t tag;
    char name[MESH_NAME_SIZE];
} line_group;

enum { MAX_GROUPS = 1024, MAX_ELEMENT_NODES = 10 };

/* The first fault sticks, and every later read gives 0. */
typedef struct {
    const char *start, *at, *end;
    bool version4, binary;
    tsu_status status;
    tsu_error *err;

    mesh_draft draft;
    tagged *node_tags, *curves; /* a curve's index is its group's, or -1 */
    int32_t curve_count, group_count;
    line_group groups[MAX_GROUPS];
} parser;

static void fault(parser *p, const char *what)
{
    if (p->status != TSU_OK)
        return;
    int line = 1;
    for (const char *c = p->start; c < p->at; c++)
        line += *c == '\n';
    p->status = tsu_fail(p->err, TSU_UNREADABLE, "line %d: %s; save the mesh again from Gmsh", line,
                         p->at + strspn(p->at, " \r\n") >= p->end ? "the file is cut short" : what);
}

static double read_text(parser *p)
{
    char *end;
    double value = strtod(p->at, &end);
    if (end == p->at || !isfinite(value))
        fault(p, "a number is missing");
    p->at = end;
    return p->status == TSU_OK ? value : 0.0;
}

static void read_bytes(parser *p, void *out, size_t size)
{
    if ((size_t)(p->end - p->at) < size) {
        p->at = p->end;
        fault(p, "");
    } else if (p->status == TSU_OK) {
        memcpy(out, p->at, size);
        p->at += size;
    }
}

static double read_real(parser *p)
{
    double value = 0.0;
    if (!p->binary)
        return read_text(p);
    read_bytes(p, &value, sizeof value);
    return value;
}

static int64_t read_int(parser *p)
{
    int32_t value = 0;
    if (!p->binary)
        return (int64_t)fmax(-0x1p53, fmin(read_text(p), 0x1p53));
    read_bytes(p, &value, sizeof value);
    return value;
}

/* Version 4 keeps counts and tags in 8 bytes. */
static int64_t read_size(parser *p)
{
    int64_t value = 0;
    if (!p->binary || !p->version4)
        return read_int(p);
    read_bytes(p, &value, sizeof value);
    return value;
}

/* No item takes under two bytes, which bounds what a damaged count can ask for. */
static int32_t as_count(parser *p, int64_t count)
{
    if (count < 0 || count > (p->end - p->at) / 2 || count > INT32_MAX / 8)
        fault(p, "a count is larger than the rest of the file");
    return p->status == TSU_OK ? (int32_t)count : 0;
}

static int32_t read_count(parser *p)
{
    return as_count(p, read_size(p));
}

static void next_line(parser *p)
{
    const char *end = memchr(p->at, '\n', (size_t)(p->end - p->at));
    p->at = end ? end + 1 : p->end;
}

/* A count that stands on a line of text even in a binary file. */
static int32_t read_count_line(parser *p)
{
    double count = read_text(p);
    next_line(p);
    return as_count(p, (int64_t)fmax(-1.0, fmin(count, INT32_MAX)));
}

static void *allocate(parser *p, int32_t count, size_t size)
{
    void *items = calloc((size_t)count + 1, size);
    if (!items && p->status == TSU_OK)
        p->status = tsu_no_memory(p->err);
    return items;
}

static bool enter_section(parser *p, const char *name)
{
    const char *found = memmem(p->start, (size_t)(p->end - p->start), name, strlen(name));
    if (!found || p->status != TSU_OK)
        return false;
    p->at = found;
    next_line(p);
    return true;
}

static int by_tag(const void *left, const void *right)
{
    int64_t a = ((const tagged *)left)->tag, b = ((const tagged *)right)->tag;
    return (a > b) - (a < b);
}

static int32_t look_up(const tagged *sorted, int32_t count, int64_t tag)
{
    if (tag >= 1 && tag <= count && sorted[tag - 1].tag == tag) /* as Gmsh numbers them */
        return sorted[tag - 1].index;
    const tagged *found =
        count ? bsearch(&(tagged){tag, 0}, sorted, (size_t)count, sizeof *sorted, by_tag) : NULL;
    return found ? found->index : -1;
}

static int32_t find_group(parser *p, int64_t tag)
{
    int32_t g = 0;
    while (g < p->group_count && p->groups[g].tag != tag)
        g++;
    if (tag == 0 || g == MAX_GROUPS)
        return -1;
    if (g == p->group_count) {
        p->groups[p->group_count++].tag = tag;
        snprintf(p->groups[g].name, MESH_NAME_SIZE, "%lld", (long long)tag);
    }
    return g;
}

static void read_format(parser *p)
{
    double version = read_text(p);
    p->binary = read_text(p) != 0.0;
    double word_size = read_text(p);
    next_line(p);
    p->version4 = version == 4.1;
    if (p->status == TSU_OK && !p->version4 && floor(version) != 2.0)
        p->status =
            tsu_fail(p->err, TSU_UNREADABLE,
                     "this is .msh version %g; convert it with gmsh -save -format msh41", version);
    if (p->binary && (word_size != 8.0 || read_int(p) != 1))
        fault(p, "the binary data comes from another kind of machine, and is needed as text");
}

static void read_names(parser *p)
{
    for (int32_t left = read_count_line(p); left > 0 && p->status == TSU_OK; left--) {
        double dimension = read_text(p), tag = read_text(p);
        const char *name = p->at + strspn(p->at, " \t\"");
        int length = (int)strcspn(name, "\"\r\n");
        int32_t g = dimension == 1.0 && fabs(tag) < INT32_MAX ? find_group(p, (int64_t)tag) : -1;
        if (g >= 0 && length >= MESH_NAME_SIZE)
            fault(p, "a boundary's name is over 63 bytes long");
        if (g >= 0 && length > 0)
            snprintf(p->groups[g].name, MESH_NAME_SIZE, "%.*s", length, name);
        next_line(p);
    }
}

/* Reads a counted list of tags and returns the first, or 0. */
static int64_t read_tag_list(parser *p)
{
    int64_t first = 0;
    for (int32_t k = 0, count = read_count(p); k < count; k++) {
        int64_t tag = read_int(p);
        first = k == 0 ? tag : first;
    }
    return first;
}

static void read_entities(parser *p)
{
    int32_t points = read_count(p), curves = read_count(p);
    read_count(p);
    read_count(p);
    p->curves = allocate(p, curves, sizeof *p->curves);
    for (int32_t k = 0; k < points + curves && p->status == TSU_OK; k++) {
        int64_t tag = read_int(p);
        for (int n = 0; n < (k < points ? 3 : 6); n++)
            read_real(p);
        int64_t group = llabs(read_tag_list(p));
        if (k >= points) {
            p->curves[p->curve_count++] = (tagged){tag, find_group(p, group)};
            read_tag_list(p);
        }
    }
    if (p->status == TSU_OK)
        qsort(p->curves, (size_t)p->curve_count, sizeof *p->curves, by_tag);
}

/* Reads a section's header. Version 2 counts as one block. */
static int32_t read_total(parser *p, int32_t *blocks)
{
    *blocks = p->version4 ? read_count(p) : 1;
    if (!p->version4)
        return read_count_line(p);
    int32_t total = read_count(p);
    read_size(p);
    read_size(p);
    return total;
}

static void read_node_block(parser *p, int32_t total)
{
    mesh_draft *d = &p->draft;
    int32_t first = d->node_count, count = total;
    int64_t extra = 0;
    if (p->version4) {
        int64_t dimension = read_int(p);
        read_int(p);
        extra = read_int(p) ? dimension : 0; /* parametric coordinates */
        count = read_count(p);
    }
    if (count > total - first || extra > 3)
        fault(p, "the nodes do not match their count");
    for (int32_t n = first; p->version4 && n < first + count && p->status == TSU_OK; n++)
        p->node_tags[n] = (tagged){read_size(p), n};
    for (; d->node_count < first + count && p->status == TSU_OK; d->node_count++) {
        if (!p->version4)
            p->node_tags[d->node_count] = (tagged){read_int(p), d->node_count};
        d->nodes[d->node_count].x = read_real(p);
        d->nodes[d->node_count].y = read_real(p);
        for (int64_t k = 0; k <= extra; k++)
            read_real(p);
    }
}

static void read_nodes(parser *p)
{
    int32_t blocks, total = read_total(p, &blocks);
    p->draft.nodes = allocate(p, total, sizeof *p->draft.nodes);
    p->node_tags = allocate(p, total, sizeof *p->node_tags);
    for (; blocks > 0 && p->status == TSU_OK; blocks--)
        read_node_block(p, total);
    if (p->status == TSU_OK)
        qsort(p->node_tags, (size_t)p->draft.node_count, sizeof *p->node_tags, by_tag);
}

static void add_triangle(mesh_draft *d, int32_t a, int32_t b, int32_t c)
{
    /* Version 2 repeats an element for each physical group that it is in. */
    const int32_t cell[3] = {a, b, c};
    for (int32_t back = 1; back <= 2 && back <= d->cell_count; back++)
        if (memcmp(d->cells[d->cell_count - back], cell, sizeof cell) == 0)
            return;
    memcpy(d->cells[d->cell_count++], cell, sizeof cell);
}

static void read_element(parser *p, int64_t type, int32_t group)
{
    static const struct {
        int nodes, corners;
    } types[] = {[1] = {2, 2},  [2] = {3, 3},  [3] = {4, 4},  [8] = {3, 2},   [9] = {6, 3},
                 [10] = {9, 4}, [15] = {1, 1}, [16] = {8, 4}, [21] = {10, 3}, [26] = {4, 2}};
    if (type < 0 || type >= (int64_t)(sizeof types / sizeof *types) || !types[type].nodes) {
        fault(p, "an element is not a line, a triangle or a quadrangle, as in a 2D mesh");
        return;
    }
    int32_t n[MAX_ELEMENT_NODES] = {0};
    mesh_draft *d = &p->draft;
    for (int k = 0; k < types[type].nodes; k++)
        if ((n[k] = look_up(p->node_tags, d->node_count, read_size(p))) < 0)
            fault(p, "an element names a node that is not listed");
    if (types[type].corners == 2 && group >= 0)
        d->edges[d->edge_count++] = (mesh_named_edge){{n[0], n[1]}, p->groups[group].name};
    for (int k = 2; k < types[type].corners; k++)
        add_triangle(d, n[0], n[k - 1], n[k]);
}

/* Reads at most `left` elements of one type, and returns how many. */
static int32_t read_element_block(parser *p, int32_t left)
{
    int64_t type = 0, tags = 0;
    int32_t count = 1, group = -1;
    if (p->version4) {
        read_int(p);
        group = look_up(p->curves, p->curve_count, read_int(p));
    }
    if (p->version4 || p->binary) {
        type = read_int(p);
        count = read_count(p);
        tags = p->version4 ? 0 : read_count(p);
    }
    if (count > left)
        fault(p, "the elements do not match their count");
    for (int32_t e = 0; e < count && p->status == TSU_OK; e++) {
        read_size(p);
        if (!p->version4 && !p->binary) {
            type = read_int(p);
            tags = read_count(p);
        }
        for (int64_t k = 0; k < tags; k++) {
            int64_t tag = read_int(p);
            if (k == 0 && (type == 1 || type == 8 || type == 26))
                group = find_group(p, tag);
        }
        read_element(p, type, group);
    }
    return count;
}

static void read_elements(parser *p)
{
    int32_t blocks, left = read_total(p, &blocks);
    p->draft.cells = allocate(p, 2 * left, sizeof *p->draft.cells);
    p->draft.edges = allocate(p, left, sizeof *p->draft.edges);
    while (left > 0 && p->status == TSU_OK)
        left -= read_element_block(p, left);
    while (isspace((unsigned char)*p->at))
        p->at++;
    if (!memmem(p->at, (size_t)(p->end - p->at), "$EndElements", 12))
        fault(p, "$EndElements is missing");
}

static tsu_status read_sections(parser *p)
{
    if (!enter_section(p, "$MeshFormat"))
        return tsu_fail(p->err, TSU_UNREADABLE, "this is not a Gmsh mesh; make one with gmsh -2");
    read_format(p);
    if (enter_section(p, "$PhysicalNames"))
        read_names(p);
    if (p->version4 && enter_section(p, "$Entities"))
        read_entities(p);
    if (enter_section(p, "$Nodes"))
        read_nodes(p);
    if (enter_section(p, "$Elements"))
        read_elements(p);
    if (p->status == TSU_OK && p->draft.cell_count == 0)
        return tsu_fail(p->err, TSU_INVALID,
                        "the file has no triangles; mesh with gmsh -2, and if there are physical "
                        "groups, add a Physical Surface");
    return p->status;
}

tsu_status msh_parse(const char *data, size_t size, mesh_coordinates coordinates, mesh **out,
                     mesh_welds *welds, tsu_error *err)
{
    *out = NULL;
    parser *p = calloc(1, sizeof *p);
    if (!p)
        return tsu_no_memory(err);
    p->start = p->at = data;
    p->end = data + size;
    p->err = err;
    p->draft.coordinates = coordinates;
    tsu_status status = read_sections(p);
    if (status == TSU_OK)
        status = mesh_weld(&p->draft, out, welds, err);
    free(p->draft.nodes);
    free(p->draft.cells);
    free(p->draft.edges);
    free(p->node_tags);
    free(p->curves);
    free(p);
    return status;
}

#include "solver/mesh/ugrid.h"

#include <errno.h>
#include <hdf5.h>
#include <math.h>
#include <netcdf.h>
#include <netcdf_mem.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "solver/mesh/classic.h"

static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;

/* NetCDF probes for things that a file need not have, and HDF5 prints each miss. NetCDF turns that
 * off, but the setting is each thread's own. */
void netcdf_lock(void)
{
    pthread_mutex_lock(&library_lock);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

void netcdf_unlock(void)
{
    pthread_mutex_unlock(&library_lock);
}

bool netcdf_recognise(const void *data, size_t size)
{
    const char *head = data;
    return size >= 4 && ((memcmp(head, "CDF", 3) == 0 && head[3] >= 1 && head[3] <= 5) ||
                         memcmp(head, "\x89HDF", 4) == 0);
}

const char *netcdf_explain(int code)
{
    /* The library fails to extend memory that it was only lent. */
    return code == EPERM ? "the file ends too soon" : nc_strerror(code);
}

/* The bytes that a classic file's variables take. */
static double data_size(int file)
{
    int count = 0, rank, dimensions[NC_MAX_VAR_DIMS];
    double sum = 0.0;
    nc_inq_nvars(file, &count);
    for (int v = 0; v < count; v++) {
        nc_type type;
        size_t length = 0;
        if (nc_inq_var(file, v, NULL, &type, &rank, dimensions, NULL) != NC_NOERR ||
            nc_inq_type(file, type, NULL, &length) != NC_NOERR)
            return INFINITY;
        double size = (double)length;
        for (int k = 0; k < rank && nc_inq_dimlen(file, dimensions[k], &length) == NC_NOERR; k++)
            size *= (double)length;
        sum += size;
    }
    return sum;
}

/* NetCDF-C reads a header in blocks, and fails if the last one passes the end of a small file.
 * A copy padded with NaN gets by. */
static int open_padded(const void *data, size_t size, int *file)
{
    enum { PADDING = 1 << 16 };
    NC_memio copy = {.size = 2 * size + PADDING, .memory = malloc(2 * size + PADDING)};
    if (!copy.memory)
        return NC_ENOMEM;
    memset(copy.memory, 0xFF, copy.size);
    memcpy(copy.memory, data, size);
    /* The library takes the copy over, and leaks it on failure. So it only borrows it at first. */
    int code = nc_open_mem("bytes", NC_NOWRITE, copy.size, copy.memory, file);
    if (code != NC_NOERR) {
        free(copy.memory);
        return code;
    }
    nc_close(*file);
    return nc_open_memio("bytes", NC_NOWRITE, &copy, file);
}

int netcdf_open(const void *data, size_t size, int *file)
{
    if (size && *(const char *)data == 'C' && !classic_header_is_whole(data, size))
        return EPERM;
    int code = nc_open_mem("bytes", NC_NOWRITE, size, (void *)data, file);
    if (code == EPERM)
        code = open_padded(data, size, file);
    if (code == NC_NOERR && *(const char *)data == 'C' && data_size(*file) > (double)size) {
        nc_close(*file);
        return EPERM;
    }
    return code;
}

int netcdf_put_text(int file, int variable, const char *name, const char *text)
{
    return nc_put_att_text(file, variable, name, strlen(text), text);
}

char *netcdf_get_text(int file, int variable, const char *name)
{
    nc_type type;
    size_t length;
    char *text = NULL;
    if (nc_inq_att(file, variable, name, &type, &length) != NC_NOERR)
        return NULL;
    if (type == NC_STRING && length == 1 &&
        nc_get_att_string(file, variable, name, &text) == NC_NOERR) {
        char *copy = text ? strdup(text) : NULL;
        nc_free_string(1, &text);
        return copy;
    }
    text = type == NC_CHAR ? calloc(length + 1, 1) : NULL;
    if (text && nc_get_att_text(file, variable, name, text) != NC_NOERR) {
        free(text);
        return NULL;
    }
    return text;
}

int netcdf_define(int file, const char *name, int type, int rank, const int *dimensions,
                  const char *const *attributes, int *variable)
{
    int code = nc_def_var(file, name, type, rank, dimensions, variable);
    for (; code == NC_NOERR && *attributes; attributes += 2)
        code = netcdf_put_text(file, *variable, attributes[0], attributes[1]);
    return code;
}

static int define_coordinate(const ugrid_topology *t, const char *name, const char *long_name,
                             int axis, int dimension, int *variable)
{
    static const char *const standard_names[2][2] = {
        {"projection_x_coordinate", "projection_y_coordinate"}, {"longitude", "latitude"}};
    static const char *const units[2][2] = {{"m", "m"}, {"degrees_east", "degrees_north"}};
    const char *attributes[] = {
        "standard_name", standard_names[t->geographic][axis], "long_name", long_name,
        "units",         units[t->geographic][axis],          NULL};
    return netcdf_define(t->file, name, NC_DOUBLE, 1, &dimension, attributes, variable);
}

static int define_connectivity(ugrid_topology *t)
{
    /* clang-format off */
    static const char *const topology[] = {
        "cf_role", "mesh_topology",
        "long_name", "Topology of the triangle mesh",
        "node_coordinates", "mesh_node_x mesh_node_y",
        "face_coordinates", "mesh_face_x mesh_face_y",
        "face_node_connectivity", "mesh_face_nodes",
        "face_dimension", "face", NULL};
    static const char *const face_nodes[] = {
        "cf_role", "face_node_connectivity",
        "long_name", "Nodes of each triangle, anticlockwise", NULL};
    /* clang-format on */
    int shape[2] = {t->face_dimension};
    int code = nc_def_dim(t->file, "corner", 3, &shape[1]);
    if (code == NC_NOERR)
        code = netcdf_define(t->file, "mesh", NC_INT, 0, NULL, topology, &t->mesh);
    if (code == NC_NOERR)
        code = nc_put_att_int(t->file, t->mesh, "topology_dimension", NC_INT, 1, &(int){2});
    if (code == NC_NOERR)
        code =
            netcdf_define(t->file, "mesh_face_nodes", NC_INT, 2, shape, face_nodes, &t->face_nodes);
    if (code == NC_NOERR)
        code = nc_put_att_int(t->file, t->face_nodes, "start_index", NC_INT, 1, &(int){0});
    return code;
}

int ugrid_define(int file, const mesh *m, ugrid_topology *out)
{
    *out = (ugrid_topology){.file = file, .geographic = m->coordinates == MESH_GEOGRAPHIC};
    int node = 0, *face = &out->face_dimension;
    int code = netcdf_put_text(file, NC_GLOBAL, "Conventions", "CF-1.8 UGRID-1.0");
    if (code == NC_NOERR)
        code = nc_def_dim(file, "node", (size_t)m->node_count, &node);
    if (code == NC_NOERR)
        code = nc_def_dim(file, "face", (size_t)m->cell_count, face);
    if (code == NC_NOERR)
        code = define_connectivity(out);
    if (code == NC_NOERR)
        code = define_coordinate(out, "mesh_node_x", "Node, east", 0, node, &out->node_x);
    if (code == NC_NOERR)
        code = define_coordinate(out, "mesh_node_y", "Node, north", 1, node, &out->node_y);
    if (code == NC_NOERR)
        code = define_coordinate(out, "mesh_face_x", "Centroid, east", 0, *face, &out->face_x);
    if (code == NC_NOERR)
        code = define_coordinate(out, "mesh_face_y", "Centroid, north", 1, *face, &out->face_y);
    return code;
}

int ugrid_define_field(const ugrid_topology *topology, const char *name, const char *long_name,
                       const char *units, int leading_dimension, int *variable)
{
    const char *attributes[] = {
        "long_name", long_name,  "units", units,         "mesh",
        "mesh",      "location", "face",  "coordinates", "mesh_face_x mesh_face_y",
        NULL};
    int shape[] = {leading_dimension, topology->face_dimension};
    int rank = leading_dimension < 0 ? 1 : 2;
    int code =
        netcdf_define(topology->file, name, NC_FLOAT, rank, shape + 2 - rank, attributes, variable);
    if (code == NC_NOERR)
        code =
            nc_put_att_float(topology->file, *variable, "_FillValue", NC_FLOAT, 1, &(float){NAN});
    return code;
}

static int write_axis(const ugrid_topology *t, const mesh *m, bool north, double *scratch)
{
    for (int32_t n = 0; n < m->node_count; n++)
        scratch[n] = north ? m->nodes[n].y : m->nodes[n].x;
    int code = nc_put_var_double(t->file, north ? t->node_y : t->node_x, scratch);
    for (int32_t c = 0; c < m->cell_count; c++)
        scratch[c] = north ? mesh_centroid(m, c).y : mesh_centroid(m, c).x;
    return code != NC_NOERR ? code
                            : nc_put_var_double(t->file, north ? t->face_y : t->face_x, scratch);
}

int ugrid_write(const ugrid_topology *topology, const mesh *m)
{
    int32_t most = m->node_count > m->cell_count ? m->node_count : m->cell_count;
    double *scratch = malloc((size_t)most * sizeof *scratch);
    int code = scratch ? write_axis(topology, m, false, scratch) : NC_ENOMEM;
    if (code == NC_NOERR)
        code = write_axis(topology, m, true, scratch);
    if (code == NC_NOERR)
        code = nc_put_var_int(topology->file, topology->face_nodes, *m->cell_nodes);
    if (code == NC_NOERR)
        code = nc_put_var_int(topology->file, topology->mesh, &(int){0});
    free(scratch);
    return code;
}

size_t netcdf_find(int file, const char *name, int *variable)
{
    int rank, dimensions[2];
    if (nc_inq_varid(file, name, variable) != NC_NOERR ||
        nc_inq_varndims(file, *variable, &rank) != NC_NOERR || rank < 1 || rank > 2 ||
        nc_inq_vardimid(file, *variable, dimensions) != NC_NOERR)
        return 0;
    size_t count = 1, length;
    for (int k = 0; k < rank; k++) {
        if (nc_inq_dimlen(file, dimensions[k], &length) != NC_NOERR || length > INT32_MAX)
            return 0;
        count *= length;
    }
    return count;
}

static int read_nodes(const ugrid_topology *t, size_t count, mesh_point *nodes)
{
    double *axis = malloc(count * sizeof *axis);
    int code = axis ? nc_get_var_double(t->file, t->node_x, axis) : NC_ENOMEM;
    for (size_t n = 0; code == NC_NOERR && n < count; n++)
        nodes[n].x = axis[n];
    if (code == NC_NOERR)
        code = nc_get_var_double(t->file, t->node_y, axis);
    for (size_t n = 0; code == NC_NOERR && n < count; n++)
        nodes[n].y = axis[n];
    free(axis);
    return code;
}

tsu_status ugrid_read(int file, mesh **out, tsu_error *err)
{
    *out = NULL;
    ugrid_topology t = {.file = file};
    size_t node_count = netcdf_find(file, "mesh_node_x", &t.node_x);
    size_t corners = netcdf_find(file, "mesh_face_nodes", &t.face_nodes);
    if (node_count == 0 || node_count != netcdf_find(file, "mesh_node_y", &t.node_y) ||
        corners == 0 || corners % 3 || node_count > INT32_MAX || corners > INT32_MAX)
        return tsu_fail(err, TSU_UNREADABLE, "its nodes or triangles are missing");
    char *units = netcdf_get_text(file, t.node_x, "units");
    mesh_coordinates coordinates =
        units && strcmp(units, "m") == 0 ? MESH_CARTESIAN : MESH_GEOGRAPHIC;
    free(units);

    mesh_point *nodes = malloc(node_count * sizeof *nodes);
    int32_t *cell_nodes = malloc(corners * sizeof *cell_nodes);
    int code = nodes && cell_nodes ? read_nodes(&t, node_count, nodes) : NC_ENOMEM;
    if (code == NC_NOERR)
        code = nc_get_var_int(file, t.face_nodes, cell_nodes);
    tsu_status status;
    if (code == NC_NOERR)
        status = mesh_create(coordinates, nodes, (int32_t)node_count,
                             (const int32_t(*)[3])cell_nodes, (int32_t)(corners / 3), out, err);
    else
        status = tsu_fail(err, code == NC_ENOMEM ? TSU_NO_MEMORY : TSU_UNREADABLE,
                          "its triangles cannot be read (%s)", netcdf_explain(code));
    free(nodes);
    free(cell_nodes);
    return status;
}

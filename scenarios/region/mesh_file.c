/* The mesh file: classic NetCDF by the UGRID conventions. docs/regions.md lists its contents. */
#include <netcdf.h>
#include <netcdf_mem.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/region/content.h"
#include "solver/mesh/ugrid.h"

/* Format 2 adds has_water, the areas and the amplification of points. */
enum { MESH_FORMAT = 2 };
static const char FORMAT_ATTRIBUTE[] = "tsunamid_mesh_format";
static const char SETTINGS_ATTRIBUTE[] = "tsunamid_region";
static const char CHECKSUM_ATTRIBUTE[] = "tsunamid_checksum";

typedef struct {
    ugrid_topology topology;
    int bed, spacing, water, boundary;
} mesh_variables;

static int define_attributes(int file, const region *r, const char *settings)
{
    char checksum[sizeof r->checksum];
    region_checksum(r, settings, checksum);
    const char *const texts[][2] = {{"title", r->name},
                                    {"source", "tsunamictl " TSUNAMID_VERSION},
                                    {CHECKSUM_ATTRIBUTE, checksum},
                                    {SETTINGS_ATTRIBUTE, settings}};
    int code = nc_put_att_int(file, NC_GLOBAL, FORMAT_ATTRIBUTE, NC_INT, 1, &(int){MESH_FORMAT});
    for (size_t k = 0; code == NC_NOERR && k < sizeof texts / sizeof *texts; k++)
        code = netcdf_put_text(file, NC_GLOBAL, texts[k][0], texts[k][1]);
    return code;
}

static int define_variables(int file, const mesh *m, mesh_variables *v)
{
    static const char *const boundary[] = {
        "long_name", "Boundary of the edge from each corner to the next, or -1", NULL};
    static const char *const water[] = {"long_name",
                                        "1 if the elevation data has any water in the cell", NULL};
    int shape[2];
    int code = ugrid_define(file, m, &v->topology);
    if (code == NC_NOERR)
        code = ugrid_define_field(&v->topology, "bed", "Mean elevation, positive up", "m", -1,
                                  &v->bed);
    if (code == NC_NOERR)
        code = ugrid_define_field(&v->topology, "data_spacing", "Spacing of the elevation data",
                                  "m", -1, &v->spacing);
    if (code == NC_NOERR)
        code = nc_inq_vardimid(file, v->topology.face_nodes, shape);
    if (code == NC_NOERR)
        code = netcdf_define(file, "has_water", NC_BYTE, 1, shape, water, &v->water);
    if (code == NC_NOERR)
        code = netcdf_define(file, "boundary", NC_BYTE, 2, shape, boundary, &v->boundary);
    return code;
}

static int write_variables(int file, const region *r, const mesh_variables *v)
{
    const mesh *m = r->mesh;
    signed char *boundary = malloc(3 * (size_t)m->cell_count);
    if (!boundary)
        return NC_ENOMEM;
    for (int32_t e = 0; e < 3 * m->cell_count; e++)
        boundary[e] = (signed char)mesh_edge_boundary(m, e / 3, e % 3);
    int code = ugrid_write(&v->topology, m);
    if (code == NC_NOERR)
        code = nc_put_var_float(file, v->bed, m->bed_m);
    if (code == NC_NOERR)
        code = nc_put_var_float(file, v->spacing, r->data_spacing_m);
    if (code == NC_NOERR)
        code = nc_put_var_uchar(file, v->water, r->has_water);
    if (code == NC_NOERR)
        code = nc_put_var_schar(file, v->boundary, boundary);
    free(boundary);
    return code;
}

static int encode(const region *r, const char *settings, NC_memio *out)
{
    int file, code = nc_create_mem("mesh", NC_64BIT_OFFSET, 0, &file);
    if (code != NC_NOERR)
        return code;
    mesh_variables v;
    code = define_attributes(file, r, settings);
    if (code == NC_NOERR)
        code = define_variables(file, r->mesh, &v);
    if (code == NC_NOERR)
        code = nc_enddef(file);
    if (code == NC_NOERR)
        code = write_variables(file, r, &v);
    int closed = nc_close_memio(file, out);
    return code != NC_NOERR ? code : closed;
}

tsu_status region_save(const region *r, const char *path, tsu_error *err)
{
    char *settings = region_settings_text(r);
    if (!settings)
        return tsu_no_memory(err);
    NC_memio bytes = {0};
    netcdf_lock();
    int code = encode(r, settings, &bytes);
    netcdf_unlock();
    tsu_status status = code == NC_NOERR
                            ? file_replace(path, bytes.memory, bytes.size, err)
                            : tsu_fail(err, TSU_IO, "cannot write %s: %s", path, nc_strerror(code));
    free(bytes.memory);
    free(settings);
    return status;
}

static bool read_cell_values(int file, const char *name, const mesh *m, float *out)
{
    int variable;
    return netcdf_find(file, name, &variable) == (size_t)m->cell_count &&
           nc_get_var_float(file, variable, out) == NC_NOERR;
}

static tsu_status read_cells(int file, region *r, tsu_error *err)
{
    mesh *m = r->mesh;
    size_t edges = 3 * (size_t)m->cell_count;
    signed char *boundary = malloc(edges);
    r->data_spacing_m = malloc((size_t)m->cell_count * sizeof *r->data_spacing_m);
    if (!boundary || !r->data_spacing_m) {
        free(boundary);
        return tsu_no_memory(err);
    }
    int variable;
    bool sound = read_cell_values(file, "bed", m, m->bed_m) &&
                 read_cell_values(file, "data_spacing", m, r->data_spacing_m) &&
                 netcdf_find(file, "boundary", &variable) == edges &&
                 nc_get_var_schar(file, variable, boundary) == NC_NOERR;
    for (size_t e = 0; sound && e < edges; e++) {
        int32_t *across = &m->across[e / 3][e % 3];
        sound = (*across < 0) == (boundary[e] >= 0) && boundary[e] < m->boundary_count;
        if (*across < 0)
            *across = -1 - boundary[e];
    }
    free(boundary);
    return sound ? TSU_OK : tsu_fail(err, TSU_UNREADABLE, "its cells' values cannot be read");
}

static tsu_status read_water(int file, region *r, tsu_error *err)
{
    size_t cells = (size_t)r->mesh->cell_count;
    if (!(r->has_water = malloc(cells)))
        return tsu_no_memory(err);
    int variable;
    if (netcdf_find(file, "has_water", &variable) != cells ||
        nc_get_var_uchar(file, variable, r->has_water) != NC_NOERR)
        return tsu_fail(err, TSU_UNREADABLE, "has_water cannot be read");
    return TSU_OK;
}

static tsu_status read_content(int file, int format, region *r, tsu_error *err)
{
    char *settings = netcdf_get_text(file, NC_GLOBAL, SETTINGS_ATTRIBUTE);
    char *checksum = netcdf_get_text(file, NC_GLOBAL, CHECKSUM_ATTRIBUTE);
    tsu_status status = settings && checksum
                            ? ugrid_read(file, &r->mesh, err)
                            : tsu_fail(err, TSU_UNREADABLE, "its settings are missing");
    if (status == TSU_OK)
        status = region_parse_settings(settings, r, err);
    if (status == TSU_OK)
        status = read_cells(file, r, err);
    if (status == TSU_OK && format >= 2)
        status = read_water(file, r, err);
    if (status == TSU_OK) {
        region_checksum(r, settings, r->checksum);
        if (strcmp(checksum, r->checksum) != 0)
            status = tsu_fail(err, TSU_UNREADABLE, "its content does not match its checksum");
    }
    free(settings);
    free(checksum);
    return status;
}

static tsu_status damaged(const char *sign, tsu_error *err)
{
    return tsu_fail(err, TSU_UNREADABLE,
                    "the mesh is damaged or cut short; copy it again, or rebuild it with "
                    "tsunamictl mesh (%s)",
                    sign);
}

static tsu_status read_mesh(int file, region *r, tsu_error *err)
{
    size_t length;
    int format;
    if (nc_inq_attlen(file, NC_GLOBAL, FORMAT_ATTRIBUTE, &length) != NC_NOERR || length != 1 ||
        nc_get_att_int(file, NC_GLOBAL, FORMAT_ATTRIBUTE, &format) != NC_NOERR)
        return tsu_fail(err, TSU_UNREADABLE,
                        "this NetCDF file is not a mesh; make one with tsunamictl mesh");
    if (format > MESH_FORMAT)
        return tsu_fail(err, TSU_UNREADABLE,
                        "the mesh has format %d, newer than the format %d of this release; upgrade "
                        "tsunamid, or rebuild the mesh with this release's tsunamictl mesh",
                        format, MESH_FORMAT);
    tsu_error sign;
    tsu_status status = read_content(file, format, r, &sign);
    return status == TSU_OK          ? TSU_OK
           : status == TSU_NO_MEMORY ? tsu_no_memory(err)
                                     : damaged(sign.message, err);
}

static tsu_status decode(const void *data, size_t size, region *r, tsu_error *err)
{
    if (!netcdf_recognise(data, size))
        return tsu_fail(err, TSU_UNREADABLE,
                        "this is not a mesh file; make one with tsunamictl mesh REGION -o MESH.nc");
    netcdf_lock();
    int file, code = netcdf_open(data, size, &file);
    tsu_status status =
        code == NC_NOERR ? read_mesh(file, r, err) : damaged(netcdf_explain(code), err);
    if (code == NC_NOERR)
        nc_close(file);
    netcdf_unlock();
    return status;
}

/* Takes over r, which decoding left with this status. */
static tsu_status finish(region *r, tsu_status status, region **out, tsu_error *err)
{
    if (status == TSU_OK)
        status = region_prepare(r, err);
    if (status != TSU_OK)
        region_destroy(r);
    *out = status == TSU_OK ? r : NULL;
    return status;
}

tsu_status region_load_bytes(const void *data, size_t size, region **out, tsu_error *err)
{
    region *r = calloc(1, sizeof *r);
    return finish(r, r ? decode(data, size, r, err) : tsu_no_memory(err), out, err);
}

tsu_status region_load(const char *path, region **out, tsu_error *err)
{
    *out = NULL;
    file_bytes bytes;
    tsu_status status = file_read(path, &bytes, err);
    if (status == TSU_NOT_FOUND)
        tsu_error_set(
            err, "%s: no such file; check the path, or make the mesh with tsunamictl mesh", path);
    if (status != TSU_OK)
        return status;
    region *r = calloc(1, sizeof *r);
    status = r ? decode(bytes.data, bytes.size, r, err) : tsu_no_memory(err);
    free(bytes.data); /* before the layout adds to the peak of memory */
    status = finish(r, status, out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    return status;
}

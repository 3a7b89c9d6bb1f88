/* A mesh inside a NetCDF file, by the UGRID 1.0 and CF conventions. */
#ifndef SOLVER_MESH_UGRID_H
#define SOLVER_MESH_UGRID_H

#include <stddef.h>

#include "solver/mesh/mesh.h"

/* NetCDF-C is not thread-safe. Every user in the process holds this lock from opening a file to
 * closing it, and while calling the functions below. */
void netcdf_lock(void);
void netcdf_unlock(void);

/* Whether bytes start as a NetCDF file does. Needs no lock. */
bool netcdf_recognise(const void *data, size_t size);

/* These return NetCDF's codes: NC_NOERR, or one for netcdf_explain. */
const char *netcdf_explain(int code);

/* Opens bytes, which must outlive the handle. Unlike nc_open, this never takes a name for a URL,
 * and never reads zeros in place of a file's missing end. */
int netcdf_open(const void *data, size_t size, int *file);

int netcdf_put_text(int file, int variable, const char *name, const char *text);

/* Defines a variable with text attributes: name, value, name, value and so on, then NULL. */
int netcdf_define(int file, const char *name, int type, int rank, const int *dimensions,
                  const char *const *attributes, int *variable);

/* How many values a variable of one or two dimensions has; 0 if there is none of that name. */
size_t netcdf_find(int file, const char *name, int *variable);

/* A text attribute, which the caller frees, or NULL. */
char *netcdf_get_text(int file, int variable, const char *name);

typedef struct {
    int file;
    int face_dimension;
    int mesh, node_x, node_y, face_x, face_y, face_nodes;
    bool geographic;
} ugrid_topology;

/* In define mode: adds Conventions, the topology "mesh" and its coordinates. */
int ugrid_define(int file, const mesh *m, ugrid_topology *out);

/* In define mode: adds a float on the faces whose fill value is NaN. leading_dimension, such as
 * time, is -1 for none. */
int ugrid_define_field(const ugrid_topology *topology, const char *name, const char *long_name,
                       const char *units, int leading_dimension, int *variable);

/* In data mode: writes what ugrid_define added. */
int ugrid_write(const ugrid_topology *topology, const mesh *m);

/* Reads what ugrid_write wrote, with a flat bed. Caller owns *out. */
tsu_status ugrid_read(int file, mesh **out, tsu_error *err);

#endif

/* Mesh files, kept by their checksum. */
#ifndef DB_MESHES_H
#define DB_MESHES_H

#include "db/db.h"
#include "scenarios/text/file.h"

/* Stores a file unless it is there already. This takes many short transactions of its own, so that
 * a large mesh holds up no submission; an attempt that was cut short is taken up again. */
tsu_status db_mesh_keep(db *d, const char *checksum, const file_bytes *file, tsu_error *err);

/* TSU_NOT_FOUND if it is not there. */
tsu_status db_mesh_read(db *d, const char *checksum, file_bytes *out, tsu_error *err);

#endif

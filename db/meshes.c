#include "db/meshes.h"

#include <stdlib.h>
#include <string.h>

#include "db/sql.h"

enum { PIECE_SIZE = 4 << 20 };

tsu_status db_mesh_keep(db *d, const char *checksum, const file_bytes *file, tsu_error *err)
{
    tsu_status status = TSU_OK;
    for (size_t at = 0; status == TSU_OK && at < file->size; at += PIECE_SIZE) {
        size_t size = file->size - at < PIECE_SIZE ? file->size - at : PIECE_SIZE;
        status = db_begin(d, DB_WRITE_RELAXED, err);
        if (status == TSU_OK)
            status =
                sql_run(d, err, "INSERT OR IGNORE INTO mesh_pieces VALUES (?, ?, ?)",
                        sql_text(checksum), sql_int((int64_t)at), sql_blob(file->data + at, size));
        status = db_end(d, status, err);
    }
    return status;
}

tsu_status db_mesh_read(db *d, const char *checksum, file_bytes *out, tsu_error *err)
{
    *out = (file_bytes){0};
    sql_query q = sql_start(d, "SELECT bytes FROM mesh_pieces WHERE checksum = ? ORDER BY position",
                            sql_text(checksum));
    while (sql_row(&q)) {
        size_t size;
        const void *piece = sql_get_blob(&q, 0, &size);
        char *data = realloc(out->data, out->size + size + 1);
        if (!data) {
            sql_lack_memory(&q);
            break;
        }
        memcpy(data + out->size, piece, size);
        out->data = data;
        out->size += size;
        data[out->size] = '\0';
    }
    tsu_status status = sql_end(&q, err);
    if (status == TSU_OK && !out->data)
        return tsu_fail(err, TSU_NOT_FOUND, "the mesh %.12s is no longer in the store", checksum);
    if (status != TSU_OK) {
        free(out->data);
        *out = (file_bytes){0};
    }
    return status;
}

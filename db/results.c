/* The memory of results that have been read, and the per-cell fields. */
#include "db/results.h"

#include <lz4.h>
#include <stdlib.h>
#include <string.h>

#include "db/sql.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the store's blobs are little-endian");

static const char *const FIELD_NAMES[FORECAST_FIELD_COUNT] = {
    [FORECAST_ARRIVAL_S] = "arrival_s",         [FORECAST_MAX_HEIGHT_M] = "max_height_m",
    [FORECAST_MAX_DEPTH_M] = "max_depth_m",     [FORECAST_MAX_SPEED_M_S] = "max_speed_m_s",
    [FORECAST_FLOOD_DEPTH_M] = "flood_depth_m", [FORECAST_UPLIFT_M] = "uplift_m",
    [FORECAST_TRAVEL_TIME_S] = "travel_time_s",
};

struct db_block {
    struct db_block *next;
    max_align_t data[];
};

void db_results_clear(db_results *results)
{
    while (results->blocks) {
        struct db_block *block = results->blocks;
        results->blocks = block->next;
        free(block);
    }
    *results = (db_results){0};
}

void *db_results_allocate(db_results *results, size_t count, size_t size)
{
    if (size && count > (SIZE_MAX - sizeof(struct db_block)) / size)
        return NULL;
    struct db_block *block = calloc(1, sizeof *block + count * size);
    if (!block)
        return NULL;
    block->next = results->blocks;
    results->blocks = block;
    return block->data;
}

void *db_results_keep(db_results *results, const void *data, size_t size)
{
    void *copy = db_results_allocate(results, size + 1, 1);
    return copy && size ? memcpy(copy, data, size) : copy;
}

tsu_status db_field_pack(const float *values, int32_t cells, db_packed_field *out, tsu_error *err)
{
    *out = (db_packed_field){0};
    if ((size_t)cells > LZ4_MAX_INPUT_SIZE / sizeof *values)
        return tsu_fail(err, TSU_TOO_LARGE, "a field of %d cells is too large to store", cells);
    int size = cells * (int)sizeof *values, room = LZ4_compressBound(size);
    out->bytes = malloc((size_t)room);
    if (!out->bytes)
        return tsu_no_memory(err);
    out->size = (size_t)LZ4_compress_fast((const char *)values, out->bytes, size, room, 8);
    return TSU_OK;
}

tsu_status db_field_write(db *d, int64_t run, forecast_field field, const db_packed_field *packed,
                          tsu_error *err)
{
    return sql_run(d, err, "REPLACE INTO fields VALUES (?, ?, ?)", sql_int(run),
                   sql_text(FIELD_NAMES[field]), sql_blob(packed->bytes, packed->size));
}

tsu_status db_field_read(db *d, int64_t run, forecast_field field, int32_t cells, db_results *into,
                         tsu_error *err)
{
    float *values = db_results_allocate(into, (size_t)cells, sizeof *values);
    if (!values)
        return tsu_no_memory(err);
    sql_query q = sql_start(d, "SELECT packed FROM fields WHERE run = ? AND name = ?", sql_int(run),
                            sql_text(FIELD_NAMES[field]));
    if (sql_row(&q)) {
        size_t packed_size;
        const char *packed = sql_get_blob(&q, 0, &packed_size);
        int size = cells * (int)sizeof *values;
        if (LZ4_decompress_safe(packed, (char *)values, (int)packed_size, size) == size)
            into->fields[field] = values;
        else
            sql_find_damage(&q);
    }
    tsu_status status = sql_end(&q, err);
    if (status == TSU_OK && !into->fields[field])
        return tsu_fail(err, TSU_NOT_FOUND, "the run has no field %s", FIELD_NAMES[field]);
    return status;
}

#include "api/desk/catalog.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/digest.h"
#include "db/meshes.h"

struct catalog_entry {
    catalog *catalog;
    catalog_entry *next;
    int references;
    char checksum[DB_CHECKSUM_SIZE];
    region *region;
};

struct catalog {
    pthread_mutex_t loading; /* held throughout a load, so that no mesh is loaded twice */
    catalog_entry *recalled; /* the last to come from the store, held for the next request */

    pthread_mutex_t lock; /* guards the list and the references */
    catalog_entry *entries;
};

tsu_status catalog_create(catalog **out, tsu_error *err)
{
    *out = malloc(sizeof **out);
    if (!*out)
        return tsu_no_memory(err);
    **out = (catalog){.loading = PTHREAD_MUTEX_INITIALIZER, .lock = PTHREAD_MUTEX_INITIALIZER};
    return TSU_OK;
}

void catalog_destroy(catalog *c)
{
    if (c)
        catalog_release(c->recalled);
    free(c);
}

/* A new reference to a mesh that is in memory, or NULL. */
static catalog_entry *hold(catalog *c, const char *checksum)
{
    pthread_mutex_lock(&c->lock);
    catalog_entry *entry = c->entries;
    while (entry && strcmp(entry->checksum, checksum))
        entry = entry->next;
    if (entry)
        entry->references++;
    pthread_mutex_unlock(&c->lock);
    return entry;
}

void catalog_release(catalog_entry *entry)
{
    if (!entry)
        return;
    catalog *c = entry->catalog;
    pthread_mutex_lock(&c->lock);
    bool last = --entry->references == 0;
    if (last) {
        catalog_entry **link = &c->entries;
        while (*link != entry)
            link = &(*link)->next;
        *link = entry->next;
    }
    pthread_mutex_unlock(&c->lock);
    if (last) {
        region_destroy(entry->region);
        free(entry);
    }
}

bool catalog_has(catalog *c, const char *checksum)
{
    catalog_entry *entry = hold(c, checksum);
    bool found = entry;
    catalog_release(entry);
    return found;
}

static tsu_status add(catalog *c, const file_bytes *file, const digest *checksum,
                      catalog_entry **out, tsu_error *err)
{
    catalog_entry *entry = malloc(sizeof *entry);
    if (!entry)
        return tsu_no_memory(err);
    *entry = (catalog_entry){.catalog = c, .references = 1};
    memcpy(entry->checksum, checksum->hex, sizeof entry->checksum);
    tsu_status status = region_load_bytes(file->data, file->size, &entry->region, err);
    if (status == TSU_OK) /* now, so that no earthquake waits for it */
        status = solver_layout_measure(entry->region->layout, err);
    if (status == TSU_OK && entry->region->mesh->coordinates != MESH_GEOGRAPHIC)
        status = tsu_fail(err, TSU_INVALID,
                          "this mesh is Cartesian, and earthquakes come in latitude and longitude; "
                          "use it with 'tsunamictl run'");
    if (status != TSU_OK) {
        region_destroy(entry->region);
        free(entry);
        return status;
    }
    pthread_mutex_lock(&c->lock);
    entry->next = c->entries;
    c->entries = *out = entry;
    pthread_mutex_unlock(&c->lock);
    return TSU_OK;
}

tsu_status catalog_load(catalog *c, db *d, const char *path, catalog_entry **out, tsu_error *err)
{
    *out = NULL;
    file_bytes file;
    tsu_status status = file_read(path, &file, err);
    if (status != TSU_OK)
        return status;
    digest checksum = digest_of(file.data, file.size);
    pthread_mutex_lock(&c->loading);
    if (!(*out = hold(c, checksum.hex)))
        status = add(c, &file, &checksum, out, err);
    pthread_mutex_unlock(&c->loading);
    if (status == TSU_OK && d)
        status = db_mesh_keep(d, checksum.hex, &file, err);
    free(file.data);
    if (status != TSU_OK) {
        tsu_error_prefix(err, "%s", path);
        catalog_release(*out);
        *out = NULL;
    }
    return status;
}

static tsu_status recall(catalog *c, db *d, const char *checksum, catalog_entry **out,
                         tsu_error *err)
{
    file_bytes file;
    tsu_status status = db_mesh_read(d, checksum, &file, err);
    if (status != TSU_OK)
        return status;
    digest found = digest_of(file.data, file.size);
    if (strcmp(found.hex, checksum))
        status =
            tsu_fail(err, TSU_IO, "the stored mesh %.12s is damaged; restore a backup", checksum);
    else
        status = add(c, &file, &found, out, err);
    free(file.data);
    if (status == TSU_OK) {
        catalog_release(c->recalled);
        c->recalled = hold(c, checksum);
    }
    return status;
}

tsu_status catalog_find(catalog *c, db *d, const char *checksum, catalog_entry **out,
                        tsu_error *err)
{
    if ((*out = hold(c, checksum)))
        return TSU_OK;
    pthread_mutex_lock(&c->loading);
    *out = hold(c, checksum);
    tsu_status status = *out ? TSU_OK : recall(c, d, checksum, out, err);
    pthread_mutex_unlock(&c->loading);
    return status;
}

const region *catalog_region(const catalog_entry *entry)
{
    return entry->region;
}

const char *catalog_checksum(const catalog_entry *entry)
{
    return entry->checksum;
}

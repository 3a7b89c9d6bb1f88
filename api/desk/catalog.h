/* The meshes in memory, each held once and known by its file's checksum. Every mesh that is served
 * is also kept in the store, from where an old run's mesh comes back when it is needed. Any thread
 * may call. */
#ifndef API_DESK_CATALOG_H
#define API_DESK_CATALOG_H

#include "db/runs.h"
#include "scenarios/region/region.h"

typedef struct catalog catalog;
typedef struct catalog_entry catalog_entry;

tsu_status catalog_create(catalog **out, tsu_error *err);
void catalog_destroy(catalog *c); /* accepts NULL; every entry must have been released */

/* Loads a mesh file and, unless d is NULL, stores it in transactions of its own. */
tsu_status catalog_load(catalog *c, db *d, const char *path, catalog_entry **out, tsu_error *err);

/* The mesh with this checksum, from memory or else from the store. */
tsu_status catalog_find(catalog *c, db *d, const char *checksum, catalog_entry **out,
                        tsu_error *err);
/* Whether it is in memory. */
bool catalog_has(catalog *c, const char *checksum);

void catalog_release(catalog_entry *entry); /* accepts NULL */

const region *catalog_region(const catalog_entry *entry);
const char *catalog_checksum(const catalog_entry *entry);

#endif

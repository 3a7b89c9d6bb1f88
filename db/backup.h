/* Copies of the whole store, meshes included, each in one file. */
#ifndef DB_BACKUP_H
#define DB_BACKUP_H

#include "solver/status.h"

/* Copies the store in a state folder as it stands at one moment, whether or not a daemon is using
 * it. The copy is checked, and only then takes the place of any earlier file. */
tsu_status db_backup(const char *folder, const char *path, tsu_error *err);

/* Makes a backup the store of a state folder. Refuses a folder that has a store already. */
tsu_status db_restore(const char *path, const char *folder, tsu_error *err);

#endif

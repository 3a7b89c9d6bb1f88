/* Brings a large file to the disk, taking up where an earlier try stopped. */
#ifndef DAEMON_CTL_DOWNLOAD_H
#define DAEMON_CTL_DOWNLOAD_H

#include "solver/status.h"

/* What has come so far is kept in PATH.part. Only a whole file that passes `check` becomes PATH. */
tsu_status download_file(const char *url, const char *path,
                         tsu_status (*check)(const char *path, tsu_error *err), tsu_error *err);

#endif

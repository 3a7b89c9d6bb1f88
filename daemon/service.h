/* The daemon as a whole: starts its parts, serves until told to stop, and stops them in order. */
#ifndef DAEMON_SERVICE_H
#define DAEMON_SERVICE_H

#include "daemon/config.h"

/* Reloads on SIGHUP, and returns TSU_OK after SIGTERM or SIGINT. */
tsu_status service_run(const config_arguments *arguments, tsu_error *err);

/* Reads the configuration and every mesh as a start would, but leaves the store and the address
 * alone, so a daemon may be running. */
tsu_status service_check(const config_arguments *arguments, tsu_error *err);

#endif

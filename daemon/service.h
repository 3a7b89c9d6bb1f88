/* The daemon as a whole: starts its parts, serves until told to stop, and stops them in order. */
#ifndef DAEMON_SERVICE_H
#define DAEMON_SERVICE_H

#include "daemon/config.h"

/* Returns TSU_OK after SIGTERM or SIGINT. */
tsu_status service_run(const config_arguments *arguments, tsu_error *err);

#endif

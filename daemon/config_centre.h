/* The configuration's [centre]. */
#ifndef DAEMON_CONFIG_CENTRE_H
#define DAEMON_CONFIG_CENTRE_H

#include "daemon/config_keys.h"

tsu_status config_set_centre(config *c, const config_key *given, tsu_error *err);

/* Makes its zone the process's local time, so call it before there are threads. */
tsu_status config_adopt_time_zone(const config *c, tsu_error *err);

#endif

/* Prometheus's text format. */
#ifndef API_COMMON_METRICS_H
#define API_COMMON_METRICS_H

#include <stdio.h>

/* Writes the HELP and TYPE lines of a metric. */
void metric_describe(FILE *out, const char *name, const char *type, const char *help);

/* The same, and the value of a metric that has no labels. */
void metric_write(FILE *out, const char *name, const char *type, const char *help, double value);

#endif

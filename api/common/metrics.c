#include "api/common/metrics.h"

void metric_describe(FILE *out, const char *name, const char *type, const char *help)
{
    fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

void metric_write(FILE *out, const char *name, const char *type, const char *help, double value)
{
    metric_describe(out, name, type, help);
    fprintf(out, "%s %.15g\n", name, value);
}

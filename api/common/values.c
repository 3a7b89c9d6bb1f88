#include "api/common/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/event/iso_time.h"

static json_t *spoiled(json_t *container)
{
    json_decref(container);
    return NULL;
}

json_t *array_with(json_t *array, json_t *item)
{
    return json_array_append_new(array, item) == 0 ? array : spoiled(array);
}

json_t *object_merged(json_t *object, json_t *more)
{
    return json_object_update_new(object, more) == 0 ? object : spoiled(object);
}

json_t *object_from(const member *members)
{
    json_t *object = json_object();
    for (const member *m = members; m->name; m++)
        if (json_object_set_new_nocheck(object, m->name, m->value) != 0)
            object = spoiled(object);
    return object;
}

json_t *measured(double value)
{
    if (!isfinite(value))
        return json_null();
    if (fabs(value) < 1e-30)
        return json_real(0);
    double scale = pow(10, 6 - floor(log10(fabs(value))));
    return json_real(rint(value * scale) / scale);
}

json_t *timestamp(double epoch_s)
{
    return text_or_null(iso_time_format(rint(epoch_s)).text);
}

json_t *text_or_null(const char *text)
{
    if (!text || !*text)
        return json_null();
    json_t *value = json_string(text);
    char *plain = value ? NULL : strdup(text);
    if (plain) {
        for (char *c = plain; *c; c++)
            if (*c & 0x80)
                *c = '?';
        value = json_string(plain);
        free(plain);
    }
    return value;
}

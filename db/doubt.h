/* A doubt is stored by its name. */
#ifndef DB_DOUBT_H
#define DB_DOUBT_H

#include "db/sql.h"
#include "scenarios/forecast/results.h"

static inline forecast_doubt sql_get_doubt(sql_query *q, int column)
{
    const char *names[DOUBT_COUNT];
    for (int doubt = 0; doubt < DOUBT_COUNT; doubt++)
        names[doubt] = forecast_doubt_name(doubt);
    return sql_get_choice(q, column, names, DOUBT_COUNT);
}

#endif

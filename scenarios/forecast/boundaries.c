#include "scenarios/forecast/boundaries.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenarios/text/table.h"

#define TYPES "wall open level" /* in the order of boundary_type */

/* Whether a heading has one of some words in it, as "eta (cm)" has cm. */
static bool mentions(const char *heading, const char *const *words)
{
    for (; *words; words++)
        for (const char *at = heading; (at = strcasestr(at, *words)); at++)
            if ((at == heading || !isalpha((unsigned char)at[-1])) &&
                !isalpha((unsigned char)at[strlen(*words)]))
                return true;
    return false;
}

static tsu_status check_columns(const table *t, tsu_error *err)
{
    static const char *const other_units[] = {"cm",      "mm", "ft",    "feet", "min",
                                              "minutes", "hr", "hours", NULL};
    if (table_columns(t) != 2)
        return tsu_fail(err, TSU_INVALID, "has %d columns; give two: seconds and metres",
                        table_columns(t));
    for (int column = 0; column < 2; column++)
        if (mentions(table_heading(t, column), other_units))
            return tsu_fail(err, TSU_INVALID, "has the heading \"%s\"; give seconds and metres",
                            table_heading(t, column));
    return TSU_OK;
}

/* Times, then levels, in one block from malloc. */
static tsu_status levels_from_table(const table *t, double **out, size_t *rows, tsu_error *err)
{
    tsu_status status = check_columns(t, err);
    if (status != TSU_OK)
        return status;
    *rows = table_rows(t);
    double *values = *out = calloc(2 * *rows + 1, sizeof *values);
    if (!values)
        return tsu_no_memory(err);
    const int time = table_find(t, "time times t seconds") == 1 ? 1 : 0;
    for (size_t row = 0; status == TSU_OK && row < *rows; row++) {
        status = table_number(t, row, time, &values[row], err);
        if (status == TSU_OK)
            status = table_number(t, row, 1 - time, &values[*rows + row], err);
        if (status == TSU_OK && row > 0 && values[row] <= values[row - 1])
            return tsu_fail(err, TSU_INVALID, "line %d: time %g does not follow %g; sort the rows",
                            table_line(t, row), values[row], values[row - 1]);
    }
    return status;
}

static void levels_from_file(const fields *f, const char *naming, double **out, size_t *rows)
{
    const char *file = fields_string(f, "series", PATH_MAX, NULL);
    if (!file)
        return;
    table *t = NULL;
    char *path = file_beside(naming, file);
    *f->status = path ? table_read(path, &t, f->err) : tsu_no_memory(f->err);
    if (*f->status == TSU_OK && (*f->status = levels_from_table(t, out, rows, f->err)) != TSU_OK)
        tsu_error_prefix(f->err, "%s", path);
    if (*f->status != TSU_OK)
        tsu_error_prefix(f->err, "%s.series", f->path);
    table_destroy(t);
    free(path);
}

static void levels_from_array(const fields *f, double **out, size_t *rows)
{
    *rows = fields_count(f, "series", INT_MAX);
    double *values = *out = calloc(2 * *rows + 1, sizeof *values);
    if (!values)
        *f->status = tsu_no_memory(f->err);
    for (size_t row = 0; values && row < *rows; row++) {
        const json_t *pair = json_array_get(fields_get(f, "series"), row);
        const json_t *time = json_array_get(pair, 0), *level = json_array_get(pair, 1);
        values[row] = json_number_value(time);
        values[*rows + row] = json_number_value(level);
        if (json_array_size(pair) != 2 || !json_is_number(time) || !json_is_number(level) ||
            (row > 0 && values[row] <= values[row - 1]))
            fields_refuse(f, "series", "is wrong at item %zu; give [seconds, metres], in order",
                          row);
    }
}

static boundary_condition read_condition(const fields *f, const char *naming, double **levels)
{
    fields_require(f, "type");
    boundary_condition c = {.type = (boundary_type)fields_choice(f, "type", TYPES, 0)};
    if (c.type != BOUNDARY_LEVEL) {
        if (fields_get(f, "series") || fields_get(f, "then"))
            fields_refuse(f, "type", "must be \"level\" to have a series or a then");
        return c;
    }
    fields_require(f, "series");
    c.then = (boundary_type)fields_choice(f, "then", TYPES, BOUNDARY_OPEN);
    if (json_is_array(fields_get(f, "series")))
        levels_from_array(f, levels, &c.rows);
    else
        levels_from_file(f, naming, levels, &c.rows);
    c.time_s = *levels;
    c.level_m = *levels ? *levels + c.rows : NULL;
    return c;
}

/* Marks the boundaries that have edges, and lists their names. */
static tsu_error find_used(const mesh *m, bool used[MESH_MAX_BOUNDARIES])
{
    for (int32_t c = 0; c < m->cell_count; c++)
        for (int k = 0; k < 3; k++)
            if (mesh_edge_boundary(m, c, k) >= 0)
                used[mesh_edge_boundary(m, c, k)] = true;
    tsu_error names = {""};
    for (int b = 0; b < m->boundary_count; b++)
        if (used[b])
            tsu_error_set(&names, "%s%s%s", names.message, *names.message ? ", " : "",
                          m->boundary_names[b]);
    return names;
}

void boundaries_from_json(const fields *f, const char *naming, scenario *s)
{
    fields all = fields_object(f, "boundaries", NULL);
    if (!all.object)
        return;
    const mesh *m = s->region->mesh;
    bool used[MESH_MAX_BOUNDARIES] = {false};
    tsu_error names = find_used(m, used);
    const char *name;
    json_t *value;
    json_object_foreach((json_t *)all.object, name, value)
    {
        int b = mesh_find_boundary(m, name);
        fields one = fields_object(&all, name, "type series then");
        boundary_condition *now = s->setup.solver.boundaries;
        if (b >= 0 && one.object) {
            boundary_condition wanted = read_condition(&one, naming, &s->level_tables[b]);
            used[b] |= wanted.type == now[b].type; /* nothing is lost if it has no edges */
            now[b] = wanted;
            char shore[MESH_NAME_SIZE];
            snprintf(shore, sizeof shore, "%.56s" REGION_SHORE_ENDING, name);
            int twin = json_object_get(all.object, shore) ? -1 : mesh_find_boundary(m, shore);
            if (twin >= 0) {
                now[twin] = wanted;
                used[b] = true;
            }
        }
        if (b < 0 || !used[b])
            fields_refuse(&all, name, "is not a boundary of this mesh; use one of: %s",
                          names.message);
    }
}

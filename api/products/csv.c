#include "api/products/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/values.h"
#include "api/products/page.h"
#include "api/products/results.h"

static bool looks_like_formula(const char *text)
{
    text += strspn(text, " \t\r\n");
    if (!*text || !strchr("=+-@", *text))
        return false;
    bool signed_number = strchr("+-", *text) && !text[1 + strspn(text + 1, "0123456789.")];
    return !signed_number;
}

/* Semicolons and tabs are quoted too, since they part cells in some locales. */
static void put_text(FILE *out, const char *text)
{
    const char *quote = strpbrk(text, ",\"\r\n;\t") ? "\"" : "";
    fprintf(out, "%s%s", quote, looks_like_formula(text) ? "'" : "");
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            fputc('"', out);
        fputc(*c, out);
    }
    fputs(quote, out);
}

void csv_put_value(FILE *out, const json_t *value)
{
    if (json_is_string(value))
        put_text(out, json_string_value(value));
    else if (json_is_number(value))
        fprintf(out, "%.12g", json_number_value(value));
    else if (json_is_boolean(value))
        fputs(json_is_true(value) ? "true" : "false", out);
}

static const char *const POINT_COLUMNS[] = {"id",
                                            "name",
                                            "kind",
                                            "latitude",
                                            "longitude",
                                            "status",
                                            "level",
                                            "level_final",
                                            "doubt",
                                            "arrival_time",
                                            "arrival_s",
                                            "travel_time_s",
                                            "coastal_height_m",
                                            "coastal_height_estimated",
                                            "max_height_m",
                                            "max_height_s",
                                            "first_peak_m",
                                            "first_peak_s",
                                            "max_depth_m",
                                            "max_speed_m_s",
                                            "depth_m",
                                            "moved_m",
                                            "resolved",
                                            "event",
                                            "revision",
                                            "mode",
                                            "region",
                                            "run",
                                            "state",
                                            "first_motion",
                                            "threat_from_s",
                                            "threat_until_s",
                                            "amplification",
                                            "range_low_m",
                                            "range_median_m",
                                            "range_high_m",
                                            "chance_of_threat",
                                            "level_from_outlook",
                                            NULL};

static json_t *range_columns(const report *r, const height_range *range)
{
    if (!range_is_known(range))
        return json_object();
    double chance = range_chance(range, r->levels->bands[1].from_m);
    return object_of({"range_low_m", measured(range->quantile_m[RANGE_LOW])},
                     {"range_median_m", measured(range->quantile_m[RANGE_MEDIAN])},
                     {"range_high_m", measured(range->quantile_m[RANGE_HIGH])},
                     {"chance_of_threat", measured(rint(1e3 * chance) / 1e3)});
}

tsu_status product_points_csv(const report *r, file_bytes *out, tsu_error *err)
{
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    for (const char *const *column = POINT_COLUMNS; *column; column++)
        fprintf(page, "%s%s", *column, column[1] ? "," : "\r\n");

    bool whole = true;
    for (size_t i = 0; i < r->point_count && whole; i++) {
        json_t *row = object_merged(product_point_json(r, &r->points[i]), product_heading_json(r));
        row = object_merged(row, range_columns(r, &r->points[i].range));
        whole = row != NULL;
        for (const char *const *column = POINT_COLUMNS; *column; column++) {
            csv_put_value(page, json_object_get(row, *column));
            fputs(column[1] ? "," : "\r\n", page);
        }
        json_decref(row);
    }
    tsu_status status = page_close(page, out, err);
    if (whole)
        return status;
    free(out->data);
    *out = (file_bytes){0};
    return tsu_no_memory(err);
}

bool product_series_line(const report *r, size_t line, FILE *out)
{
    const point_result *end = r->points + r->point_count, *known = r->points;
    while (line && known < end && known->sample_count < line)
        known++;
    if (line && known == end)
        return false;
    if (line) /* the interval is the same for every point that has a series */
        fprintf(out, "%.10g", (double)(line - 1) * known->interval_s);
    else
        fputs("time_s", out);
    for (const point_result *p = r->points; p < end; p++) {
        fputc(',', out);
        if (line == 0)
            put_text(out, p->point.id);
        else if (line <= p->sample_count && isfinite(p->surface_m[line - 1]))
            fprintf(out, "%.7g", p->surface_m[line - 1]);
    }
    fputs("\r\n", out);
    return true;
}

tsu_status product_series_csv(const report *r, file_bytes *out, tsu_error *err)
{
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    for (size_t line = 0; product_series_line(r, line, page);)
        line++;
    return page_close(page, out, err);
}

tsu_status product_energy_csv(const report *r, file_bytes *out, tsu_error *err)
{
    FILE *page = page_open(out);
    if (!page)
        return tsu_no_memory(err);
    fputs("time_s,volume_m3,kinetic_j,potential_j,wave_energy_j\r\n", page);
    for (size_t i = 0; i < r->energy_count; i++) {
        const forecast_energy *e = &r->energies[i];
        fprintf(page, "%.10g,%.15g,%.10g,%.10g,%.10g\r\n", e->time_s, e->volume_m3, e->kinetic_j,
                e->potential_j, e->wave_energy_j);
    }
    return page_close(page, out, err);
}

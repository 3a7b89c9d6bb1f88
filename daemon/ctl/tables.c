#include "daemon/ctl/tables.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/products/wording.h"

enum { NAME_WIDTH = 26 };

typedef struct {
    char text[32];
} cell;

const char *member_text(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}

double member_number(const json_t *object, const char *name)
{
    const json_t *value = json_object_get(object, name);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

bool run_has_not_ended(const json_t *run)
{
    const char *state = member_text(run, "state");
    return !strcmp(state, "queued") || !strcmp(state, "running");
}

static cell number_cell(const json_t *object, const char *name, int decimals)
{
    cell c = {"-"};
    double value = member_number(object, name);
    if (isfinite(value))
        snprintf(c.text, sizeof c.text, "%.*f", decimals,
                 decimals == 2 ? wording_height_m(value) : value);
    return c;
}

/* Hours and minutes since the origin, never later than the truth. */
static cell time_cell(const json_t *object, const char *name)
{
    cell c = {"-"};
    double minutes = floor(member_number(object, name) / 60);
    if (isfinite(minutes))
        snprintf(c.text, sizeof c.text, "%.0f:%02.0f", floor(minutes / 60), fmod(minutes, 60));
    return c;
}

/* Pads or cuts by characters, not bytes. */
static void print_name(const char *name)
{
    int width = 0;
    fputs("  ", stdout);
    for (; *name; name++) {
        bool continues = (*name & 0xc0) == 0x80;
        if (!continues && width == NAME_WIDTH)
            break;
        width += !continues;
        putchar((unsigned char)*name < ' ' ? ' ' : *name);
    }
    printf("%*s", NAME_WIDTH - width, "");
}

static void print_level(const json_t *place)
{
    bool provisional = !json_is_true(json_object_get(place, "level_final")) &&
                       json_is_number(json_object_get(place, "level_rank"));
    const char *status = member_text(place, "status");
    printf("  %s%s", member_text(place, "level"), provisional ? " or more" : "");
    if (*status && strcmp(status, "ok"))
        printf(" (%s)", status);
    putchar('\n');
}

static void print_points(const json_t *points)
{
    if (!json_array_size(points))
        return;
    putchar('\n');
    print_name("Point");
    printf(" %7s %6s %8s %7s %10s  %s\n", "Arrival", "Crest", "Crest m", "Max m", "At coast m",
           "Level");
    bool any_estimate = false;
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        bool estimate = json_is_true(json_object_get(point, "coastal_height_estimated"));
        any_estimate |= estimate;
        print_name(member_text(point, "name"));
        printf(" %7s %6s %8s %7s %9s%c", time_cell(point, "arrival_s").text,
               time_cell(point, "first_peak_s").text, number_cell(point, "first_peak_m", 2).text,
               number_cell(point, "max_height_m", 2).text,
               number_cell(point, "coastal_height_m", 2).text, estimate ? '*' : ' ');
        print_level(point);
    }
    puts("  The sea's first motion and its first main crest are in hours and minutes after the "
         "origin.");
    if (any_estimate)
        puts("  * estimated from offshore");
}

static void print_zones(const json_t *zones)
{
    if (!json_array_size(zones))
        return;
    putchar('\n');
    print_name("Flooding");
    printf(" %8s %10s %8s %10s\n", "Arrival", "Area km2", "Depth m", "Run-up m");
    for (size_t i = 0; i < json_array_size(zones); i++) {
        const json_t *zone = json_array_get(zones, i);
        print_name(member_text(zone, "name"));
        if (json_is_true(json_object_get(zone, "resolved")))
            printf(" %8s %10s %8s %10s\n", time_cell(zone, "arrival_s").text,
                   number_cell(zone, "flooded_km2", 2).text,
                   number_cell(zone, "max_depth_m", 2).text,
                   number_cell(zone, "max_runup_m", 2).text);
        else
            printf("  not resolved: the coast is known only to %s m\n",
                   number_cell(zone, "resolution_m", 0).text);
    }
}

void print_json(const json_t *value)
{
    json_dumpf(value, stdout, JSON_COMPACT | JSON_REAL_PRECISION(15));
    putchar('\n');
}

void print_event_heading(const json_t *view)
{
    const json_t *assessment = json_object_get(view, "assessment");
    const char *mode = member_text(view, "mode");
    printf("%sEvent %s, revision %s, %s",
           !strcmp(mode, "exercise") ? "EXERCISE. "
           : !strcmp(mode, "test")   ? "TEST. "
                                     : "",
           member_text(view, "id"), number_cell(view, "revision", 0).text,
           member_text(view, "time"));
    if (isfinite(member_number(view, "magnitude")))
        printf(", M %s", number_cell(view, "magnitude", 1).text);
    printf("\n%s: %s\n", member_text(assessment, "status"), member_text(assessment, "reason"));
}

void print_run(const json_t *run, const json_t *points, const json_t *inundation)
{
    printf("\nRun %s on %s: %s", member_text(run, "id"), member_text(run, "region"),
           member_text(run, "state"));
    if (isfinite(member_number(run, "wall_s")))
        printf(", %s of %s h simulated on %s cells in %s s", time_cell(run, "simulated_s").text,
               time_cell(run, "duration_s").text, number_cell(run, "cells", 0).text,
               number_cell(run, "wall_s", 1).text);
    putchar('\n');
    if (*member_text(run, "error"))
        printf("  Error: %s\n", member_text(run, "error"));
    const json_t *assumptions = json_object_get(json_object_get(run, "source"), "assumptions");
    for (size_t i = 0; i < json_array_size(assumptions); i++)
        if (json_is_string(json_array_get(assumptions, i)))
            printf("  - %s\n", json_string_value(json_array_get(assumptions, i)));
    print_points(json_object_get(points, "points"));
    if (json_is_true(json_object_get(run, "complete")))
        print_zones(json_object_get(inundation, "zones"));
}

tsu_status fetch_product(client *c, const json_t *run, const char *name, json_t **out,
                         tsu_error *err)
{
    char path[sizeof(client_escaped) + 32];
    snprintf(path, sizeof path, "/v1/runs/%s/%s", client_escape(member_text(run, "id")).text, name);
    tsu_status status = client_json(c, "GET", path, NULL, 0, out, err);
    return status == TSU_CONFLICT ? TSU_OK : status; /* the run has none, and will say why */
}

tsu_status print_run_from(client *c, const json_t *run, tsu_error *err)
{
    json_t *points = NULL, *inundation = NULL;
    tsu_status status = fetch_product(c, run, "points", &points, err);
    if (status == TSU_OK)
        status = fetch_product(c, run, "inundation", &inundation, err);
    if (status == TSU_OK)
        print_run(run, points, inundation);
    json_decref(points);
    json_decref(inundation);
    return status;
}

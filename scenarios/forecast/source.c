#include "scenarios/forecast/source.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "scenarios/forecast/uplift.h"
#include "scenarios/outlook/members.h"
#include "solver/earth.h"
#include "solver/source/quake.h"

/* A source is in doubt if less than this share of it is on the mesh, or if an open border cuts it
 * where it still has this share of its peak. */
static const double WHOLE_SHARE = 0.9, BORDER_SHARE = 0.25;

/* The sea surface follows its floor only under a slide of more than this many depths. */
static const double SHORT_SLIDE_DEPTHS = 6.0;

static const float MAIN_SHARE = 0.1f;

static tsu_status list_stations(const event_correction *c, prepared_source *s, tsu_error *err)
{
    char *end = s->corrected_by = calloc(c->station_count * EVENT_NAME_SIZE + 1, 1);
    for (size_t k = 0; end && k < c->station_count; k++)
        end += snprintf(end, EVENT_NAME_SIZE + 1, "%s\n", c->stations[k]);
    s->about.corrected_by = s->corrected_by;
    return end ? TSU_OK : tsu_no_memory(err);
}

static tsu_status prepare_quake(const region *r, const forecast_setup *setup, prepared_source *s,
                                tsu_error *err)
{
    const event *e = setup->event;
    mesh_coordinates coordinates = r->mesh->coordinates;
    tsu_status status = setup->rupture ? rupture_copy(setup->rupture, &s->rupture, err)
                                       : rupture_of_event(e, coordinates, &s->rupture, err);
    for (size_t k = 0; k < s->rupture.said.count; k++)
        sentences_add(&s->said, "%s", s->rupture.said.items[k]);
    if (status == TSU_OK)
        status = list_stations(&e->correction, s, err);
    if (status == TSU_OK)
        status =
            rupture_outline(&s->rupture, coordinates, &s->outline, &s->about.outline_count, err);
    if (status != TSU_OK)
        return status;
    s->about.kind = e->fault_count || e->correction.fault_count ? "faults" : "rupture";
    s->about.magnitude = s->rupture.magnitude;
    s->about.faults = s->rupture.faults;
    s->about.fault_count = s->rupture.fault_count;
    s->about.share_on_mesh = rupture_share_on(&s->rupture, r->mesh, r->locator);

    quake_setup quake = {s->rupture.faults, s->rupture.fault_count,
                         rupture_moves_sideways(e, &s->rupture), setup->kajiura_filter,
                         setup->solver.threads};
    quake_report report = {0};
    status = quake_create(r->mesh, r->locator, &quake, &s->motion, &report, err);
    s->finest_peak_m = report.finest_peak_m;
    sentences_add(&s->said,
                  "The ground moves as an elastic half-space (Okada 1985), faded to rest %.0f km "
                  "from the rupture's centre.",
                  report.reach_km);
    if (quake.horizontal)
        sentences_add(&s->said, "Slopes that move sideways lift the sea too (Tanioka-Satake).");
    else
        sentences_add(&s->said, "Only vertical motion lifts the sea; \"horizontal_motion\": true "
                                "adds that of slopes moving sideways.");
    if (quake.kajiura)
        sentences_add(&s->said, "The water column smooths the uplift (Kajiura's filter).");
    return status;
}

static tsu_status prepare_slide(const region *r, const event *e, prepared_source *s, tsu_error *err)
{
    slide mound = *e->slide;
    tsu_status status = slide_complete(r->mesh, r->locator, &mound, err);
    if (status == TSU_OK)
        status = slide_create(r->mesh, &mound, &s->motion, err);
    if (status != TSU_OK)
        return status;
    if (!(s->outline = malloc(4 * sizeof *s->outline)))
        return tsu_no_memory(err);
    slide_track(&mound, r->mesh->coordinates, s->outline);
    s->about.outline_count = 4;
    s->about.kind = "slide";
    s->finest_peak_m = mound.runout_m < 0.5 * mound.length_m
                           ? mound.thickness_m * 2.0 * mound.runout_m / mound.length_m
                           : mound.thickness_m;
    sentences_add(&s->said,
                  "A solid mound of %.3g km3 and %.0f kg/m3 slides %.3g km towards %.0f degrees, "
                  "down a slope of %.1f degrees.",
                  1e-9 * M_PI / 12.0 * mound.length_m * mound.width_m * mound.thickness_m,
                  mound.density_kg_m3, 1e-3 * mound.runout_m, mound.azimuth_deg, mound.slope_deg);
    sentences_add(&s->said,
                  "Against added mass and drag (Grilli and Watts 2005) it reaches %.3g m/s, and it "
                  "comes to rest after %.0f s.",
                  slide_top_speed_m_s(&mound), s->motion->end_s);
    if (fmin(mound.length_m, mound.width_m) <
        -SHORT_SLIDE_DEPTHS * r->mesh->bed_m[mesh_locate(r->locator, mound.at)])
        sentences_add(
            &s->said,
            "The slide is short for its depth, so shallow-water theory overstates its waves.");
    return TSU_OK;
}

static tsu_status prepare_uplift(const region *r, const grid *g, prepared_source *s, tsu_error *err)
{
    uplift_survey found = uplift_examine(g, r->mesh, r->locator);
    if (!(s->outline = malloc(4 * sizeof *s->outline)))
        return tsu_no_memory(err);
    const mesh_bounds box = found.main_box;
    for (int k = 0; k < 4; k++)
        s->outline[k] =
            (mesh_point){k == 0 || k == 3 ? box.west : box.east, k < 2 ? box.south : box.north};
    s->about.outline_count = 4;
    s->about.kind = "uplift";
    s->about.share_on_mesh = found.share_on_mesh;
    s->finest_peak_m = found.sea_peak_m;
    sentences_add(&s->said,
                  "The ground moves by the given grid of %d by %d nodes, in %d frame%s, "
                  "unfiltered; beyond it nothing moves.",
                  g->columns, g->rows, g->frames, g->frames == 1 ? "" : "s");
    return uplift_create(g, r->mesh, &s->motion, err);
}

static bool on_open_border(const mesh *m, const solver_setup *setup, int32_t cell)
{
    for (int k = 0; k < 3; k++) {
        int boundary = mesh_edge_boundary(m, cell, k);
        if (boundary >= 0 && setup->boundaries[boundary].type != BOUNDARY_WALL)
            return true;
    }
    return false;
}

/* Writes the most that each cell moves, at `samples` even times up to end_s. */
static void find_extremes(bed_motion *motion, double end_s, int samples, float *up_m, float *most_m,
                          forecast_source *about)
{
    float highest_m = 0.0f, lowest_m = 0.0f;
    for (int k = 1; k <= samples; k++) {
        motion->displace(motion, end_s * k / samples, up_m);
        for (int32_t i = 0; i < motion->count; i++) {
            most_m[i] = fabsf(up_m[i]) > most_m[i] ? fabsf(up_m[i]) : most_m[i];
            highest_m = up_m[i] > highest_m ? up_m[i] : highest_m;
            lowest_m = up_m[i] < lowest_m ? up_m[i] : lowest_m;
        }
    }
    about->max_uplift_m = highest_m;
    about->max_subsidence_m = 0.0 - lowest_m;
}

/* Finds the main cells, given how far some cells' water is lifted; all cells if `cells` is NULL.
 * Returns the most on an open border. */
static double survey_sea(const mesh *m, const solver_setup *setup, const int32_t *cells,
                         int32_t count, const float *most_m, prepared_source *s)
{
    float peak_m = 0.0f, border_m = 0.0f;
    for (int32_t i = 0; i < count; i++)
        if (most_m[i] > peak_m && m->bed_m[cells ? cells[i] : i] < 0.0f)
            peak_m = most_m[i];
    for (int32_t i = 0; i < count; i++) {
        int32_t cell = cells ? cells[i] : i;
        if (most_m[i] <= MAIN_SHARE * peak_m || m->bed_m[cell] >= 0.0f)
            continue;
        s->main_cells[s->main_count++] = cell;
        if (most_m[i] > border_m && on_open_border(m, setup, cell))
            border_m = most_m[i];
    }
    s->peak_m = peak_m;
    return border_m;
}

static void judge(prepared_source *s, double border_m)
{
    forecast_source *about = &s->about;
    if (s->peak_m < SOURCE_RESOLVED_SHARE * s->finest_peak_m) {
        sentences_add(&s->said,
                      "The source is smaller than the cells over it: they keep %.2g m of a motion "
                      "of %.2g m, so waves near it may be higher than forecast.",
                      s->peak_m, s->finest_peak_m);
        if (s->finest_peak_m > SOURCE_HARMLESS_M)
            about->doubt = DOUBT_SOURCE_UNRESOLVED;
    }
    if (about->share_on_mesh < WHOLE_SHARE) {
        sentences_add(&s->said,
                      "Only %.0f %% of the source lies on this mesh, so heights are lower bounds.",
                      floor(100.0 * about->share_on_mesh));
        about->doubt = DOUBT_SOURCE_OFF_MESH;
    } else if (border_m > BORDER_SHARE * s->peak_m && border_m > SOURCE_HARMLESS_M) {
        sentences_add(&s->said,
                      "The mesh's open border cuts the source where the sea floor moves by %.2g m, "
                      "so heights are lower bounds.",
                      border_m);
        about->doubt = DOUBT_SOURCE_OFF_MESH;
    }
    if (s->main_count == 0)
        sentences_add(&s->said, "The source moves no sea floor on this mesh.");
}

static tsu_status examine(const region *r, const forecast_setup *setup, bed_motion *motion,
                          prepared_source *s, tsu_error *err)
{
    size_t count = (size_t)motion->count + 1;
    float *most_m = calloc(2 * count, sizeof *most_m);
    s->main_cells = malloc(count * sizeof *s->main_cells);
    if (!most_m || !s->main_cells) {
        free(most_m);
        return tsu_no_memory(err);
    }
    /* An earthquake ends at its greatest; other sources may pass on. */
    int samples = s->rupture.faults || motion->end_s == 0.0 ? 1 : 12;
    s->end_s = setup->event ? motion->end_s : fmin(motion->end_s, setup->duration_s);
    find_extremes(motion, s->end_s, samples, most_m + count, most_m, &s->about);
    double border_m = survey_sea(r->mesh, &setup->solver, motion->cells, motion->count, most_m, s);
    if (setup->event)
        judge(s, border_m);
    tsu_status status = setup->event ? source_meet_coast(r, motion, most_m, s, err) : TSU_OK;
    free(most_m);
    return status;
}

/* Without bed motion the wave starts where the surface is raised or a boundary drives it. */
static tsu_status examine_water(const mesh *m, const solver_setup *setup, prepared_source *s,
                                tsu_error *err)
{
    float *most_m = calloc((size_t)m->cell_count, sizeof *most_m);
    s->main_cells = malloc((size_t)m->cell_count * sizeof *s->main_cells);
    if (!most_m || !s->main_cells) {
        free(most_m);
        return tsu_no_memory(err);
    }
    float highest_m[MESH_MAX_BOUNDARIES] = {0};
    for (int b = 0; b < m->boundary_count; b++)
        for (size_t row = 0; row < setup->boundaries[b].rows; row++)
            highest_m[b] = fmaxf(highest_m[b], fabsf((float)setup->boundaries[b].level_m[row]));
    for (int32_t c = 0; c < m->cell_count; c++) {
        if (setup->surface_m && setup->surface_m[c] > m->bed_m[c] - (float)setup->tide_m)
            most_m[c] = fabsf(setup->surface_m[c]);
        for (int k = 0; k < 3; k++)
            if (mesh_edge_boundary(m, c, k) >= 0)
                most_m[c] = fmaxf(most_m[c], highest_m[mesh_edge_boundary(m, c, k)]);
    }
    survey_sea(m, setup, NULL, m->cell_count, most_m, s);
    free(most_m);
    return TSU_OK;
}

static tsu_status prepare_event(const region *r, const forecast_setup *setup, prepared_source *s,
                                tsu_error *err)
{
    const event *e = setup->event;
    if (r->mesh->coordinates == MESH_CARTESIAN && !isnan(e->latitude))
        return tsu_fail(err, TSU_INVALID,
                        "region %s is cartesian, so an event's latitude and longitude are not on "
                        "it; give the scenario a \"source\" with x and y",
                        r->name);
    for (size_t k = 0; k < e->note_count; k++)
        sentences_add(&s->said, "%s", e->notes[k]);
    if (region_is_rough(r))
        sentences_add(&s->said,
                      "The mesh stands on ETOPO5, which is wrong by tens of metres on the "
                      "shelves, so heights and times at the coast are rough.");
    s->about.magnitude = e->magnitude;
    tsu_status status = e->slide    ? prepare_slide(r, e, s, err)
                        : e->uplift ? prepare_uplift(r, e->uplift, s, err)
                                    : prepare_quake(r, setup, s, err);
    if (status == TSU_OK && s->about.share_on_mesh == 0.0)
        return tsu_fail(err, TSU_INVALID,
                        "the source lies outside region %s, so no wave would start on it; check "
                        "its position, or use a region that holds it",
                        r->name);
    return status;
}

tsu_status source_prepare(const region *r, const forecast_setup *setup, prepared_source *out,
                          tsu_error *err)
{
    *out = (prepared_source){.about = {.kind = "none",
                                       .magnitude = NAN,
                                       .max_uplift_m = NAN,
                                       .max_subsidence_m = NAN,
                                       .share_on_mesh = 1.0}};
    tsu_status status = setup->event ? prepare_event(r, setup, out, err) : TSU_OK;
    if (status == TSU_OK && out->rupture.faults && setup->members)
        members_describe(setup->event, setup->members, &out->said);
    if (setup->linear)
        sentences_add(&out->said,
                      "The equations are linear: no land floods, and there is no friction.");
    bed_motion *motion = setup->event ? out->motion : setup->solver.motion;
    if (!setup->event && motion)
        out->about.kind = "bed_motion";
    if (status == TSU_OK)
        status = motion ? examine(r, setup, motion, out, err)
                        : examine_water(r->mesh, &setup->solver, out, err);
    out->about.outline = out->outline;
    return status == TSU_OK ? source_publish_sentences(out, err) : status;
}

tsu_status source_publish_sentences(prepared_source *s, tsu_error *err)
{
    s->about.assumptions = (const char *const *)s->said.items;
    s->about.assumption_count = s->said.count;
    return s->said.lost ? tsu_no_memory(err) : TSU_OK;
}

void source_clear(prepared_source *s)
{
    bed_motion_destroy(s->motion);
    sentences_free(&s->said);
    rupture_clear(&s->rupture);
    free(s->outline);
    free(s->corrected_by);
    free(s->main_cells);
    *s = (prepared_source){0};
}

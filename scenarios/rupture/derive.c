#include "scenarios/rupture/derive.h"

#include <stdlib.h>
#include <strings.h>

#include "scenarios/rupture/setting.h"
#include "solver/earth.h"

enum { ROWS = 10, LEAST_COLUMNS = 11, MOST_COLUMNS = 41 };
static const double COLUMN_KM = 25.0;

/* The front's speed, and how fast the faces slide once it has passed. */
static const double RUPTURE_KM_S = 2.5, SLIP_M_S = 0.5;

/* No plate is brittle over a greater depth. */
static const double BRITTLE_KM = 60.0;

/* log10 of kilometres = a + b Mw */
static const struct {
    const char *name;
    double length_a, length_b, width_a, width_b;
} SCALING[] = {
    [SETTING_INTERFACE] = {"plate interfaces (Strasser et al. 2010)", -2.477, 0.585, -0.882, 0.351},
    [SETTING_INTRASLAB] = {"slabs (Strasser et al. 2010)", -2.350, 0.562, -1.058, 0.356},
    [SETTING_REVERSE] = {"reverse faults (Blaser et al. 2010)", -2.37, 0.57, -1.86, 0.46},
    [SETTING_NORMAL] = {"normal faults (Blaser et al. 2010)", -1.91, 0.52, -1.20, 0.36},
    [SETTING_STRIKE_SLIP] = {"strike-slip faults (Blaser et al. 2010)", -2.69, 0.64, -1.12, 0.33},
};

/* The surface that breaks: a plane, or a piece of an interface that bends with it. */
typedef struct {
    setting setting;
    fault whole;      /* the plane; of an interface, only the size */
    double middle_km; /* along the interface */
    double open_top;  /* from 0, if it is buried, to 1, if it breaks the sea floor or the trench */
} sheet;

typedef struct {
    mesh_point at;
    double depth_km;
} sheet_point;

/* Where the rupture starts and how wide it is, seen from above, at one place along an interface.
 * It keeps its share of the way from trench to bottom, as far as it fits between the two. */
static void span_at(const sheet *s, double along_km, double *start_km, double *span_km)
{
    const zone_position *centre = &s->setting.position;
    double centre_width_km = plates_interface_at(&centre->zone, centre->along_km, 0.0).width_km;
    double width_km = plates_interface_at(&centre->zone, along_km, 0.0).width_km;
    *span_km = fmin(width_km, s->whole.width_km * cos(RADIANS_PER_DEGREE * s->whole.dip_deg));
    double middle_km = centre->inland_km / centre_width_km * width_km;
    *start_km = fmax(0.0, fmin(width_km - *span_km, middle_km - 0.5 * *span_km));
}

/* `along` and `down` run from -0.5 to 0.5. Depths are below the sea floor at the trench. */
static sheet_point point_of(const sheet *s, double along, double down)
{
    const fault *whole = &s->whole;
    if (s->setting.kind != SETTING_INTERFACE)
        return (sheet_point){fault_place(whole, MESH_GEOGRAPHIC, along, down),
                             whole->depth_km +
                                 down * (fault_bottom_km(whole) - fault_top_km(whole))};
    double along_km = s->middle_km + along * whole->length_km, start_km, span_km;
    span_at(s, along_km, &start_km, &span_km);
    interface_point p =
        plates_interface_at(&s->setting.position.zone, along_km, start_km + (down + 0.5) * span_km);
    return (sheet_point){p.at, fmax(0.0, p.depth_km - p.water_km)};
}

static void fit_to_interface(sheet *s, sentences *said)
{
    const zone_position *centre = &s->setting.position;
    fault *whole = &s->whole;
    interface_point top = plates_interface_at(&centre->zone, centre->along_km, 0.0);
    interface_point bottom = plates_interface_at(&centre->zone, centre->along_km, top.width_km);
    double locked_km = hypot(top.width_km, bottom.depth_km - top.depth_km);
    whole->dip_deg = acos(top.width_km / locked_km) / RADIANS_PER_DEGREE;
    if (whole->width_km > locked_km) {
        /* Length makes up for only part of the lost area; more slip does the rest. */
        whole->length_km *= sqrt(whole->width_km / locked_km);
        sentences_add(said,
                      "The rupture fills the seismogenic zone, %.0f km from the trench to a "
                      "depth of %.0f km, and is the longer for it.",
                      locked_km, bottom.depth_km);
    }
    whole->length_km = fmin(whole->length_km, centre->zone.length_km);
    s->middle_km = fmax(0.5 * whole->length_km,
                        fmin(centre->zone.length_km - 0.5 * whole->length_km, centre->along_km));
    if (fabs(s->middle_km - centre->along_km) > 1.0)
        sentences_add(said, "The rupture is moved %.0f km along strike to end where the zone does.",
                      fabs(s->middle_km - centre->along_km));
    double start_km, span_km;
    span_at(s, s->middle_km, &start_km, &span_km);
    s->open_top = fmax(0.0, 1.0 - 4.0 * start_km / span_km);
}

static void fit_under_floor(sheet *s, sentences *said)
{
    fault *whole = &s->whole;
    double height_km = fault_bottom_km(whole) - fault_top_km(whole);
    if (height_km > BRITTLE_KM && s->setting.kind != SETTING_INTRASLAB) {
        whole->width_km *= BRITTLE_KM / height_km;
        whole->length_km *= sqrt(height_km / BRITTLE_KM);
        sentences_add(said,
                      "The fault is narrowed to span %.0f km of depth, and is the longer for it.",
                      BRITTLE_KM);
    }
    double above_km = fmax(0.0, -fault_top_km(whole));
    whole->depth_km += above_km;
    if (above_km >= 0.05)
        sentences_add(said, "The fault is lowered by %.1f km to keep it below the sea floor.",
                      above_km);
    s->open_top = fmax(0.0, 1.0 - 4.0 * fault_top_km(whole) / fmax(height_km, 1e-9));
}

static sheet lay_sheet(const event *e, rupture_size size, sentences *said)
{
    sheet s = {.setting = setting_of_event(e, said)};
    setting_kind kind = s.setting.kind;
    s.whole = (fault){
        .at = s.setting.centre,
        .depth_km = s.setting.depth_km,
        .strike_deg = s.setting.plane.strike_deg,
        .dip_deg = s.setting.plane.dip_deg,
        .length_km =
            size.length * pow(10.0, SCALING[kind].length_a + SCALING[kind].length_b * e->magnitude),
        .width_km =
            size.width * pow(10.0, SCALING[kind].width_a + SCALING[kind].width_b * e->magnitude)};
    sentences_add(said, "The scaling law for %s gives Mw %.1f a fault of %.3g by %.3g km.",
                  SCALING[kind].name, e->magnitude, s.whole.length_km, s.whole.width_km);
    if (kind == SETTING_INTERFACE)
        fit_to_interface(&s, said);
    else
        fit_under_floor(&s, said);
    return s;
}

static mesh_point offset_km(mesh_point from, mesh_point to)
{
    static const mesh sphere = {.coordinates = MESH_GEOGRAPHIC};
    to.x = longitude_near(to.x, from.x);
    mesh_point offset_m = mesh_offset_m(&sphere, from, to);
    return (mesh_point){1e-3 * offset_m.x, 1e-3 * offset_m.y};
}

/* Falls as cos^2 to both ends and as cos to the buried edges. An edge that breaks the surface is
 * not pinned, so the taper there stops at half height. */
static double taper(const sheet *s, double along, double down)
{
    double ends = cos(M_PI * along), cut = s->open_top / 6.0;
    return ends * ends * sin(M_PI * (cut + (1.0 - cut) * (down + 0.5)));
}

/* The rectangle that stands for one cell of the lattice, with its slip not yet scaled. */
static fault subfault(const sheet *s, int column, int columns, int row)
{
    double along = (column + 0.5) / columns - 0.5, down = (row + 0.5) / ROWS - 0.5;
    sheet_point top = point_of(s, along, down - 0.5 / ROWS);
    sheet_point bottom = point_of(s, along, down + 0.5 / ROWS);
    mesh_point ahead = offset_km(point_of(s, along - 0.5 / columns, down).at,
                                 point_of(s, along + 0.5 / columns, down).at);
    mesh_point inland = offset_km(top.at, bottom.at);
    double length_km = hypot(ahead.x, ahead.y), drop_km = fmax(0.0, bottom.depth_km - top.depth_km);
    double across_km = (ahead.y * inland.x - ahead.x * inland.y) / length_km;
    bool folded = s->setting.kind == SETTING_INTERFACE && across_km <= 0.0; /* in a tight bend */
    return (fault){.at = point_of(s, along, down).at,
                   .depth_km = top.depth_km + 0.5 * drop_km,
                   .strike_deg = fmod(atan2(ahead.x, ahead.y) / RADIANS_PER_DEGREE + 360.0, 360.0),
                   .dip_deg = atan2(drop_km, fabs(across_km)) / RADIANS_PER_DEGREE,
                   .rake_deg = s->setting.plane.rake_deg,
                   .length_km = length_km,
                   .width_km = hypot(across_km, drop_km),
                   .slip_m = folded ? 0.0 : taper(s, along, down)};
}

static double separation_km(const fault *f, mesh_point at, double depth_km)
{
    return hypot(1e-3 * earth_distance_m(f->at.x, f->at.y, at.x, at.y), f->depth_km - depth_km);
}

/* Scales the slip to the moment, and spreads the rupture from the subfault nearest the focus. */
static void set_in_motion(const event *e, double depth_km, rupture *r, sentences *said)
{
    const mesh_point epicentre = {e->longitude, e->latitude};
    fault *end = r->faults + r->fault_count, *first = r->faults;
    double moment_n_m = 0.0, peak_m = 0.0, top_km = INFINITY, bottom_km = 0.0, last_s = 0.0;
    for (fault *f = r->faults; f < end; f++) {
        moment_n_m += fault_moment_n_m(f);
        if (separation_km(f, epicentre, depth_km) < separation_km(first, epicentre, depth_km))
            first = f;
    }
    for (fault *f = r->faults; f < end; f++) {
        f->slip_m *= moment_of_magnitude(e->magnitude) / moment_n_m;
        f->start_s = separation_km(f, first->at, first->depth_km) / RUPTURE_KM_S;
        f->rise_s = f->slip_m / SLIP_M_S;
        peak_m = fmax(peak_m, f->slip_m);
        top_km = fmin(top_km, fault_top_km(f));
        bottom_km = fmax(bottom_km, fault_bottom_km(f));
        last_s = fmax(last_s, f->start_s + f->rise_s);
    }
    sentences_add(said,
                  "Slip tapers from %.3g m to the edges, between depths of %.0f and %.0f km, where "
                  "the rigidity is %.0f to %.0f GPa.",
                  peak_m, fmax(0.0, top_km), bottom_km, 1e-9 * fault_rigidity_pa(top_km),
                  1e-9 * fault_rigidity_pa(bottom_km));
    sentences_add(
        said,
        "The rupture spreads from the hypocentre at %g km/s, slips at %g m/s and lasts %.0f s.",
        RUPTURE_KM_S, SLIP_M_S, last_s);
}

tsu_status rupture_derive(const event *e, sentences *said, rupture *out, tsu_error *err)
{
    return rupture_derive_sized(e, (rupture_size){1.0, 1.0}, said, out, err);
}

tsu_status rupture_derive_sized(const event *e, rupture_size size, sentences *said, rupture *out,
                                tsu_error *err)
{
    if (*e->magnitude_type && strncasecmp(e->magnitude_type, "mw", 2) != 0)
        sentences_add(said,
                      "The magnitude, of type %s, is taken as Mw; it may understate a great "
                      "earthquake.",
                      e->magnitude_type);
    const sheet s = lay_sheet(e, size, said);
    int columns = (int)fmax(LEAST_COLUMNS, fmin(MOST_COLUMNS, s.whole.length_km / COLUMN_KM)) | 1;
    size_t count = (size_t)columns * ROWS;
    out->faults = calloc(count, sizeof(fault));
    out->fault_count = count;
    out->rows = ROWS;
    out->magnitude = e->magnitude;
    if (!out->faults)
        return tsu_no_memory(err);
    for (int k = 0; k < columns * ROWS; k++) {
        out->faults[k] = subfault(&s, k / ROWS, columns, k % ROWS);
        out->faults[k].at.x =
            longitude_near(out->faults[k].at.x, longitude_near(e->longitude, 0.0));
    }
    set_in_motion(e, isnan(e->depth_km) ? s.setting.depth_km : e->depth_km, out, said);
    return TSU_OK;
}

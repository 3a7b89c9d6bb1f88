#include "scenarios/rupture/rupture.h"

#include <stdlib.h>

#include "scenarios/rupture/derive.h"
#include "solver/earth.h"

/* Published depths are rounded, so a top this little above the sea floor is not worth a word. */
static const double ROUNDING_KM = 0.05;

/* Beyond this, rigidity cannot explain a gap between the stated magnitude and the faults'. */
static const double MAGNITUDE_GAP = 0.2;

static tsu_status take_faults(const event *e, mesh_coordinates coordinates, sentences *said,
                              rupture *out, tsu_error *err)
{
    out->faults = malloc(e->fault_count * sizeof *out->faults);
    if (!out->faults)
        return tsu_no_memory(err);
    out->fault_count = e->fault_count;
    size_t lowered = 0;
    double most_km = 0.0, moment_n_m = 0.0, end_s = 0.0;
    for (size_t k = 0; k < e->fault_count; k++) {
        fault f = fault_by_centroid(e->faults[k], coordinates);
        double above_km = fmax(0.0, -fault_top_km(&f));
        f.depth_km += above_km;
        lowered += above_km > ROUNDING_KM;
        most_km = fmax(most_km, above_km);
        moment_n_m += fault_moment_n_m(&f);
        end_s = fmax(end_s, f.slip_m > 0.0 ? f.start_s + f.rise_s : 0.0);
        out->faults[k] = f;
    }
    double magnitude = rint(100.0 * magnitude_of_moment(moment_n_m)) / 100.0;
    out->magnitude = fabs(e->magnitude - magnitude) <= MAGNITUDE_GAP ? e->magnitude : magnitude;
    sentences_add(said, "The source is the %zu fault%s given, of Mw %.2f with rigidity by depth.",
                  e->fault_count, e->fault_count == 1 ? "" : "s", magnitude);
    if (fabs(e->magnitude - magnitude) > MAGNITUDE_GAP)
        sentences_add(said, "The stated magnitude, %.1f, differs from theirs and was not used.",
                      e->magnitude);
    if (lowered)
        sentences_add(said,
                      "%zu fault%s reached up to %.2f km above the sea floor and %s lowered to "
                      "touch it; check depth_km and reference.",
                      lowered, lowered == 1 ? "" : "s", most_km, lowered == 1 ? "was" : "were");
    if (end_s == 0.0)
        sentences_add(said, "No start or rise times were given, so all slip is instant.");
    return TSU_OK;
}

static tsu_status take_correction(const event *e, mesh_coordinates coordinates, rupture *out,
                                  tsu_error *err)
{
    const event_correction *c = &e->correction;
    event fitted = event_empty();
    fitted.faults = c->faults;
    fitted.fault_count = c->fault_count;
    tsu_status status = take_faults(&fitted, coordinates, NULL, out, err);
    event seismic = *e;
    seismic.correction = (event_correction){0};
    sentences_add(
        &out->said,
        "The source is fitted to the waves at %zu buoy%s. That gives Mw %.2f, where the seismic "
        "magnitude is %.1f, and brings their misfit from %.2g to %.2g m.",
        c->station_count, c->station_count == 1 ? "" : "s", out->magnitude,
        event_magnitude(&seismic), c->misfit_before_m, c->misfit_after_m);
    return status;
}

tsu_status rupture_of_event(const event *e, mesh_coordinates coordinates, rupture *out,
                            tsu_error *err)
{
    *out = (rupture){0};
    if (e->slide || e->uplift)
        return TSU_OK;
    tsu_status status = e->correction.fault_count ? take_correction(e, coordinates, out, err)
                        : e->fault_count ? take_faults(e, coordinates, &out->said, out, err)
                                         : rupture_derive(e, &out->said, out, err);
    return status == TSU_OK && out->said.lost ? tsu_no_memory(err) : status;
}

tsu_status rupture_copy(const rupture *from, rupture *out, tsu_error *err)
{
    *out = *from;
    out->said = (sentences){0};
    for (size_t k = 0; k < from->said.count; k++)
        sentences_add(&out->said, "%s", from->said.items[k]);
    out->faults = calloc(from->fault_count + 1, sizeof *out->faults);
    for (size_t k = 0; out->faults && k < from->fault_count; k++)
        out->faults[k] = from->faults[k];
    return out->faults && !out->said.lost ? TSU_OK : tsu_no_memory(err);
}

void rupture_clear(rupture *r)
{
    free(r->faults);
    sentences_free(&r->said);
    *r = (rupture){0};
}

/* The share of a fault that a mesh covers, if its centre is over the fault or as near as the fault
 * is deep, and it is much the smaller. */
static double share_under_small_mesh(const fault *f, const mesh *m)
{
    const mesh_bounds box = m->bounds;
    mesh_point centre = {0.5 * (box.west + box.east), 0.5 * (box.south + box.north)};
    mesh_point d = mesh_offset_m(m, mesh_unwrap(m, f->at), centre);
    mesh_point size =
        mesh_offset_m(m, (mesh_point){box.west, box.south}, (mesh_point){box.east, box.north});
    double s = sin(RADIANS_PER_DEGREE * f->strike_deg), c = cos(RADIANS_PER_DEGREE * f->strike_deg);
    double half_width_km = 0.5 * f->width_km * cos(RADIANS_PER_DEGREE * f->dip_deg) + f->depth_km;
    bool over = fabs(d.x * s + d.y * c) < 500.0 * f->length_km &&
                fabs(d.x * c - d.y * s) < 1e3 * half_width_km;
    return over ? fmin(0.5, 1e-6 * size.x * size.y / (f->length_km * f->width_km)) : 0.0;
}

double rupture_share_on(const rupture *r, const mesh *m, const mesh_locator *locator)
{
    /* A few large faults are sampled on a lattice; of many, the centres are enough. */
    int n = r->fault_count < 10 ? 10 : r->fault_count < 100 ? 3 : 1;
    double on = 0.0, all = 0.0;
    for (const fault *f = r->faults; f < r->faults + r->fault_count; f++) {
        double moment_n_m = fault_moment_n_m(f);
        for (int k = 0; k < n * n; k++) {
            int column = k % n, row = k / n;
            mesh_point at = n == 1 ? f->at
                                   : fault_place(f, m->coordinates, (column + 0.5) / n - 0.5,
                                                 (row + 0.5) / n - 0.5);
            on += mesh_locate(locator, at) >= 0 ? moment_n_m : 0.0;
            all += moment_n_m;
        }
    }
    bool missed = on == 0.0; /* the mesh may have slipped between the samples */
    for (const fault *f = r->faults; missed && f < r->faults + r->fault_count; f++)
        on += n * n * fault_moment_n_m(f) * share_under_small_mesh(f, m);
    return on / all;
}

/* Down the first column, along the bottom, up the last and back along the top. */
static size_t trace_lattice(const rupture *r, mesh_point *ring)
{
    size_t columns = r->fault_count / r->rows, count = 0;
    const fault *last = r->faults + r->fault_count - r->rows;
    ring[count++] = fault_place(r->faults, MESH_GEOGRAPHIC, -0.5, -0.5);
    ring[count++] = fault_place(r->faults + r->rows - 1, MESH_GEOGRAPHIC, -0.5, 0.5);
    for (size_t c = 0; c < columns; c++)
        ring[count++] = fault_place(r->faults + (c + 1) * r->rows - 1, MESH_GEOGRAPHIC, 0.0, 0.5);
    ring[count++] = fault_place(last + r->rows - 1, MESH_GEOGRAPHIC, 0.5, 0.5);
    ring[count++] = fault_place(last, MESH_GEOGRAPHIC, 0.5, -0.5);
    for (size_t c = columns; c-- > 0;)
        ring[count++] = fault_place(r->faults + c * r->rows, MESH_GEOGRAPHIC, 0.0, -0.5);
    return count;
}

static int from_west(const void *first, const void *second)
{
    const mesh_point *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

static bool turns_left(mesh_point a, mesh_point b, mesh_point c)
{
    return (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
}

/* Andrew's monotone chain. The ring needs room for one more than the points. */
static size_t convex_hull(mesh_point *points, size_t count, mesh_point *ring)
{
    qsort(points, count, sizeof *points, from_west);
    size_t size = 0, floor = 0;
    for (size_t step = 0; step + 1 < 2 * count; step++) {
        mesh_point next = points[step < count ? step : 2 * count - 2 - step];
        if (step == count)
            floor = size - 1;
        while (size >= floor + 2 && !turns_left(ring[size - 2], ring[size - 1], next))
            size--;
        ring[size++] = next;
    }
    return size ? size - 1 : 0;
}

static size_t gather_corners(const rupture *r, mesh_coordinates coordinates, mesh_point *corners)
{
    size_t count = 0;
    for (size_t k = 0; k < r->fault_count; k++) {
        fault f = r->faults[k];
        if (f.slip_m == 0.0)
            continue;
        if (coordinates == MESH_GEOGRAPHIC)
            f.at.x = longitude_near(f.at.x, r->faults[0].at.x);
        f.dip_deg = fmin(f.dip_deg, 89.5); /* so that a vertical fault has an area */
        fault_corners(&f, coordinates, corners + count);
        count += 4;
    }
    return count;
}

tsu_status rupture_outline(const rupture *r, mesh_coordinates coordinates, mesh_point **out,
                           size_t *count, tsu_error *err)
{
    size_t most = 4 * r->fault_count;
    mesh_point *ring = malloc((2 * most + 4) * sizeof *ring);
    if (!ring)
        return tsu_no_memory(err);
    if (r->rows && r->faults[0].dip_deg < 89.5)
        *count = trace_lattice(r, ring);
    else
        *count =
            convex_hull(ring + most + 4, gather_corners(r, coordinates, ring + most + 4), ring);
    mesh_point *fitted = realloc(ring, (*count + 1) * sizeof *ring);
    *out = fitted ? fitted : ring;
    return TSU_OK;
}

/* Published dip-slip models are made, and checked against buoys, for vertical motion alone; adding
 * the sideways term to them overshoots. For strike-slip that term is most of the wave. */
bool rupture_moves_sideways(const event *e, const rupture *r)
{
    if (e->horizontal_motion != EVENT_UNSAID || e->fault_count == 0)
        return e->horizontal_motion != EVENT_NO;
    double along_strike_n_m = 0.0;
    for (const fault *f = r->faults; f < r->faults + r->fault_count; f++)
        along_strike_n_m +=
            fault_moment_n_m(f) * (cos(2.0 * RADIANS_PER_DEGREE * f->rake_deg) + 0.5);
    return along_strike_n_m > 0.0; /* rakes are over 30 degrees from pure dip-slip */
}

/* Reading a solver's results. */
#include "solver/engine/bed.h"
#include "solver/engine/news.h"
#include "solver/scheme/constants.h"

double solver_time_s(const solver *s)
{
    return s->time_s;
}

uint64_t solver_cell_updates(const solver *s)
{
    return s->cell_updates;
}

static float if_ever(float peak)
{
    return peak > -INFINITY ? peak : NAN;
}

/* A maximum since the bed last moved, with that from before. */
static float with_earlier(float since, const float *earlier)
{
    return if_ever(earlier && *earlier > since ? *earlier : since);
}

static inline float field_at(const solver *s, solver_field field, int32_t place, const record *cell)
{
    const peak_block *peaks = &s->peaks[place / BLOCK];
    const bed_block *bed = s->beds ? &s->beds[place / BLOCK] : NULL;
    const int lane = place % BLOCK;
    switch (field) {
    case FIELD_SURFACE_M:
        return cell->eta - cell->z > DRY_M ? cell->eta : NAN;
    case FIELD_DEPTH_M:
        return cell->eta - cell->z;
    case FIELD_U_M_S:
        return cell->u;
    case FIELD_V_M_S:
        return cell->v;
    case FIELD_BED_M:
        return cell->z;
    case FIELD_LIFT_M:
        return bed_lift_m(s, place);
    case FIELD_ARRIVAL_S:
        return s->arrival_s[place];
    case FIELD_MAX_HEIGHT_M:
        return with_earlier(peaks->height[lane], bed ? &bed->height[lane] : NULL);
    case FIELD_MAX_DEPTH_M:
        return with_earlier(peaks->height[lane] - cell->z, bed ? &bed->depth[lane] : NULL);
    case FIELD_MAX_SPEED_M_S:
        return sqrtf(if_ever(peaks->speed2[lane]));
    }
    return NAN;
}

float solver_read_cell(const solver *s, solver_field field, int32_t cell)
{
    int32_t place = s->layout->place_of[cell];
    return field_at(s, field, place, &s->cells[slot_of_place(s->layout, place)]);
}

static int owner_of(const solver *s, int32_t cell)
{
    return s->patches[patch_of_place(s->layout, s->layout->place_of[cell])].owner;
}

void solver_read_cells(const solver *s, solver_field field, const int32_t *cells, size_t count,
                       float *out)
{
    ranks *r = s->setup.ranks;
    for (size_t k = 0; !ranks_leads(r) && k < count; k++) {
        const int32_t cell = cells ? cells[k] : (int32_t)k;
        if (owner_of(s, cell) == r->own)
            parcel_add(&r->out[0], &(float){solver_read_cell(s, field, cell)}, sizeof(float));
    }
    if (r)
        ranks_exchange(r);
    for (size_t k = 0; ranks_leads(r) && k < count; k++) {
        const int32_t cell = cells ? cells[k] : (int32_t)k;
        if (!r || owner_of(s, cell) == 0)
            out[k] = solver_read_cell(s, field, cell);
        else
            parcel_take(&r->in[owner_of(s, cell)], &out[k], sizeof *out);
    }
}

void solver_read(const solver *s, solver_field field, float *out)
{
    const solver_layout *layout = s->layout;
    if (s->setup.ranks) {
        solver_read_cells(s, field, NULL, (size_t)layout->mesh->cell_count, out);
        return;
    }
    for (int32_t i = 0; i < layout->patch_count; i++) {
        const record *cells = patch_cells(s, i);
        int32_t first = BLOCK * layout->patches[i].first_block;
        for (int32_t slot = 0; slot < layout->patches[i].cells; slot++)
            out[layout->cell_at[first + slot]] = field_at(s, field, first + slot, &cells[slot]);
    }
}

/* The wave's potential energy over a square metre, per unit of density: g (eta^2 - z^2) / 2, the
 * second term only on land, which would otherwise count as a wave. */
static inline double potential_energy(const record *cell)
{
    double eta = cell->eta, land = cell->z > 0.0f ? cell->z : 0.0;
    return 0.5 * GRAVITY_M_S2 * (eta - land) * (eta + land);
}

static void sum_patch(const solver *s, int32_t index)
{
    const patch *shape = &s->layout->patches[index];
    const cell_block *blocks = s->layout->blocks + shape->first_block;
    const record *cells = patch_cells(s, index);
    double volume = 0.0, kinetic = 0.0, potential = 0.0;
    for (int32_t slot = 0; slot < shape->cells; slot++) {
        const record *cell = &cells[slot];
        double area = 1.0 / blocks[slot / BLOCK].per_area[slot % BLOCK];
        double held = area * ((double)cell->eta - cell->z);
        volume += held;
        kinetic += 0.5 * held * (cell->u * cell->u + cell->v * cell->v);
        potential += area * potential_energy(cell);
    }
    double *sums = s->patches[index].sums;
    sums[0] = volume;
    sums[1] = kinetic;
    sums[2] = potential;
}

/* The energy equation, W_t + div(rho H u (|u|^2 / 2 + g eta)) = rho g eta z_t, is in conservation
 * form: over the whole mesh only the bed's work and the boundary's flux remain. What the state's
 * energy falls short of it is what bores, friction and the scheme have dissipated. */
solver_totals solver_sum(const solver *s)
{
    const int32_t count = s->layout->patch_count;
    for (int32_t i = 0; i < count; i++)
        if (holds_patch(s, i))
            sum_patch(s, i);
    news_tell(s, NEWS_SUMS, NULL, count);
    double volume = 0.0, kinetic = 0.0, potential = 0.0, gained = 0.0;
    for (const patch_state *p = s->patches; p < s->patches + count; p++) {
        volume += p->sums[0];
        kinetic += p->sums[1];
        potential += p->sums[2];
        gained += p->energy_in;
    }
    const double rho = WATER_DENSITY_KG_M3;
    return (solver_totals){volume, rho * kinetic, rho * potential,
                           s->first_energy_j + rho * gained};
}

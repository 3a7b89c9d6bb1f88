/* Reading a solver's results. */
#include "solver/engine/bed.h"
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

static inline float field_at(const solver *s, solver_field field, int32_t place, const record *cell)
{
    const peak_block *peaks = &s->peaks[place / BLOCK];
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
        return s->lift_m ? s->lift_m[place] : 0.0f;
    case FIELD_ARRIVAL_S:
        return s->arrival_s[place];
    case FIELD_MAX_HEIGHT_M:
        return if_ever(peaks->height[place % BLOCK]);
    case FIELD_MAX_DEPTH_M:
        return if_ever(peaks->depth[place % BLOCK]);
    case FIELD_MAX_SPEED_M_S:
        return sqrtf(if_ever(peaks->speed2[place % BLOCK]));
    }
    return NAN;
}

float solver_read_cell(const solver *s, solver_field field, int32_t cell)
{
    int32_t place = s->layout->place_of[cell];
    return field_at(s, field, place, &s->cells[slot_of_place(s->layout, place)]);
}

void solver_read(const solver *s, solver_field field, float *out)
{
    const solver_layout *layout = s->layout;
    for (int32_t i = 0; i < layout->patch_count; i++) {
        const record *cells = patch_cells(s, i);
        int32_t first = BLOCK * layout->patches[i].first_block;
        for (int32_t slot = 0; slot < layout->patches[i].cells; slot++)
            out[layout->cell_at[first + slot]] = field_at(s, field, first + slot, &cells[slot]);
    }
}

/* The energy equation, W_t + div(rho H u (|u|^2 / 2 + g eta)) = rho g eta z_t, is in conservation
 * form: over the whole mesh only the bed's work and the boundary's flux remain. What the state's
 * energy falls short of it is what bores, friction and the scheme have dissipated. */
solver_totals solver_sum(const solver *s)
{
    const solver_layout *layout = s->layout;
    double volume = 0.0, kinetic = 0.0, potential = 0.0, gained = 0.0;
    for (int32_t i = 0; i < layout->patch_count; i++) {
        const cell_block *blocks = layout->blocks + layout->patches[i].first_block;
        const record *cells = patch_cells(s, i);
        for (int32_t slot = 0; slot < layout->patches[i].cells; slot++) {
            const record *cell = &cells[slot];
            double area = 1.0 / blocks[slot / BLOCK].per_area[slot % BLOCK];
            double held = area * ((double)cell->eta - cell->z);
            volume += held;
            kinetic += 0.5 * held * (cell->u * cell->u + cell->v * cell->v);
            potential += area * potential_energy(cell);
        }
        gained += s->patches[i].energy_in;
    }
    const double rho = WATER_DENSITY_KG_M3;
    return (solver_totals){volume, rho * kinetic, rho * potential,
                           s->first_energy_j + rho * gained};
}

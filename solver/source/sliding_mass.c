#include "solver/source/sliding_mass.h"

#include <stdlib.h>

#include "solver/earth.h"

/* Further than this from its crest in xi, the mass is thinner than 1e-7 of itself. */
static const float EXTENT = 4.0f;

typedef struct {
    bed_motion motion;
    float thickness_m;
    double rate; /* of s */
    int32_t *cells;
    float *xi; /* at each cell's centre */
} moving_mass;

static float profile(float behind)
{
    return fabsf(behind) < EXTENT ? expf(-behind * behind) : 0.0f;
}

static void displace(bed_motion *motion, double time_s, float *up_m)
{
    const moving_mass *self = (const moving_mass *)motion;
    const float s = (float)(self->rate * time_s);
    for (int32_t i = 0; i < motion->count; i++)
        up_m[i] = self->thickness_m * (profile(self->xi[i] - s) - profile(self->xi[i]));
}

static void destroy(bed_motion *motion)
{
    moving_mass *self = (moving_mass *)motion;
    free(self->cells);
    free(self->xi);
    free(self);
}

tsu_status sliding_mass_create(const mesh *m, const sliding_mass *mass, bed_motion **out,
                               tsu_error *err)
{
    *out = NULL;
    moving_mass *self = calloc(1, sizeof *self);
    if (!self)
        return tsu_no_memory(err);
    self->cells = malloc((size_t)m->cell_count * sizeof *self->cells);
    self->xi = malloc((size_t)m->cell_count * sizeof *self->xi);
    if (!self->cells || !self->xi) {
        destroy(&self->motion);
        return tsu_no_memory(err);
    }
    float farthest = 0.0f;
    for (int32_t c = 0; c < m->cell_count; c++) {
        double x_m = fmax(0.0, mesh_centroid(m, c).x);
        self->cells[c] = c;
        self->xi[c] = (float)(2.0 * mass->mu * sqrt(x_m / (mass->thickness_m * mass->slope)));
        farthest = fmaxf(farthest, self->xi[c]);
    }
    self->thickness_m = (float)mass->thickness_m;
    self->rate = mass->mu * sqrt(GRAVITY_M_S2 / mass->thickness_m);
    self->motion = (bed_motion){m->cell_count,     self->cells, (farthest + EXTENT) / self->rate,
                                0.01 / self->rate, displace,    destroy};
    *out = &self->motion;
    return TSU_OK;
}

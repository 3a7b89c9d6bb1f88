#include "solver/engine/stiffness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/engine/geometry.h"
#include "solver/scheme/constants.h"

/* Rounds a positive number up. */
static upper16 to_upper(float x)
{
    uint32_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return (upper16)((bits + 0xFFFF) >> 16);
}

float upper_value(upper16 bits)
{
    const uint32_t whole = (uint32_t)bits << 16;
    float x = 0.0f;
    memcpy(&x, &whole, sizeof x);
    return x;
}

typedef struct {
    float share[3];  /* of each edge in the perimeter */
    float smooth[2]; /* before and after a round of averaging */
} outline;

/* How many times COURANT a field of such cells can bear. Slivers bear less than once, as their
 * planes are ill fixed: the curve lies below the limits that Fourier analysis gives for lattices.
 */
static double stride_of(double roundness, double evenness)
{
    return fmin(1.0 / (1.0 - 2.0 * MOST_BULGE * evenness),
                0.66 + 1.3 * roundness * roundness * roundness);
}

static float measure_alone(const mesh *m, int32_t cell, outline *out)
{
    const cell_shape shape = shape_of_cell(m, cell);
    const double perimeter_m = shape.length_m[0] + shape.length_m[1] + shape.length_m[2];
    const double plain = perimeter_m / shape.area_m2;
    const double roundness = 12.0 * sqrt(3.0) / (perimeter_m * plain); /* 1 if equilateral */
    for (int k = 0; k < 3; k++)
        out->share[k] = (float)(shape.length_m[k] / perimeter_m);
    out->smooth[0] = (float)(plain / stride_of(roundness, shape.evenness));
    return (float)plain;
}

/* A chequerboard lives on edges, so half of a cell's stiffness is that of its neighbours. A lone
 * lopsided cell then holds no step back, but a field of them does. The mesh's boundary counts as
 * open; a run adds what its walls ask. */
static float among_neighbours(const mesh *m, const outline *of, int32_t cell, int round)
{
    float theirs = 0.0f;
    for (int k = 0; k < 3; k++)
        if (m->across[cell][k] >= 0)
            theirs += of[cell].share[k] * of[m->across[cell][k]].smooth[round];
    return 0.5f * (of[cell].smooth[round] + theirs);
}

tsu_status measure_stiffness(const mesh *m, stiffness *out, tsu_error *err)
{
    outline *of = calloc((size_t)m->cell_count, sizeof *of);
    if (!of)
        return tsu_no_memory(err);
    for (int32_t c = 0; c < m->cell_count; c++)
        out[c].plain = to_upper(measure_alone(m, c, &of[c]));
    for (int32_t c = 0; c < m->cell_count; c++)
        of[c].smooth[1] = among_neighbours(m, of, c, 0);
    for (int32_t c = 0; c < m->cell_count; c++)
        out[c].smooth =
            to_upper(fmaxf(among_neighbours(m, of, c, 1), upper_value(out[c].plain) / MOST_STRIDE));
    free(of);
    return TSU_OK;
}

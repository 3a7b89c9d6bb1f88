/* Between memory, which holds a record for each cell, and vectors, which hold a cell in each lane.
 * This file and scheme/vector.h are all that differs by instruction set. */
#ifndef SOLVER_ENGINE_KERNEL_LANES_H
#define SOLVER_ENGINE_KERNEL_LANES_H

#include "solver/engine/run.h"
#include "solver/scheme/smooth.h"

/* Every vector in `blocks` blocks, by the slot of its first lane. */
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares slot
#define FOR_VECTORS(slot, blocks) for (int slot = 0; (slot) < BLOCK * (blocks); (slot) += LANES)

typedef float vrecord __attribute__((vector_size(16), aligned(8), may_alias));
typedef int16_t vshort __attribute__((vector_size(2 * LANES), may_alias));

/* Four vectors: either the four members of LANES records, or those records in any packing. */
typedef struct {
    vreal a, b, c, d;
} quad;

POINTWISE vreal load(const float *from)
{
    return *(const vreal *)from;
}

POINTWISE void store(float *to, vreal x)
{
    *(vreal *)to = x;
}

POINTWISE vint load_integers(const int16_t *from)
{
#if LANES == 16
    return (vint)_mm512_cvtepi16_epi32(*(const __m256i *)from);
#elif LANES == 8
    return (vint)_mm256_cvtepi16_epi32(*(const __m128i *)from);
#else
    return __builtin_convertvector(*(const vshort *)from, vint);
#endif
}

POINTWISE vreal load_fixed(const int16_t *from, float one)
{
    return __builtin_convertvector(load_integers(from), vreal) * (1.0f / one);
}

POINTWISE vreal load_halves(const float16 *from)
{
#if LANES == 16
    return _mm512_cvtph_ps(*(const __m256i *)from);
#elif LANES == 8
    return _mm256_cvtph_ps(*(const __m128i *)from);
#else
    /* Sign, exponent and mantissa move to their places, and a product mends the exponent's bias. */
    return (vreal)((load_integers(from) * (1 << 13)) & (INT32_MIN | 0x0FFFE000)) * 0x1p112f;
#endif
}

POINTWISE vreal load_uppers(const upper16 *from)
{
    return (vreal)(load_integers(from) << 16);
}

/* A pattern of four lanes from x (0 to 3) and y (LANES to LANES + 3), repeated every 128 bits. */
#define QUARTER(base, i, j, k, l) (base) + (i), (base) + (j), (base) + (k), (base) + (l)
#if LANES == 16
#define PATTERN(...)                                                                               \
    QUARTER(0, __VA_ARGS__), QUARTER(4, __VA_ARGS__), QUARTER(8, __VA_ARGS__),                     \
        QUARTER(12, __VA_ARGS__)
#elif LANES == 8
#define PATTERN(...) QUARTER(0, __VA_ARGS__), QUARTER(4, __VA_ARGS__)
#else
#define PATTERN(...) QUARTER(0, __VA_ARGS__)
#endif
#define MIX(x, y, ...) __builtin_shufflevector(x, y, PATTERN(__VA_ARGS__))

/* Transposes four by four within each 128 bits. */
POINTWISE quad transpose(quad q)
{
    vreal ab_low = MIX(q.a, q.b, 0, LANES, 1, LANES + 1),
          ab_high = MIX(q.a, q.b, 2, LANES + 2, 3, LANES + 3);
    vreal cd_low = MIX(q.c, q.d, 0, LANES, 1, LANES + 1),
          cd_high = MIX(q.c, q.d, 2, LANES + 2, 3, LANES + 3);
    return (quad){MIX(ab_low, cd_low, 0, 1, LANES, LANES + 1),
                  MIX(ab_low, cd_low, 2, 3, LANES + 2, LANES + 3),
                  MIX(ab_high, cd_high, 0, 1, LANES, LANES + 1),
                  MIX(ab_high, cd_high, 2, 3, LANES + 2, LANES + 3)};
}

POINTWISE vrecord linked(const void *base, size_t unit, edge_link link)
{
    return *(const vrecord *)((const char *)base + unit * link);
}

/* The records of every fourth link, side by side. A link counts in units of so many bytes. */
POINTWISE vreal gather_column(const void *base, size_t unit, const edge_link *links)
{
#if LANES == 16
    vreal x = _mm512_castps128_ps512(linked(base, unit, links[0]));
    x = _mm512_insertf32x4(x, linked(base, unit, links[4]), 1);
    x = _mm512_insertf32x4(x, linked(base, unit, links[8]), 2);
    return _mm512_insertf32x4(x, linked(base, unit, links[12]), 3);
#elif LANES == 8
    return _mm256_set_m128(linked(base, unit, links[4]), linked(base, unit, links[0]));
#else
    return linked(base, unit, links[0]);
#endif
}

POINTWISE quad gather(const record *base, const edge_link *links)
{
    return transpose((quad){gather_column(base, 8, links), gather_column(base, 8, links + 1),
                            gather_column(base, 8, links + 2), gather_column(base, 8, links + 3)});
}

POINTWISE vrecord quarter_of(vreal x, int which)
{
#if LANES == 16
    return which == 0   ? _mm512_castps512_ps128(x)
           : which == 1 ? _mm512_extractf32x4_ps(x, 1)
           : which == 2 ? _mm512_extractf32x4_ps(x, 2)
                        : _mm512_extractf32x4_ps(x, 3);
#elif LANES == 8
    return which == 0 ? _mm256_castps256_ps128(x) : _mm256_extractf128_ps(x, 1);
#else
    (void)which;
    return x;
#endif
}

/* The inverse of gather(). */
POINTWISE void scatter(record *base, const edge_link *links, quad q)
{
    q = transpose(q);
    const vreal columns[4] = {q.a, q.b, q.c, q.d};
#pragma GCC unroll 16
    for (int lane = 0; lane < LANES; lane++)
        *(vrecord *)((char *)base + 8 * (size_t)links[lane]) =
            quarter_of(columns[lane % 4], lane / 4);
}

/* The same for arrays of pairs. Each is read with the next, so the array needs one to spare. */
POINTWISE pair gather_pairs(const float (*base)[2], const edge_link *links)
{
    vreal ab = MIX(gather_column(base, 4, links), gather_column(base, 4, links + 1), 0, LANES, 1,
                   LANES + 1);
    vreal cd = MIX(gather_column(base, 4, links + 2), gather_column(base, 4, links + 3), 0, LANES,
                   1, LANES + 1);
    return (pair){MIX(ab, cd, 0, 1, LANES, LANES + 1), MIX(ab, cd, 2, 3, LANES + 2, LANES + 3)};
}

#if LANES == 16
/* Two rounds of taking even and odd lanes apart turn records into members; two of interleaving
 * turn them back. */
#define EVENS(x, y)                                                                                \
    __builtin_shufflevector(x, y, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30)
#define ODDS(x, y)                                                                                 \
    __builtin_shufflevector(x, y, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31)
#define ZIP_LOW(x, y)                                                                              \
    __builtin_shufflevector(x, y, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23)
#define ZIP_HIGH(x, y)                                                                             \
    __builtin_shufflevector(x, y, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31)

POINTWISE quad unzip(quad q)
{
    return (quad){EVENS(q.a, q.b), EVENS(q.c, q.d), ODDS(q.a, q.b), ODDS(q.c, q.d)};
}

POINTWISE quad zip(quad q)
{
    return (quad){ZIP_LOW(q.a, q.c), ZIP_HIGH(q.a, q.c), ZIP_LOW(q.b, q.d), ZIP_HIGH(q.b, q.d)};
}
#elif LANES == 8
/* Brings records 0 to 7 into the order 0 4, 1 5, 2 6, 3 7 that transpose() wants, and back. */
#define LOW_HALVES(x, y) __builtin_shufflevector(x, y, 0, 1, 2, 3, 8, 9, 10, 11)
#define HIGH_HALVES(x, y) __builtin_shufflevector(x, y, 4, 5, 6, 7, 12, 13, 14, 15)
#endif

POINTWISE void store_pairs(float (*to)[2], vreal x, vreal y)
{
    vreal *v = (vreal *)to;
#if LANES == 16
    v[0] = ZIP_LOW(x, y);
    v[1] = ZIP_HIGH(x, y);
#else
    vreal low = MIX(x, y, 0, LANES, 1, LANES + 1), high = MIX(x, y, 2, LANES + 2, 3, LANES + 3);
#if LANES == 8
    v[0] = LOW_HALVES(low, high);
    v[1] = HIGH_HALVES(low, high);
#else
    v[0] = low;
    v[1] = high;
#endif
#endif
}

POINTWISE quad load_records(const record *from)
{
    const vreal *v = (const vreal *)from;
    quad q = {v[0], v[1], v[2], v[3]};
#if LANES == 16
    return unzip(unzip(q));
#elif LANES == 8
    return transpose((quad){LOW_HALVES(q.a, q.c), HIGH_HALVES(q.a, q.c), LOW_HALVES(q.b, q.d),
                            HIGH_HALVES(q.b, q.d)});
#else
    return transpose(q);
#endif
}

POINTWISE void store_records(record *to, quad q)
{
#if LANES == 16
    q = zip(zip(q));
#elif LANES == 8
    q = transpose(q);
    q = (quad){LOW_HALVES(q.a, q.b), LOW_HALVES(q.c, q.d), HIGH_HALVES(q.a, q.b),
               HIGH_HALVES(q.c, q.d)};
#else
    q = transpose(q);
#endif
    vreal *v = (vreal *)to;
    v[0] = q.a;
    v[1] = q.b;
    v[2] = q.c;
    v[3] = q.d;
}

/* What the four members of a record mean. */

POINTWISE water cell_water(quad q)
{
    return (water){q.a, q.b, q.c, q.a - q.d};
}

POINTWISE water edge_water(quad q)
{
    return (water){q.a, q.b, q.c, q.d};
}

POINTWISE quad edge_record(water w)
{
    return (quad){w.eta, w.u, w.v, w.H};
}

POINTWISE flux edge_flux(quad q)
{
    return (flux){q.a, {q.b, q.c}, q.d};
}

POINTWISE quad flux_record(flux f)
{
    return (quad){f.mass, f.momentum.x, f.momentum.y, f.speed};
}

#endif

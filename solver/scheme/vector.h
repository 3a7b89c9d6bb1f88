/* The number that the physics is written on: as many floats as the instruction set holds.
 * +, -, * and / work lane by lane, with plain floats too; masks combine with & and |. */
#ifndef SOLVER_SCHEME_VECTOR_H
#define SOLVER_SCHEME_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
#define LANES 16
#define NATIVE(name) _mm512_##name##_ps
#elif defined(__AVX2__)
#define LANES 8
#define NATIVE(name) _mm256_##name##_ps
#else
#define LANES 4
#ifdef __SSE2__
#define NATIVE(name) _mm_##name##_ps
#endif
#endif

/* Structs of vectors must dissolve into registers, which takes inlining without exception. */
#define POINTWISE static inline __attribute__((always_inline))
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares k
#define FOR_EDGES(k) _Pragma("GCC unroll 3") for (int k = 0; (k) < 3; (k)++)

typedef float vreal __attribute__((vector_size(4 * LANES), may_alias));
typedef int32_t vint __attribute__((vector_size(4 * LANES)));

/* Keeps a divisor off zero. Its square is still a normal float. */
#define TINY 1e-18f

POINTWISE vreal vsplat(float x)
{
    return x - (vreal){0};
}

#if LANES == 16
typedef __mmask16 vmask;

POINTWISE vmask vless(vreal a, vreal b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

POINTWISE vreal vselect(vmask m, vreal yes, vreal no)
{
    return _mm512_mask_blend_ps(m, no, yes);
}

POINTWISE bool vany(vmask m)
{
    return m != 0;
}
#else
typedef vint vmask;

POINTWISE vmask vless(vreal a, vreal b)
{
    return a < b;
}

POINTWISE vreal vselect(vmask m, vreal yes, vreal no)
{
    return (vreal)((m & (vint)yes) | (~m & (vint)no));
}

POINTWISE bool vany(vmask m)
{
#ifdef NATIVE
    return NATIVE(movemask)((vreal)m) != 0;
#else
    return (m[0] | m[1] | m[2] | m[3]) != 0;
#endif
}
#endif

/* x where the mask is set, and 0 elsewhere. */
POINTWISE vreal vwhere(vmask m, vreal x)
{
    return vselect(m, x, vsplat(0.0f));
}

/* Both return b if either is NaN. */
POINTWISE vreal vmin(vreal a, vreal b)
{
#ifdef NATIVE
    return NATIVE(min)(a, b);
#else
    return vselect(vless(a, b), a, b);
#endif
}

POINTWISE vreal vmax(vreal a, vreal b)
{
#ifdef NATIVE
    return NATIVE(max)(a, b);
#else
    return vselect(vless(b, a), a, b);
#endif
}

POINTWISE vreal vmin3(const vreal x[3])
{
    return vmin(vmin(x[0], x[1]), x[2]);
}

POINTWISE vreal vmax3(const vreal x[3])
{
    return vmax(vmax(x[0], x[1]), x[2]);
}

POINTWISE vreal vabs(vreal x)
{
    return (vreal)((vint)x & INT32_MAX);
}

POINTWISE vreal vpositive(vreal x)
{
    return vmax(vsplat(0.0f), x);
}

POINTWISE vreal vclamp01(vreal x)
{
    return vmin(vsplat(1.0f), vpositive(x));
}

POINTWISE vmask vabove(vreal x, float bound)
{
    return vless(vsplat(bound), x);
}

POINTWISE vmask vbelow(vreal x, float bound)
{
    return vless(x, vsplat(bound));
}

/* 1 / x, to 12 bits or better. */
POINTWISE vreal vinverse_rough(vreal x)
{
#if LANES == 16
    return _mm512_rcp14_ps(x);
#elif defined(NATIVE)
    return NATIVE(rcp)(x);
#else
    return 1.0f / x;
#endif
}

/* 1 / sqrt(x) for x > 0, to 12 bits or better. */
POINTWISE vreal vrsqrt_rough(vreal x)
{
#if LANES == 16
    return _mm512_rsqrt14_ps(x);
#elif defined(NATIVE)
    return NATIVE(rsqrt)(x);
#else
    return 1.0f / (vreal){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
#endif
}

/* The same to rounding, by one Newton step: several times faster than the divider. */
POINTWISE vreal vrsqrt(vreal x)
{
    vreal y = vrsqrt_rough(x);
    return y * (1.5f - (0.5f * x) * y * y);
}

POINTWISE vreal vsqrt(vreal x)
{
    return x * vrsqrt(x + TINY);
}

/* x^(-1/3) for x > 0, to 2 parts in 10^5. A float's bits are nearly its logarithm, which gives the
 * first 3 %; two Newton steps follow. */
POINTWISE vreal vrcbrt(vreal x)
{
    vreal third = __builtin_convertvector((vint)x, vreal) * (1.0f / 3.0f);
    vreal y = (vreal)(0x54A21D2A - __builtin_convertvector(third, vint));
    vreal x3 = x * (1.0f / 3.0f);
    y *= 4.0f / 3.0f - (x3 * y) * (y * y);
    return y * (4.0f / 3.0f - (x3 * y) * (y * y));
}

POINTWISE float vlargest(vreal x)
{
#if LANES == 16
    return _mm512_reduce_max_ps(x);
#else
    float largest = x[0];
    for (int lane = 1; lane < LANES; lane++)
        largest = x[lane] > largest ? x[lane] : largest;
    return largest;
#endif
}

#endif

/* Displacement of the surface of an elastic half-space by slip on a buried rectangle: Okada (1985),
 * Bull. Seismol. Soc. Am. 75, 1135-1154, with equal Lame constants.
 *
 * x runs along strike, y to its left (up the dip) and z up, from the point above the centroid.
 * Lengths are in any one unit; displacements come in the unit of the slip. */
#ifndef SOLVER_SOURCE_OKADA_H
#define SOLVER_SOURCE_OKADA_H

/* Places are taken this many at a time, which fills the widest vector of floats. */
enum { OKADA_LANES = 16 };

/* Compiles a function for each width of vector; the loader picks the widest that will run. */
#if defined(__x86_64__) && !defined(__clang__)
#define OKADA_VECTORISED                                                                           \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define OKADA_VECTORISED
#endif

/* For what such a function calls, which would otherwise keep the narrowest vectors. */
#define OKADA_INLINE static inline __attribute__((always_inline))

typedef struct {
    double length, width, depth; /* depth of the centroid; the top may touch the surface */
    double sin_dip, cos_dip;     /* dip from 0 to 90 degrees */
    double strike_slip, dip_slip, opening; /* positive: left-lateral, reverse, apart */
} okada_fault;

typedef struct {
    float x[OKADA_LANES], y[OKADA_LANES];
} okada_places;

typedef struct {
    float x[OKADA_LANES], y[OKADA_LANES], z[OKADA_LANES];
} okada_motion;

/* The exact solution. It is finite everywhere, on the trace and at the corners too. */
void okada_rectangle(const okada_fault *f, const okada_places *at, okada_motion *out);

/* The fault as order x order point sources at Gauss's points, without opening. Many times faster,
 * and good to a percent beyond five fault sizes for order 1, and one and a half for order 2. */
void okada_points(const okada_fault *f, int order, const okada_places *at, okada_motion *out);

#endif

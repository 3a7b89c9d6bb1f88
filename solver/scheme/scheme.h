/* The choices that make up a numerical scheme. All zeros is the forecast scheme. */
#ifndef SOLVER_SCHEME_SCHEME_H
#define SOLVER_SCHEME_SCHEME_H

#include <stddef.h>

typedef enum { FLUX_HLLC, FLUX_HLL, FLUX_FVCF } scheme_flux;
typedef enum { GRADIENT_LEAST_SQUARES, GRADIENT_GREEN_GAUSS, GRADIENT_NONE } scheme_gradient;
typedef enum { LIMITER_AUTO, LIMITER_BARTH_JESPERSEN, LIMITER_NONE } scheme_limiter;
typedef enum { TIME_HANCOCK, TIME_EULER, TIME_SSP_RK22, TIME_SSP_RK33, TIME_SSP_RK34 } scheme_time;

typedef struct {
    scheme_flux flux;
    scheme_gradient gradient;
    scheme_limiter limiter;
    scheme_time time;
} scheme;

/* One stage of a step dt from w0:  w <- keep w0 + (1 - keep) (w + length dt L(w)). */
typedef struct {
    double keep, length;
    double at;     /* the time that L stands for, as a share of dt */
    double weight; /* of this L in the whole step */
} scheme_stage;

typedef struct {
    int count;
    double courant; /* dt is at most this times a cell's area over the sum of length x wave speed */
    scheme_stage stage[4];
} scheme_stages;

scheme_stages scheme_stages_of(scheme s);

typedef enum {
    BOUNDARY_WALL,
    BOUNDARY_OPEN,  /* waves leave into a still sea */
    BOUNDARY_LEVEL, /* the surface follows a table */
} boundary_type;

typedef struct {
    boundary_type type;
    /* BOUNDARY_LEVEL: metres above still water at rising times, joined by straight lines. After
     * the last row the boundary is of type `then`; BOUNDARY_LEVEL there holds the last level. */
    size_t rows;
    const double *time_s, *level_m;
    boundary_type then;
} boundary_condition;

/* The type that a boundary has at a time, and its level then. */
boundary_type boundary_at(const boundary_condition *b, double time_s, double *level_m);

#endif

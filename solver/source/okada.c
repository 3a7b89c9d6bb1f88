#include "solver/source/okada.h"

#include <math.h>

/* glibc has vector forms of these, but declares them only under -ffast-math. */
#if defined(__x86_64__) && !defined(__clang__) && defined(__GLIBC__)
#if __GLIBC_PREREQ(2, 35)
__attribute__((simd("notinbranch"), const)) double log(double);
__attribute__((simd("notinbranch"), const)) double atan2(double, double);
#endif
#endif

/* mu / (lambda + mu) */
#define ELASTIC 0.5

/* The general I1 and I3 lose 1e-16 / cos^2 to rounding, and the vertical ones are off by cos. */
static const double VERTICAL_COS = 5e-6;

/* A top this many widths under the surface, rather than on it, leaves no singular place. */
static const double LEAST_COVER = 1e-7;

/* Chinnery's sum over the four corners, term by term, for each place. */
typedef double lanes[OKADA_LANES];
typedef struct {
    lanes strike[3], dip[3], open;         /* the algebraic terms of equations 25 to 27 */
    lanes theta, phi;                      /* atan(xi eta / q R), and the angle in I5 */
    lanes R_eta, R_d;                      /* products, so that one logarithm serves four corners */
    lanes xi_d, y_d, q_d, xi_q_dd, y_q_dd; /* over R + d, or its square */
} corner_sums;

typedef struct {
    double xi_shift, eta_shift, sign;
} corner;

OKADA_INLINE void add_corner(const okada_fault *f, double bottom, corner k, const okada_places *at,
                             corner_sums *restrict sum)
{
    const double s = f->sin_dip, c = f->cos_dip, sign = k.sign, to_bottom = 0.5 * f->width * c;
    const double d = bottom - k.eta_shift * s, flip = sign < 0.0;
#pragma omp simd
    for (int i = 0; i < OKADA_LANES; i++) {
        double xi = at->x[i] + k.xi_shift, y_bottom = at->y[i] + to_bottom;
        double y = y_bottom - k.eta_shift * c;
        double eta = y * c + d * s, q = y_bottom * s - bottom * c;
        double X2 = xi * xi + q * q, X = sqrt(X2), R = sqrt(X2 + eta * eta);

        /* R + eta and R + xi, in forms that do not cancel where eta or xi is negative. */
        double sum_abs = R + fabs(eta), behind = 0.5 - copysign(0.5, eta);
        double R_eta = behind * X2 / sum_abs + (1.0 - behind) * sum_abs, R_d = R + d;
        double over_all = 1.0 / (R * R_eta * R_d), over_eta = over_all * R * R_d;
        double over_d = over_all * R * R_eta;
        double q_eta = sign * q * over_all * R_d;                  /* q / R (R + eta) */
        double q_xi = sign * q * (R - xi) / (R * (y * y + d * d)); /* q / R (R + xi) */

        sum->strike[0][i] += xi * q_eta;
        sum->strike[1][i] += (y + R * c) * q_eta;
        sum->strike[2][i] += (d + R * s) * q_eta;
        sum->dip[0][i] += R_eta * q_eta;
        sum->dip[1][i] += y * q_xi;
        sum->dip[2][i] += d * q_xi;
        sum->open[i] += q * q_eta;
        sum->theta[i] += sign * copysign(1.0, q) * atan2(xi * eta, fabs(q) * R);
        /* Okada's angle is a right angle less this one; the right angles cancel in the sum. */
        sum->phi[i] -= sign * atan2(xi * (R + X) * c, eta * (X + q * c) + X * (R + X) * s);
        sum->R_eta[i] *= flip * over_eta + (1.0 - flip) * R_eta;
        sum->R_d[i] *= flip * over_d + (1.0 - flip) * R_d;
        sum->xi_d[i] += sign * xi * over_d;
        sum->y_d[i] += sign * y * over_d;
        sum->q_d[i] += sign * q * over_d;
        sum->xi_q_dd[i] += sign * xi * q * over_d * over_d;
        sum->y_q_dd[i] += sign * (eta + y * q * over_d) * over_d;
    }
}

typedef struct {
    lanes I1, I2, I3, I4, I5;
} elastic_terms;

/* Equation 28, or 29 for a vertical fault. */
OKADA_INLINE void find_elastic_terms(const okada_fault *f, const corner_sums *sum,
                                     elastic_terms *restrict t)
{
    const double s = f->sin_dip, c = f->cos_dip;
    lanes ln_eta, ln_d;
#pragma omp simd
    for (int i = 0; i < OKADA_LANES; i++) {
        ln_eta[i] = log(sum->R_eta[i]);
        ln_d[i] = log(sum->R_d[i]);
    }
    if (c < VERTICAL_COS) {
        for (int i = 0; i < OKADA_LANES; i++) {
            t->I5[i] = -ELASTIC * s * sum->xi_d[i];
            t->I4[i] = -ELASTIC * sum->q_d[i];
            t->I3[i] = 0.5 * ELASTIC * (sum->y_q_dd[i] - ln_eta[i]);
            t->I1[i] = -0.5 * ELASTIC * sum->xi_q_dd[i];
        }
    } else {
        const double sec = 1.0 / c;
        for (int i = 0; i < OKADA_LANES; i++) {
            t->I5[i] = 2.0 * ELASTIC * sec * sum->phi[i];
            t->I4[i] = ELASTIC * sec * (ln_d[i] - s * ln_eta[i]);
            t->I3[i] = ELASTIC * (sec * sum->y_d[i] - ln_eta[i]) + s * sec * t->I4[i];
            t->I1[i] = -ELASTIC * sec * sum->xi_d[i] - s * sec * t->I5[i];
        }
    }
    for (int i = 0; i < OKADA_LANES; i++)
        t->I2[i] = -ELASTIC * ln_eta[i] - t->I3[i];
}

OKADA_VECTORISED
void okada_rectangle(const okada_fault *f, const okada_places *at, okada_motion *restrict out)
{
    const double s = f->sin_dip, c = f->cos_dip, L = f->length, W = f->width;
    const double bottom = fmax(f->depth - 0.5 * W * s, LEAST_COVER * W) + W * s;
    const corner corners[4] = {
        {0.5 * L, 0.0, 1.0}, {0.5 * L, W, -1.0}, {-0.5 * L, 0.0, -1.0}, {-0.5 * L, W, 1.0}};
    corner_sums sum = {0};
    for (int i = 0; i < OKADA_LANES; i++)
        sum.R_eta[i] = sum.R_d[i] = 1.0;
    for (int k = 0; k < 4; k++)
        add_corner(f, bottom, corners[k], at, &sum);
    elastic_terms t;
    find_elastic_terms(f, &sum, &t);

    const double U1 = -f->strike_slip / (2.0 * M_PI), U2 = -f->dip_slip / (2.0 * M_PI);
    const double U3 = f->opening / (2.0 * M_PI);
#pragma omp simd
    for (int i = 0; i < OKADA_LANES; i++) {
        double theta = sum.theta[i], gap = sum.strike[0][i] - theta;
        out->x[i] =
            (float)(U1 * (sum.strike[0][i] + theta + t.I1[i] * s) +
                    U2 * (sum.dip[0][i] - t.I3[i] * s * c) + U3 * (sum.open[i] - t.I3[i] * s * s));
        out->y[i] = (float)(U1 * (sum.strike[1][i] + t.I2[i] * s) +
                            U2 * (sum.dip[1][i] + c * theta - t.I1[i] * s * c) +
                            U3 * (-sum.dip[2][i] - s * gap - t.I1[i] * s * s));
        out->z[i] = (float)(U1 * (sum.strike[2][i] + t.I4[i] * s) +
                            U2 * (sum.dip[2][i] + s * theta - t.I5[i] * s * c) +
                            U3 * (sum.dip[1][i] + c * gap - t.I5[i] * s * s));
    }
}

/* Equations 8, 9 and 12, for a share of the fault at a point along strike and up the dip. */
OKADA_INLINE void add_point(const okada_fault *f, double along, double up, double share,
                            const okada_places *at, okada_motion *restrict out)
{
    const float s = (float)f->sin_dip, c = (float)f->cos_dip, m = (float)ELASTIC;
    const float x0 = (float)along, y0 = (float)up * c, d = (float)f->depth - (float)up * s;
    const double scale = -share * f->length * f->width * (0.5 / M_PI);
    const float U1 = (float)(scale * f->strike_slip), U2 = (float)(scale * f->dip_slip);
#pragma omp simd
    for (int i = 0; i < OKADA_LANES; i++) {
        float x = at->x[i] - x0, y = at->y[i] - y0, p = y * c + d * s, q = y * s - d * c;
        float R = sqrtf(x * x + y * y + d * d), a = 1.0f / (R * (R + d));
        float over_R = a * (R + d), over_d = a * R, over_R3 = over_R * over_R * over_R;
        float b2 = (2.0f * R + d) * a * a * over_R, b3 = (3.0f * R + d) * a * a * a;
        float I1 = m * y * (a * over_d - x * x * b3), I2 = m * x * (a * over_d - y * y * b3);
        float I3 = m * x * over_R3 - I2, I4 = -m * x * y * b2, I5 = m * (a - x * x * b2);
        float radial = 3.0f * q * over_R * over_R * over_R3 * (U1 * x + U2 * p);
        out->x[i] += x * radial + s * (U1 * I1 - U2 * c * I3);
        out->y[i] += y * radial + s * (U1 * I2 - U2 * c * I1);
        out->z[i] += d * radial + s * (U1 * I4 - U2 * c * I5);
    }
}

OKADA_VECTORISED
void okada_points(const okada_fault *f, int order, const okada_places *at,
                  okada_motion *restrict out)
{
    const double gauss = 0.28867513459481287; /* 1 / sqrt(12) */
    *out = (okada_motion){0};
    if (order == 1) {
        add_point(f, 0.0, 0.0, 1.0, at, out);
        return;
    }
    for (int k = 0; k < 4; k++)
        add_point(f, (k & 1 ? gauss : -gauss) * f->length, (k & 2 ? gauss : -gauss) * f->width,
                  0.25, at, out);
}

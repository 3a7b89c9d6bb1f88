/* level = sum of f A cos(V + u - G), with the arguments V of Schureman (1958), table 2, and the
 * nodal factors f and angles u as the series of Doodson and Warburg (1941). */
#include <math.h>
#include <strings.h>

#include "scenarios/tide/tide.h"
#include "solver/earth.h"

typedef enum { M2, K1, O1, K2, J1, OO1, MF, MM, L2, NODAL_KINDS } nodal_kind;

/* V counts the hour angle T of the mean sun, and the mean longitudes of the moon s, the sun h, and
 * their perigees p and p1. A compound tide takes the nodal terms of its parts.
 *
 * M1 is left out: it is seldom over 2 cm, and publishers differ by 112 degrees on its phase. */
typedef struct {
    const char *name, *other_name;
    double T, s, h, p, p1, deg;
    double nodal[NODAL_KINDS];
} constituent;

static const constituent CONSTITUENTS[TIDE_CONSTITUENTS] = {
    {"SA", "", 0, 0, 1, 0, 0, 0, {0}},
    {"SSA", "", 0, 0, 2, 0, 0, 0, {0}},
    {"MM", "", 0, 1, 0, -1, 0, 0, {[MM] = 1}},
    {"MSF", "", 0, 2, -2, 0, 0, 0, {[M2] = -1}},
    {"MF", "", 0, 2, 0, 0, 0, 0, {[MF] = 1}},
    {"MTM", "", 0, 3, 0, -1, 0, 0, {[MF] = 1}},
    {"MSQM", "", 0, 4, -2, 0, 0, 0, {[MF] = 1}},
    {"2Q1", "", 1, -4, 1, 2, 0, 90, {[O1] = 1}},
    {"SIGMA1", "SGM", 1, -4, 3, 0, 0, 90, {[O1] = 1}},
    {"Q1", "", 1, -3, 1, 1, 0, 90, {[O1] = 1}},
    {"RHO1", "RHO", 1, -3, 3, -1, 0, 90, {[O1] = 1}},
    {"O1", "", 1, -2, 1, 0, 0, 90, {[O1] = 1}},
    {"P1", "", 1, 0, -1, 0, 0, 90, {0}},
    {"S1", "", 1, 0, 0, 0, 0, 0, {0}},
    {"K1", "", 1, 0, 1, 0, 0, -90, {[K1] = 1}},
    {"J1", "", 1, 1, 1, -1, 0, -90, {[J1] = 1}},
    {"OO1", "", 1, 2, 1, 0, 0, -90, {[OO1] = 1}},
    {"EP2", "MNS2", 2, -5, 4, 1, 0, 0, {[M2] = 1}},
    {"2N2", "", 2, -4, 2, 2, 0, 0, {[M2] = 1}},
    {"MU2", "", 2, -4, 4, 0, 0, 0, {[M2] = 1}},
    {"N2", "", 2, -3, 2, 1, 0, 0, {[M2] = 1}},
    {"NU2", "", 2, -3, 4, -1, 0, 0, {[M2] = 1}},
    {"MA2", "", 2, -2, 1, 0, 0, 0, {[M2] = 1}},
    {"M2", "", 2, -2, 2, 0, 0, 0, {[M2] = 1}},
    {"MB2", "", 2, -2, 3, 0, 0, 0, {[M2] = 1}},
    {"MKS2", "", 2, -2, 4, 0, 0, 0, {[M2] = 1, [K2] = 1}},
    {"LAMBDA2", "LAM2", 2, -1, 0, 1, 0, 180, {[M2] = 1}},
    {"L2", "", 2, -1, 2, -1, 0, 180, {[L2] = 1}},
    {"T2", "", 2, 0, -1, 0, 1, 0, {0}},
    {"S2", "", 2, 0, 0, 0, 0, 0, {0}},
    {"R2", "", 2, 0, 1, 0, -1, 180, {0}},
    {"K2", "", 2, 0, 2, 0, 0, 0, {[K2] = 1}},
    {"2SM2", "", 2, 2, -2, 0, 0, 0, {[M2] = -1}},
    {"2MK3", "", 3, -4, 3, 0, 0, 90, {[M2] = 2, [K1] = -1}},
    {"M3", "", 3, -3, 3, 0, 0, 0, {[M2] = 1.5}},
    {"MK3", "", 3, -2, 3, 0, 0, -90, {[M2] = 1, [K1] = 1}},
    {"N4", "", 4, -6, 4, 2, 0, 0, {[M2] = 2}},
    {"MN4", "", 4, -5, 4, 1, 0, 0, {[M2] = 2}},
    {"M4", "", 4, -4, 4, 0, 0, 0, {[M2] = 2}},
    {"MS4", "", 4, -2, 2, 0, 0, 0, {[M2] = 1}},
    {"S4", "", 4, 0, 0, 0, 0, 0, {0}},
    {"2MN6", "", 6, -7, 6, 1, 0, 0, {[M2] = 3}},
    {"M6", "", 6, -6, 6, 0, 0, 0, {[M2] = 3}},
    {"2MS6", "", 6, -4, 4, 0, 0, 0, {[M2] = 2}},
    {"S6", "", 6, 0, 0, 0, 0, 0, {0}},
    {"M8", "", 8, -8, 8, 0, 0, 0, {[M2] = 4}},
};

/* f in cosines of 0 to 3 times the longitude N of the moon's node, and u in sines of 1 to 3. */
static const struct {
    double f[4], u_deg[3];
} SERIES[L2] = {
    [M2] = {{1.0004, -0.0373, 0.0002}, {-2.14}},
    [K1] = {{1.0060, 0.1150, -0.0088, 0.0006}, {-8.86, 0.68, -0.07}},
    [O1] = {{1.0089, 0.1871, -0.0147, 0.0014}, {10.80, -1.34, 0.19}},
    [K2] = {{1.0241, 0.2863, 0.0083, -0.0015}, {-17.74, 0.68, -0.04}},
    [J1] = {{1.0129, 0.1676, -0.0170, 0.0016}, {-12.94, 1.34, -0.19}},
    [OO1] = {{1.1027, 0.6504, 0.0317, -0.0014}, {-36.68, 4.02, -0.57}},
    [MF] = {{1.0429, 0.4135, -0.0040}, {-23.74, 2.68, -0.38}},
    [MM] = {{1.0000, -0.1300, 0.0013}, {0}},
};

int tide_constituent_find(const char *name)
{
    for (int k = 0; *name && k < TIDE_CONSTITUENTS; k++)
        if (!strcasecmp(name, CONSTITUENTS[k].name) ||
            !strcasecmp(name, CONSTITUENTS[k].other_name))
            return k;
    return -1;
}

const char *tide_constituent_name(int index)
{
    return CONSTITUENTS[index].name;
}

/* Angles are in radians. */
static void find_nodal_terms(double N, double p, double log_f[NODAL_KINDS], double u[NODAL_KINDS])
{
    for (int k = 0; k < L2; k++) {
        double f = SERIES[k].f[0];
        u[k] = 0.0;
        for (int n = 1; n <= 3; n++) {
            f += SERIES[k].f[n] * cos(n * N);
            u[k] += RADIANS_PER_DEGREE * SERIES[k].u_deg[n - 1] * sin(n * N);
        }
        log_f[k] = log(f);
    }
    const double x = 1 - 0.2505 * cos(2 * p) - 0.1102 * cos(2 * p - N) -
                     0.0156 * cos(2 * p - 2 * N) - 0.037 * cos(N),
                 y = -0.2505 * sin(2 * p) - 0.1102 * sin(2 * p - N) - 0.0156 * sin(2 * p - 2 * N) -
                     0.037 * sin(N);
    log_f[L2] = log(hypot(x, y));
    u[L2] = atan2(y, x);
}

double tide_level_m(const tide_station *station, double time_s)
{
    const double centuries = (time_s - 946728000.0) / (36525.0 * 86400.0); /* from J2000 */
    const double T = 180.0 + fmod(time_s, 86400.0) / 240.0, s = 218.3164 + 481267.8812 * centuries,
                 h = 280.4665 + 36000.7698 * centuries, p = 83.3532 + 4069.0137 * centuries,
                 N = 125.0445 - 1934.1363 * centuries, p1 = 282.9373 + 1.7195 * centuries;
    double log_f[NODAL_KINDS], u[NODAL_KINDS], level_m = 0.0;
    find_nodal_terms(RADIANS_PER_DEGREE * N, RADIANS_PER_DEGREE * p, log_f, u);
    for (int k = 0; k < TIDE_CONSTITUENTS; k++) {
        const constituent *c = &CONSTITUENTS[k];
        const double V_deg = c->T * T + c->s * s + c->h * h + c->p * p + c->p1 * p1 + c->deg;
        double angle = RADIANS_PER_DEGREE * (V_deg - station->phase_deg[k]), log_factor = 0.0;
        for (int n = 0; n < NODAL_KINDS; n++) {
            log_factor += fabs(c->nodal[n]) * log_f[n];
            angle += c->nodal[n] * u[n];
        }
        level_m += exp(log_factor) * station->amplitude_m[k] * cos(angle);
    }
    return level_m;
}

#include "api/feeds/tensor.h"

#include "solver/earth.h"

enum { NORTH, EAST, DOWN };

/* The axes of tension and pressure, and their eigenvalues. */
typedef struct {
    double t[3], p[3];
    double t_value, p_value;
} principal_axes;

/* One Jacobi rotation, which zeroes m[i][j] and turns the columns of axes with it. */
static void rotate(double m[3][3], double axes[3][3], int i, int j)
{
    double angle = 0.5 * atan2(2 * m[i][j], m[i][i] - m[j][j]);
    double c = cos(angle), s = sin(angle);
    for (int k = 0; k < 3; k++) {
        double mi = m[k][i], mj = m[k][j], ai = axes[k][i], aj = axes[k][j];
        m[k][i] = c * mi + s * mj;
        m[k][j] = c * mj - s * mi;
        axes[k][i] = c * ai + s * aj;
        axes[k][j] = c * aj - s * ai;
    }
    for (int k = 0; k < 3; k++) {
        double mi = m[i][k], mj = m[j][k];
        m[i][k] = c * mi + s * mj;
        m[j][k] = c * mj - s * mi;
    }
}

/* Each rotation leaves the larger eigenvalue first, so they end in falling order. */
static principal_axes find_axes(const double tensor[6])
{
    const double rr = tensor[0], tt = tensor[1], pp = tensor[2];
    const double rt = tensor[3], rp = tensor[4], tp = tensor[5];
    double m[3][3] = {{tt, -tp, rt}, {-tp, pp, -rp}, {rt, -rp, rr}};
    double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int sweep = 0; sweep < 10; sweep++) { /* five reach rounding */
        rotate(m, axes, 0, 1);
        rotate(m, axes, 0, 2);
        rotate(m, axes, 1, 2);
    }
    return (principal_axes){
        .t = {axes[0][0], axes[1][0], axes[2][0]},
        .p = {axes[0][2], axes[1][2], axes[2][2]},
        .t_value = m[0][0],
        .p_value = m[2][2],
    };
}

/* Aki and Richards (2002), figure 4.20: with the normal n pointing up, and the slip u,
 *     n = (-sin dip sin strike, sin dip cos strike, -cos dip),
 *     u = cos rake (along strike) + sin rake (up the dip). */
static event_plane plane_of(const double n[3], const double u[3])
{
    double up = n[DOWN] > 0 ? -1 : 1;
    double strike = atan2(-up * n[NORTH], up * n[EAST]);
    double dip = acos(fmin(1, fabs(n[DOWN])));
    double along = u[NORTH] * cos(strike) + u[EAST] * sin(strike);
    double updip = cos(dip) * (u[NORTH] * sin(strike) - u[EAST] * cos(strike)) - sin(dip) * u[DOWN];
    return (event_plane){
        .strike_deg = fmod(strike / RADIANS_PER_DEGREE + 360, 360),
        .dip_deg = fmin(90, dip / RADIANS_PER_DEGREE),
        .rake_deg = atan2(up * updip, up * along) / RADIANS_PER_DEGREE,
    };
}

double tensor_moment(const double tensor[6])
{
    double sum = 0;
    for (int i = 0; i < 6; i++)
        sum += (i < 3 ? 0.5 : 1) * tensor[i] * tensor[i];
    return sqrt(sum);
}

bool tensor_planes(const double tensor[6], event_plane planes[2])
{
    principal_axes axes = find_axes(tensor);
    double spread = axes.t_value - axes.p_value;
    if (!isfinite(spread) || spread <= 1e-6 * fabs(axes.t_value))
        return false;

    double sum[3], difference[3];
    for (int i = 0; i < 3; i++) {
        sum[i] = M_SQRT1_2 * (axes.t[i] + axes.p[i]);
        difference[i] = M_SQRT1_2 * (axes.t[i] - axes.p[i]);
    }
    bool sum_is_gentler = fabs(sum[DOWN]) > fabs(difference[DOWN]);
    planes[!sum_is_gentler] = plane_of(sum, difference);
    planes[sum_is_gentler] = plane_of(difference, sum);
    return true;
}

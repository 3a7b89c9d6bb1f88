/* Least squares under a Gaussian prior, whose size, place and delay are chosen by the evidence. */
#include "scenarios/sealevel/slip_fit.h"

#include <lapacke.h>
#include <math.h>

#include "scenarios/coast/ladder.h"
#include "solver/earth.h"

/* The error of a minute's sample. It is mostly the model's, and lasts some minutes, so it is set
 * at about twice what is seen. */
static const double ERROR_M = 0.02, ERROR_SHARE = 0.25;

/* The priors that are tried: about the seismic magnitude, and along strike in rupture lengths. */
static const double LEAST_CHANGE = -0.6, CHANGE_STEP = 0.1, USUAL_CHANGE = 0.1, CHANGE_SIGMA = 0.4,
                    SHIFT = 0.3;
enum { CHANGES = 19 };

/* Responses are of instant slip, and a rupture takes time. */
static const double LEAST_DELAY_S = -60.0, DELAY_STEP_S = 40.0, DELAY_SIGMA_S = 120.0;
enum { DELAYS = 10 };

/* Each tent's slip is uncertain by this share of its mean, and by this share of the highest. */
static const double OWN_SHARE = 0.8, PEAK_SHARE = 0.1;

typedef struct {
    double a[TENTS][TENTS], b[TENTS]; /* of the weighted residuals: x a x - 2 b x */
} normal_equations;

typedef struct {
    double mean_m[TENTS], sigma_m[TENTS];
} prior;

static double response_at(const slip_fit *fit, const fitted_buoy *b, double time_s, int response)
{
    double steps = fmax(0.0, fmin((double)fit->steps - 1.001,
                                  (time_s - ladder_delay_s(b->seen->due_s)) / RESPONSE_STEP_S));
    size_t step = (size_t)steps;
    double before_m = b->response_m[step][response];
    return before_m + (steps - (double)step) * (b->response_m[step + 1][response] - before_m);
}

static void gather(const slip_fit *fit, double delay_s, normal_equations *n)
{
    *n = (normal_equations){0};
    for (const fitted_buoy *b = fit->buoys; b < fit->buoys + fit->buoy_count; b++) {
        double error_m = ERROR_M + ERROR_SHARE * b->seen->first_peak_m;
        for (const sighting_sample *s = b->seen->samples; s < b->seen->samples + b->count; s++) {
            double row[TENTS];
            for (int j = 0; j < TENTS; j++)
                row[j] = response_at(fit, b, s->time_s - delay_s, j) / error_m;
            for (int j = 0; j < TENTS; j++) {
                n->b[j] += row[j] * s->residual_m / error_m;
                for (int k = 0; k < TENTS; k++)
                    n->a[j][k] += row[j] * row[k];
            }
        }
    }
}

/* Where a tent is from the earthquake's own place, and the moment of a metre of slip on it. */
typedef struct {
    double along_km, across_km, moment_n_m;
} tent_place;

static void place_tents(const slip_fit *fit, tent_place places[TENTS])
{
    const event *e = fit->event;
    const mesh_point own = isnan(e->centroid.latitude)
                               ? (mesh_point){e->longitude, e->latitude}
                               : (mesh_point){e->centroid.longitude, e->centroid.latitude};
    for (int j = 0; j < TENTS; j++) {
        tent_place p = {.moment_n_m = 1.0};
        for (size_t k = 0; k < fit->wide.fault_count; k++) {
            fault f = fit->wide.faults[k];
            f.slip_m = tent_share(&fit->wide, k, j);
            f.at.x = longitude_near(f.at.x, own.x);
            mesh_point d = mesh_offset_m(fit->region->mesh, own, f.at);
            double strike = RADIANS_PER_DEGREE * f.strike_deg, moment_n_m = fault_moment_n_m(&f);
            p.along_km += 1e-3 * moment_n_m * (d.x * sin(strike) + d.y * cos(strike));
            p.across_km += 1e-3 * moment_n_m * (d.x * cos(strike) - d.y * sin(strike));
            p.moment_n_m += moment_n_m;
        }
        places[j] =
            (tent_place){p.along_km / p.moment_n_m, p.across_km / p.moment_n_m, p.moment_n_m};
    }
}

/* A bell of slip with this magnitude's moment and size (Strasser et al. 2010). */
static prior prior_for(const tent_place places[TENTS], double magnitude, double shift)
{
    const double length_km = pow(10.0, -2.477 + 0.585 * magnitude),
                 width_km = pow(10.0, -0.882 + 0.351 * magnitude);
    prior p;
    double moment_n_m = 0.0, peak_m = 0.0;
    for (int j = 0; j < TENTS; j++) {
        double along = (places[j].along_km / length_km - shift) / 0.22,
               across = places[j].across_km / width_km / 0.5;
        p.mean_m[j] = exp(-0.5 * (along * along + across * across)) + 1e-9;
        moment_n_m += p.mean_m[j] * places[j].moment_n_m;
    }
    for (int j = 0; j < TENTS; j++)
        peak_m = fmax(peak_m, p.mean_m[j] *= moment_of_magnitude(magnitude) / moment_n_m);
    for (int j = 0; j < TENTS; j++)
        p.sigma_m[j] = OWN_SHARE * p.mean_m[j] + PEAK_SHARE * sqrt(peak_m * p.mean_m[j]);
    return p;
}

/* The inverse of the slip's covariance after the fit, in units of the prior's deviations. */
static void find_precision(const normal_equations *n, const prior *p, double out[TENTS][TENTS])
{
    for (int j = 0; j < TENTS; j++)
        for (int k = 0; k < TENTS; k++)
            out[j][k] = p->sigma_m[j] * n->a[j][k] * p->sigma_m[k] + (j == k);
}

/* Writes the most likely slip, and returns twice the logarithm of the evidence, up to a constant.
 */
static double solve(const normal_equations *n, const prior *p, double slip_m[TENTS])
{
    double matrix[TENTS][TENTS], right[TENTS], evidence = 0.0;
    find_precision(n, p, matrix);
    for (int j = 0; j < TENTS; j++) {
        double pull = n->b[j];
        for (int k = 0; k < TENTS; k++)
            pull -= n->a[j][k] * p->mean_m[k];
        evidence += p->mean_m[j] * (n->b[j] + pull);
        slip_m[j] = right[j] = p->sigma_m[j] * pull;
    }
    if (LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', TENTS, 1, matrix[0], TENTS, slip_m, TENTS))
        return -INFINITY;
    for (int j = 0; j < TENTS; j++) {
        evidence += right[j] * slip_m[j] - 2.0 * log(matrix[j][j]);
        slip_m[j] = p->mean_m[j] + p->sigma_m[j] * slip_m[j];
    }
    return evidence;
}

/* Pins the tent that slips furthest backwards, until none does. */
static void solve_forwards(const normal_equations *n, prior p, double slip_m[TENTS])
{
    for (int round = 0; round <= TENTS; round++) {
        solve(n, &p, slip_m);
        int worst = 0;
        for (int j = 0; j < TENTS; j++)
            worst = slip_m[j] < slip_m[worst] ? j : worst;
        if (slip_m[worst] >= 0.0)
            return;
        p.mean_m[worst] = p.sigma_m[worst] = 0.0;
    }
}

/* The standard deviation that the fit leaves to a weighted sum of the tents' slip. */
static double doubt_in(const normal_equations *n, const prior *p, const double weight[TENTS])
{
    double matrix[TENTS][TENTS], solved[TENTS], variance = 0.0;
    find_precision(n, p, matrix);
    for (int j = 0; j < TENTS; j++)
        solved[j] = weight[j] * p->sigma_m[j];
    LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', TENTS, 1, matrix[0], TENTS, solved, TENTS);
    for (int j = 0; j < TENTS; j++)
        variance += weight[j] * p->sigma_m[j] * solved[j];
    return sqrt(variance);
}

/* What remains unknown: the moment, and how it is shared between the rupture's two halves. */
static void find_doubts(slip_fit *fit, const normal_equations *n, const prior *p,
                        const tent_place places[TENTS])
{
    double moment_n_m = 1.0, middle = 0.0, whole[TENTS], halves[TENTS];
    for (int j = 0; j < TENTS; j++) {
        moment_n_m += fit->slip_m[j] * places[j].moment_n_m;
        middle += fit->slip_m[j] * places[j].moment_n_m * places[j].along_km;
    }
    for (int j = 0; j < TENTS; j++) {
        whole[j] = places[j].moment_n_m / moment_n_m;
        halves[j] = copysign(whole[j], places[j].along_km - middle / moment_n_m);
    }
    fit->magnitude_sigma = fmin(1.0, doubt_in(n, p, whole) / (1.5 * M_LN10));
    fit->balance_sigma = fmin(1.0, doubt_in(n, p, halves));
}

/* The seismic rupture's response is of instant slip too, so it is put at the middle of its time. */
static double seismic_at(const slip_fit *fit, const fitted_buoy *b, double time_s)
{
    const rupture *r = &fit->seismic;
    double sum_s = 0.0, moment_n_m = 0.0;
    for (const fault *f = r->faults; f < r->faults + r->fault_count;
         f += 1 + r->fault_count / 500) {
        sum_s += fault_moment_n_m(f) * (f->start_s + 0.5 * f->rise_s);
        moment_n_m += fault_moment_n_m(f);
    }
    return response_at(fit, b, time_s - (moment_n_m > 0.0 ? sum_s / moment_n_m : 0.0), TENTS);
}

static void measure(slip_fit *fit)
{
    double before = 0.0, after = 0.0, count = 0.0;
    for (fitted_buoy *b = fit->buoys; b < fit->buoys + fit->buoy_count; b++) {
        double variance = 0.0, left = 0.0;
        b->seismic_peak_m = 0.0;
        for (sighting_sample *s = b->seen->samples; s < b->seen->samples + b->count; s++) {
            double fitted_m = 0.0, seismic_m = seismic_at(fit, b, s->time_s);
            for (int j = 0; j < TENTS; j++)
                fitted_m += fit->slip_m[j] * response_at(fit, b, s->time_s - fit->delay_s, j);
            s->forecast_m = (float)fitted_m;
            b->seismic_peak_m = fmax(b->seismic_peak_m, seismic_m);
            variance += s->residual_m * s->residual_m;
            left += pow(s->residual_m - fitted_m, 2);
            before += pow(s->residual_m - seismic_m, 2);
        }
        b->explained = 1.0 - left / variance;
        after += left;
        count += (double)b->count;
    }
    fit->misfit_before_m = sqrt(before / count);
    fit->misfit_after_m = sqrt(after / count);
}

tsu_status slip_fit_solve(slip_fit *fit, tsu_error *err)
{
    tent_place places[TENTS];
    place_tents(fit, places);
    normal_equations n;
    prior best = {0};
    double most = -INFINITY;
    for (int d = 0; d < DELAYS; d++) {
        const double delay_s = LEAST_DELAY_S + d * DELAY_STEP_S;
        gather(fit, delay_s, &n);
        for (int k = 0; k < 3 * CHANGES; k++) {
            const int size = k / 3, side = k % 3 - 1;
            const double change = LEAST_CHANGE + CHANGE_STEP * size;
            const prior p = prior_for(places, fit->seismic.magnitude + change, SHIFT * side);
            double evidence = solve(&n, &p, fit->slip_m) -
                              pow((change - USUAL_CHANGE) / CHANGE_SIGMA, 2) -
                              pow(delay_s / DELAY_SIGMA_S, 2) - side * side;
            if (evidence > most) {
                most = evidence;
                best = p;
                fit->delay_s = delay_s;
            }
        }
    }
    if (!isfinite(most))
        return tsu_fail(err, TSU_DIVERGED, "no slip could be fitted to the buoys");
    gather(fit, fit->delay_s, &n);
    solve_forwards(&n, best, fit->slip_m);
    find_doubts(fit, &n, &best, places);
    measure(fit);
    return TSU_OK;
}

void slip_fit_show_seismic(const slip_fit *fit)
{
    for (const fitted_buoy *b = fit->buoys; b < fit->buoys + fit->buoy_count; b++)
        for (sighting_sample *s = b->seen->samples; s < b->seen->samples + b->count; s++)
            s->forecast_m = (float)seismic_at(fit, b, s->time_s);
}

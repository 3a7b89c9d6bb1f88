#include "solver/engine/pace.h"

#include "solver/scheme/constants.h"

/* A patch's step is at most this many of a neighbour's, so that a front coming from there crosses
 * about one cell before the patch can react. */
static const float NEIGHBOUR_STEPS = 4.0f;

/* Room for waves to speed up within a common step, without halving a patch's step at once. */
static const double HEADROOM = 1.01;

/* A common step stops growing at this many cell updates, so that its caller can pause often. */
static const double MOST_UPDATES = 2e7;

/* Friction is left out where it would take 1 % off a current in three hours. */
static const float IDLE_FRICTION_PER_S = 1e-6f;

static float larger(float a, float b)
{
    return a > b ? a : b;
}

static float own_rate(const patch_state *p)
{
    return larger(p->water.sweep_rate, p->driven_rate);
}

/* Steps are base x 2^k, and some patches fall just short of a power whatever the base. This finds
 * the base, from 1/2 to 1 s, that leaves the fewest updates. Patches are binned by the mantissa of
 * their longest step: those in a bin below the base's take twice the steps. */
static double cheapest_base_s(const solver *s, double *updates_per_s)
{
    enum { BINS = 64 };
    double weight[BINS] = {0}, least[BINS] = {0}, total = 0.0;
    for (int32_t i = 0; i < s->layout->patch_count; i++) {
        if (!s->patches[i].awake || own_rate(&s->patches[i]) <= 0.0f)
            continue;
        int exponent = 0;
        double step_s = s->stages.courant / (HEADROOM * own_rate(&s->patches[i]));
        double mantissa = frexp(step_s, &exponent),
               updates = s->layout->patches[i].cells * mantissa / step_s;
        int bin = (int)((2.0 * mantissa - 1.0) * BINS);
        least[bin] = weight[bin] > 0.0 && least[bin] < mantissa ? least[bin] : mantissa;
        weight[bin] += updates;
        total += updates;
    }
    double base_s = 1.0;
    *updates_per_s = INFINITY;
    for (int bin = 0; bin < BINS; bin++) {
        if (weight[bin] > 0.0 && total / least[bin] < *updates_per_s) {
            *updates_per_s = total / least[bin];
            base_s = least[bin];
        }
        total += weight[bin];
    }
    return base_s;
}

double pace_step_s(const solver *s, bool bed_moves)
{
    float fastest = 0.0f, slowest = INFINITY;
    for (int32_t i = 0; i < s->layout->patch_count; i++) {
        /* With one step for all, it must also suit the patches that the bed is about to wake. */
        bool counts = s->patches[i].awake || (bed_moves && !s->setup.local_steps);
        float rate = counts ? own_rate(&s->patches[i]) : 0.0f;
        fastest = larger(fastest, rate);
        slowest = rate > 0.0f && rate < slowest ? rate : slowest;
    }
    double most_s = bed_moves && s->setup.motion->step_s > 0.0 ? s->setup.motion->step_s : INFINITY;
    double shortest_s = s->stages.courant / fastest;
    if (!s->setup.local_steps || fastest == 0.0f)
        return fmin(shortest_s, most_s);

    double updates_per_s = 0.0, base_s = cheapest_base_s(s, &updates_per_s);
    most_s = fmin(
        most_s, fmin(s->stages.courant / slowest, fmax(shortest_s, MOST_UPDATES / updates_per_s)));
    most_s = fmin(most_s, 1024.0 * shortest_s); /* leaves ticks to spare for a flood to come */
    return ldexp(base_s, (int)floor(log2(most_s / base_s)));
}

/* The longest power of two of ticks that is stable, and that the start is a multiple of. */
static tick local_step(const solver *s, int32_t index, const extremes *ghosts)
{
    const patch *shape = &s->layout->patches[index];
    const patch_state *state = &s->patches[index];
    float rate = larger(own_rate(state), ghosts->sweep_rate);
    for (int32_t r = shape->first_rim; r < shape->first_rim + shape->rims; r++) {
        int32_t other = s->layout->rims[r].faces;
        if (other >= 0 && s->patches[other].awake)
            rate = larger(rate, own_rate(&s->patches[other]) / NEIGHBOUR_STEPS);
    }
    tick ticks = state->start ? state->start & -state->start : STEP_TICKS;
    while (ticks > 1 && ticks * s->stage.tick_s * rate > s->stages.courant)
        ticks /= 2;
    return ticks;
}

/* The lean kernel is the forecast scheme less what does nothing in deep, smooth water. */
static bool may_be_lean(const solver *s, const extremes *own, const extremes *ghosts)
{
    scheme c = s->setup.scheme;
    if (c.flux != FLUX_HLLC || c.gradient != GRADIENT_LEAST_SQUARES || c.limiter != LIMITER_AUTO ||
        c.time != TIME_HANCOCK)
        return false;
    float depth = -larger(-own->shallowest_m, -ghosts->shallowest_m);
    float height = larger(own->height_m, ghosts->height_m),
          speed = larger(own->speed_m_s, ghosts->speed_m_s);
    if (depth < 2.0f * larger(DRY_M, (float)s->setup.flood_threshold_m) ||
        height > SMOOTH_BELOW * depth || speed > SMOOTH_BELOW * sqrtf(GRAVITY * depth))
        return false;
    float manning = (float)s->setup.manning;
    return GRAVITY * manning * manning * speed < IDLE_FRICTION_PER_S * depth * cbrtf(depth);
}

void pace_choose(solver *s, int32_t index, const extremes *ghosts)
{
    patch_state *state = &s->patches[index];
    state->end = state->start + (s->setup.local_steps ? local_step(s, index, ghosts) : STEP_TICKS);
    state->lean = may_be_lean(s, &state->water, ghosts);
}

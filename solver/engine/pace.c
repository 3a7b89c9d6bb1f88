#include "solver/engine/pace.h"

#include "solver/scheme/constants.h"

/* Room for waves to speed up within a common step, without halving a patch's step at once. */
static const double HEADROOM = 1.01;

/* A common step holds this many of the slowest patch's, so that it too can take thirds. */
static const double SLOWEST_STEPS = 4.0;

/* A common step stops growing at the larger of these numbers of updates, so that its caller can
 * pause often. */
static const double MOST_UPDATES = 2e7, MOST_PER_CELL = 8.0;

/* A beat holds enough work to share among threads, and shorter steps than so many keep to rungs. */
static const double UPDATES_PER_BEAT = 15000.0, LEAST_BEATS = 2.0;

/* Friction is left out where it would take 1 % off a current in three hours. */
static const float IDLE_FRICTION_PER_S = 1e-6f;

static float larger(float a, float b)
{
    return a > b ? a : b;
}

static bool is_deep(const extremes *water)
{
    return water->shallowest_m > 2.0f * DRY_M && water->swell < SMOOTH_BELOW;
}

/* Deep water is far from running dry, so an open boundary has nothing more to bring it. */
static float own_rate(const patch_state *p)
{
    return is_deep(&p->water) && !p->driven ? p->water.sweep_rate
                                            : larger(p->water.sweep_rate, p->driven_rate);
}

/* Steps are a base times 2^k or 2^k / 3, and some patches fall just short of a step whatever the
 * base. This finds the base, from 1/2 to 1 s, that leaves the fewest updates. Patches are binned by
 * the mantissa of their longest step. */
static double cheapest_base_s(const solver *s, double *updates_per_s)
{
    enum { BINS = 64 };
    double weight[BINS] = {0}, least[BINS] = {0};
    for (int32_t i = 0; i < s->layout->patch_count; i++) {
        if (!s->patches[i].awake || own_rate(&s->patches[i]) <= 0.0f)
            continue;
        int exponent = 0;
        double mantissa =
            frexp(s->stages.courant / (HEADROOM * own_rate(&s->patches[i])), &exponent);
        int bin = (int)((2.0 * mantissa - 1.0) * BINS);
        least[bin] = weight[bin] > 0.0 && least[bin] < mantissa ? least[bin] : mantissa;
        weight[bin] += ldexp(s->layout->patches[i].cells, -exponent);
    }
    double best_s = 1.0;
    *updates_per_s = INFINITY;
    for (int tried = 0; tried < 2 * BINS; tried++) {
        double base_s = least[tried / 2] * (tried % 2 ? 0.75 : 1.0), updates = 0.0;
        if (base_s == 0.0)
            continue;
        base_s *= base_s < 0.5 ? 2.0 : 1.0;
        for (int bin = 0; bin < BINS; bin++) {
            double step_s = least[bin] < base_s ? 0.5 * base_s : base_s;
            updates += weight[bin] / (step_s <= 0.75 * least[bin] ? step_s / 0.75 : step_s);
        }
        if (updates < *updates_per_s) {
            *updates_per_s = updates;
            best_s = base_s;
        }
    }
    return best_s;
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

    const double most_updates = fmax(MOST_UPDATES, MOST_PER_CELL * s->layout->mesh->cell_count);
    double updates_per_s = 0.0, base_s = cheapest_base_s(s, &updates_per_s);
    most_s = fmin(most_s, SLOWEST_STEPS * s->stages.courant / slowest);
    most_s = fmin(most_s, fmax(shortest_s, most_updates / updates_per_s));
    most_s = fmin(most_s, 1024.0 * shortest_s); /* leaves ticks to spare for a flood to come */
    return ldexp(base_s, (int)floor(log2(most_s / base_s)));
}

/* The longest of 1, 1/2, 1/3, 1/4, 1/6, 1/8, 1/12 ... of the common step that is stable, and that
 * the start is a multiple of. */
static tick rung_for(const solver *s, float rate, tick start)
{
    tick ticks = STEP_TICKS;
    while (ticks > 3 && (ticks * s->stage.tick_s * rate > s->stages.courant || start % ticks))
        ticks = ticks == STEP_TICKS ? ticks / 2 : ticks % 3 ? ticks / 4 * 3 : ticks / 3 * 2;
    return ticks;
}

tick pace_beat(const solver *s)
{
    float fastest = 0.0f;
    double updates_per_tick = 0.0;
    for (int32_t i = 0; i < s->layout->patch_count; i++) {
        const float rate = s->patches[i].awake ? own_rate(&s->patches[i]) : 0.0f;
        fastest = larger(fastest, rate);
        updates_per_tick +=
            s->stage.tick_s * rate / s->stages.courant * s->layout->patches[i].cells;
    }
    tick beat = rung_for(s, fastest, 0);
    while (beat <= STEP_TICKS / 2 && beat * updates_per_tick < UPDATES_PER_BEAT)
        beat *= 2;
    return beat;
}

/* A step that spans several beats may end on any of them, which fits it closer than a rung. */
static tick local_end(const solver *s, int32_t index, surroundings ghosts)
{
    const patch_state *state = &s->patches[index];
    float rate = larger(own_rate(state), ghosts.sweep_rate);
    FOR_RIMS (r, s->layout, index) {
        int32_t other = s->layout->faced_by[r].patch;
        if (other >= 0 && s->patches[other].awake)
            rate = larger(rate, own_rate(&s->patches[other]) / NEIGHBOUR_STEPS);
    }
    const tick on_rung = state->start + rung_for(s, rate, state->start), beat = s->stage.beat;
    const double stable = s->stages.courant / (s->stage.tick_s * rate);
    if (!(stable >= LEAST_BEATS * beat))
        return on_rung;
    const double last = state->start + stable;
    const tick on_beat = last >= STEP_TICKS ? STEP_TICKS : (tick)last / beat * beat;
    return on_beat > on_rung ? on_beat : on_rung;
}

/* The lean kernel is the forecast scheme less what does nothing in deep, smooth water. */
static bool may_be_lean(const solver *s, const extremes *water)
{
    scheme c = s->setup.scheme;
    return c.flux == FLUX_HLLC && c.gradient == GRADIENT_LEAST_SQUARES &&
           c.limiter == LIMITER_AUTO && c.time == TIME_HANCOCK && is_deep(water) &&
           water->shallowest_m > 2.0 * s->setup.flood_threshold_m;
}

static bool feels_friction(const solver *s, const extremes *water)
{
    const float manning = (float)s->setup.manning, depth = water->shallowest_m;
    return GRAVITY * manning * manning * water->speed_m_s >=
           IDLE_FRICTION_PER_S * depth * cbrtf(depth);
}

void pace_choose(solver *s, int32_t index, surroundings ghosts)
{
    patch_state *state = &s->patches[index];
    state->end = s->setup.local_steps ? local_end(s, index, ghosts) : STEP_TICKS;
    state->lean = ghosts.smooth && may_be_lean(s, &state->water);
    state->drags = state->lean && feels_friction(s, &state->water);
}

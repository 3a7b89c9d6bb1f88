/* A shift ends when its jobs are done, not when every thread has come to a barrier, and whoever
 * does the last job plans the next shift. A thread that the system has set aside, to serve a
 * request or another run, therefore holds nobody up unless it is in the middle of a job. */
#include "solver/engine/team.h"

#include <omp.h>
#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdbool.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

enum { SPINS_BEFORE_YIELDING = 200 };

struct team {
    const team_work *work;
    alignas(64) _Atomic uint64_t untaken; /* the first job not yet taken << 32 | the end of them */
    _Atomic int32_t unfinished;
    atomic_bool out_of_work, dismissed;
};

/* Waves fade through the denormal numbers, which would cost a hundred cycles each. */
static unsigned flush_denormals(void)
{
#ifdef __SSE2__
    unsigned previous = _mm_getcsr();
    _mm_setcsr(previous | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return previous;
#else
    return 0;
#endif
}

static void restore_denormals(unsigned previous)
{
#ifdef __SSE2__
    _mm_setcsr(previous);
#else
    (void)previous;
#endif
}

static void idle(int *spins)
{
    if (++*spins > SPINS_BEFORE_YIELDING)
        sched_yield();
#ifdef __SSE2__
    _mm_pause();
#endif
}

static void open_shift(team *c)
{
    int32_t count = c->work->next(c->work->context);
    if (count == 0) {
        atomic_store_explicit(&c->out_of_work, true, memory_order_release);
        return;
    }
    atomic_store_explicit(&c->unfinished, count, memory_order_relaxed);
    atomic_store_explicit(&c->untaken, (uint64_t)count, memory_order_release);
}

static int32_t take_job(team *c, bool from_the_end)
{
    uint64_t range = atomic_load_explicit(&c->untaken, memory_order_relaxed);
    while (range >> 32 < (uint32_t)range) {
        uint64_t rest = from_the_end ? range - 1 : range + (UINT64_C(1) << 32);
        if (atomic_compare_exchange_weak(&c->untaken, &range, rest))
            return (int32_t)(from_the_end ? (uint32_t)rest : range >> 32);
    }
    return -1;
}

static void serve(team *c, int thread, const atomic_bool *until)
{
    int spins = 0;
    while (!atomic_load_explicit(until, memory_order_acquire)) {
        int32_t taken = take_job(c, team_direction(thread) < 0);
        if (taken < 0) {
            idle(&spins);
            continue;
        }
        spins = 0;
        c->work->perform(c->work->context, taken, thread);
        if (atomic_fetch_sub_explicit(&c->unfinished, 1, memory_order_acq_rel) == 1)
            open_shift(c);
    }
}

void team_muster(int threads, void (*lead)(team *, void *context), void *context)
{
    team c = {0};
#pragma omp parallel num_threads(threads) if (threads > 1)
    {
        unsigned previous = flush_denormals();
        if (omp_get_thread_num() == 0) {
            lead(&c, context);
            atomic_store_explicit(&c.dismissed, true, memory_order_release);
        } else {
            serve(&c, omp_get_thread_num(), &c.dismissed);
        }
        restore_denormals(previous);
    }
}

void team_run(team *c, const team_work *work)
{
    c->work = work;
    atomic_store_explicit(&c->out_of_work, false, memory_order_relaxed);
    open_shift(c);
    serve(c, 0, &c->out_of_work);
}

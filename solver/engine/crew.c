/* A shift ends when its jobs are done, not when every thread has come to a barrier, and whoever
 * does the last job plans the next shift. A thread that the system has set aside, to serve a
 * request or another run, therefore holds nobody up unless it is in the middle of a job. */
#include "solver/engine/crew.h"

#include <omp.h>
#include <sched.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

enum { SPINS_BEFORE_YIELDING = 200 };

struct crew {
    shift (*next)(void *context);
    void *context;
    shift now;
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

static void open_shift(crew *c)
{
    c->now = c->next(c->context);
    if (c->now.count == 0) {
        atomic_store_explicit(&c->out_of_work, true, memory_order_release);
        return;
    }
    atomic_store_explicit(&c->unfinished, c->now.count, memory_order_relaxed);
    atomic_store_explicit(&c->untaken, (uint64_t)c->now.count, memory_order_release);
}

/* Threads take from opposite ends, and so tend to meet the same patches in their own caches. */
static int32_t take_job(crew *c, bool from_the_end)
{
    uint64_t range = atomic_load_explicit(&c->untaken, memory_order_relaxed);
    while (range >> 32 < (uint32_t)range) {
        uint64_t rest = from_the_end ? range - 1 : range + (UINT64_C(1) << 32);
        if (atomic_compare_exchange_weak(&c->untaken, &range, rest))
            return (int32_t)(from_the_end ? (uint32_t)rest : range >> 32);
    }
    return -1;
}

static void serve(solver *s, crew *c, int thread, const atomic_bool *until)
{
    int spins = 0;
    while (!atomic_load_explicit(until, memory_order_acquire)) {
        int32_t taken = take_job(c, thread % 2);
        if (taken < 0) {
            idle(&spins);
            continue;
        }
        spins = 0;
        c->now.work(s, c->now.indices ? c->now.indices[taken] : taken, &s->spaces[thread]);
        if (atomic_fetch_sub_explicit(&c->unfinished, 1, memory_order_acq_rel) == 1)
            open_shift(c);
    }
}

tsu_status crew_muster(solver *s, tsu_status (*lead)(solver *, void *context, tsu_error *),
                       void *context, tsu_error *err)
{
    crew c = {0};
    tsu_status status = TSU_OK;
    s->crew = &c;
#pragma omp parallel num_threads(s->threads) if (s->threads > 1)
    {
        unsigned previous = flush_denormals();
        if (omp_get_thread_num() == 0) {
            status = lead(s, context, err);
            atomic_store_explicit(&c.dismissed, true, memory_order_release);
        } else {
            serve(s, &c, omp_get_thread_num(), &c.dismissed);
        }
        restore_denormals(previous);
    }
    s->crew = NULL;
    return status;
}

void crew_run(solver *s, shift (*next)(void *context), void *context)
{
    crew *c = s->crew;
    c->next = next;
    c->context = context;
    atomic_store_explicit(&c->out_of_work, false, memory_order_relaxed);
    open_shift(c);
    serve(s, c, 0, &c->out_of_work);
}

static shift only_once(void *context)
{
    shift *pending = context, now = *pending;
    pending->count = 0;
    return now;
}

void crew_each(solver *s, job *work, int32_t count)
{
    shift pending = {work, NULL, count};
    crew_run(s, only_once, &pending);
}

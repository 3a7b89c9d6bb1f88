/* The date, and a steady time for intervals and waits, which setting the date does not disturb. */
#ifndef API_COMMON_CLOCK_H
#define API_COMMON_CLOCK_H

#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <time.h>

/* Seconds since 1970, to the millisecond. */
static inline double clock_date_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + floor(1e-6 * (double)now.tv_nsec) / 1000;
}

static inline double clock_steady_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* pthread_cond_wait, until a time of clock_steady_s. False once that has passed. */
static inline bool clock_wait(pthread_cond_t *condition, pthread_mutex_t *lock, double until_s)
{
    double whole_s = floor(until_s);
    struct timespec until = {(time_t)whole_s, (long)(999999999 * (until_s - whole_s))};
    return pthread_cond_clockwait(condition, lock, CLOCK_MONOTONIC, &until) == 0;
}

#endif

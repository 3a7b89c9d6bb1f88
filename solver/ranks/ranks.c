#include "solver/ranks/ranks.h"

#include <omp.h>

void ranks_exchange(ranks *r)
{
    for (int k = 0; k < r->count; k++) {
        if (r->out[k].failed)
            r->abandon(r, "out of memory");
        if (r->in[k].failed)
            r->abandon(r, "the ranks disagree; run one build of the program on one mesh");
        parcel_empty(&r->in[k]);
        r->messages += k != r->own;
        r->bytes += k != r->own ? r->out[k].size : 0;
    }
    const double start_s = omp_get_wtime();
    r->exchange(r);
    r->idle_s += omp_get_wtime() - start_s;
    for (int k = 0; k < r->count; k++)
        parcel_empty(&r->out[k]);
}

void ranks_broadcast(ranks *r, int from, void *bytes, size_t size)
{
    if (!r)
        return;
    for (int k = 0; k < r->count && r->own == from; k++)
        parcel_add(&r->out[k], bytes, k == from ? 0 : size);
    ranks_exchange(r);
    if (r->own != from)
        parcel_take(&r->in[from], bytes, size);
}

void ranks_share(ranks *r, double own, double *of_each)
{
    for (int k = 0; k < r->count; k++)
        parcel_add(&r->out[k], &own, k == r->own ? 0 : sizeof own);
    ranks_exchange(r);
    for (int k = 0; k < r->count; k++)
        if (k == r->own || !parcel_take(&r->in[k], &of_each[k], sizeof own))
            of_each[k] = own;
}

void ranks_set_pastime(ranks *r, bool (*pastime)(void *context), void *context)
{
    if (!r)
        return;
    r->pastime = pastime;
    r->pastime_context = context;
}

void ranks_pass_time(ranks *r)
{
    const double start_s = omp_get_wtime();
    if (r->pastime && r->pastime(r->pastime_context))
        r->idle_s -= omp_get_wtime() - start_s;
}

double ranks_busy_s(const ranks *r)
{
    return omp_get_wtime() - (r ? r->idle_s : 0.0);
}

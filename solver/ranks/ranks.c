#include "solver/ranks/ranks.h"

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
    r->exchange(r);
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

void ranks_set_pastime(ranks *r, void (*pastime)(void *context), void *context)
{
    if (!r)
        return;
    r->pastime = pastime;
    r->pastime_context = context;
}

/* All that speaks MPI. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/ctl/cluster.h"

/* A process on its own never starts MPI, which would take a quarter of a second. */
static bool has_company(void)
{
    static const char *const SIZES[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (size_t k = 0; k < sizeof SIZES / sizeof *SIZES; k++) {
        const char *size = getenv(SIZES[k]);
        if (size)
            return strtol(size, NULL, 10) > 1;
    }
    return false;
}

#ifdef TSUNAMID_MPI
#include <mpi.h>

typedef struct {
    ranks ranks;
    MPI_Request *sends;
} world;

static void abandon(ranks *self, const char *reason)
{
    fprintf(stderr, "tsunamictl: rank %d: %s\n", self->own, reason);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    exit(EXIT_FAILURE);
}

static MPI_Status await_message(ranks *self, int from)
{
    for (;; ranks_pass_time(self)) {
        MPI_Status found;
        int arrived;
        MPI_Iprobe(from, 0, MPI_COMM_WORLD, &arrived, &found);
        if (!arrived) /* a probe looks before it fetches, so what it fetched shows only now */
            MPI_Iprobe(from, 0, MPI_COMM_WORLD, &arrived, &found);
        if (arrived)
            return found;
    }
}

static void await_sends(ranks *self)
{
    for (int sent = 0;; ranks_pass_time(self)) {
        MPI_Testall(self->count - 1, ((world *)self)->sends, &sent, MPI_STATUSES_IGNORE);
        if (sent)
            return;
    }
}

/* MPI's own errors end every rank. */
static void exchange(ranks *self)
{
    MPI_Request *sends = ((world *)self)->sends;
    for (int step = 1; step < self->count; step++) {
        const int to = (self->own + step) % self->count;
        if (self->out[to].size > INT_MAX)
            abandon(self, "a message is over 2 GB; use more ranks");
        MPI_Isend(self->out[to].bytes, (int)self->out[to].size, MPI_BYTE, to, 0, MPI_COMM_WORLD,
                  &sends[step - 1]);
    }
    for (int step = 1; step < self->count; step++) {
        const int from = (self->own + self->count - step) % self->count;
        MPI_Status found = await_message(self, from);
        int size;
        MPI_Get_count(&found, MPI_BYTE, &size);
        void *room = parcel_extend(&self->in[from], (size_t)size);
        if (!room)
            abandon(self, "out of memory");
        MPI_Recv(room, size, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    await_sends(self);
}

tsu_status cluster_join(ranks **out, tsu_error *err)
{
    *out = NULL;
    if (!has_company())
        return TSU_OK;
    ranks r = {.exchange = exchange, .abandon = abandon};
    int threads;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threads);
    MPI_Comm_rank(MPI_COMM_WORLD, &r.own);
    MPI_Comm_size(MPI_COMM_WORLD, &r.count);
    if (threads < MPI_THREAD_SERIALIZED || r.count == 1) {
        MPI_Finalize();
        return tsu_fail(err, TSU_INVALID,
                        r.count == 1 ? "MPI cannot see the other ranks; with srun, try --mpi=pmix"
                                     : "this MPI cannot be called from threads");
    }
    world *w = malloc(sizeof *w);
    r.out = calloc(2 * (size_t)r.count, sizeof *r.out);
    MPI_Request *sends = calloc((size_t)r.count, sizeof(MPI_Request));
    if (!w || !r.out || !sends)
        abandon(&r, "out of memory");
    r.in = r.out + r.count;
    *w = (world){r, sends};
    *out = &w->ranks;
    return TSU_OK;
}

void cluster_leave(ranks *r)
{
    if (!r)
        return;
    MPI_Finalize();
    for (int k = 0; k < 2 * r->count; k++)
        parcel_clear(&r->out[k]);
    free(r->out);
    free(((world *)r)->sends);
    free(r);
}

#else

tsu_status cluster_join(ranks **out, tsu_error *err)
{
    *out = NULL;
    return has_company() ? tsu_fail(err, TSU_INVALID,
                                    "this tsunamictl was built without MPI; start one process, or "
                                    "build it with libopenmpi-dev")
                         : TSU_OK;
}

void cluster_leave(ranks *r)
{
    (void)r;
}

#endif

/* Work that is done now and then on libuv's pool, so that the loop stays free. A chore never runs
 * twice at once. Only the loop's thread may call. */
#ifndef DAEMON_CHORE_H
#define DAEMON_CHORE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <uv.h>

typedef struct chore {
    uv_loop_t *loop;
    void (*prepare)(struct chore *self);  /* on the loop's thread, or NULL */
    void (*work)(struct chore *self);     /* on the pool's; should end soon once `stopping` */
    void (*conclude)(struct chore *self); /* on the loop's again, or NULL */
    void *context;

    atomic_bool stopping;
    bool running, again;
    uv_work_t request;
} chore;

/* Starts it, or has it start again when it has ended. */
void chore_start(chore *c);

/* It will not start again. Run the loop until it is empty before freeing anything that it uses. */
void chore_stop(chore *c);

#endif

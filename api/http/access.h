/* Who may do what: tokens and roles, pages from elsewhere, and each caller's rate. */
#ifndef API_HTTP_ACCESS_H
#define API_HTTP_ACCESS_H

#include "api/http/exchange.h"

enum { ACCESS_BUCKETS = 1024 };

/* Any thread may use it. Callers whose names hash alike share a bucket. */
typedef struct {
    pthread_mutex_t lock;
    struct access_bucket {
        double spent, at_s;
    } buckets[2][ACCESS_BUCKETS]; /* for writes, and for reads */
} access_meter;

/* Finds who is calling, which sets x->author and x->allowed_origin, and refuses what they may not
 * do. x->route may be NULL. */
tsu_status access_check(access_meter *meter, exchange *x);

#endif

/* Tells the receivers. One thread has the desk decide what is news, and each receiver has another,
 * so that a dead one holds up nothing. */
#ifndef DAEMON_NOTIFY_NOTIFIER_H
#define DAEMON_NOTIFY_NOTIFIER_H

#include "api/routes/api.h"
#include "daemon/notify/receiver.h"

typedef struct notifier notifier;

/* Call before the server starts. It is idle until it has receivers. */
tsu_status notifier_create(api *a, notifier **out, tsu_error *err);
void notifier_destroy(notifier *n); /* accepts NULL */

/* Only from the thread that created it. */
void notifier_configure(notifier *n, const receiver_list *receivers);

void notifier_wake(notifier *n); /* from any thread, after a write to the store */

#endif

/* The configuration's [notify NAME] sections, and how a message reaches one. */
#ifndef DAEMON_NOTIFY_RECEIVER_H
#define DAEMON_NOTIFY_RECEIVER_H

#include <stdatomic.h>

#include "api/desk/announce.h"

enum { RECEIVERS_MAX = 16, RECEIVER_TEXT_SIZE = 512 };

typedef struct {
    audience audience;
    char url[RECEIVER_TEXT_SIZE], secret[RECEIVER_TEXT_SIZE];
    char from[RECEIVER_TEXT_SIZE], to[RECEIVER_TEXT_SIZE], user[RECEIVER_TEXT_SIZE],
        password[RECEIVER_TEXT_SIZE];
    char min_level[RECEIVER_TEXT_SIZE], modes[RECEIVER_TEXT_SIZE]; /* as written */
} receiver;

/* A plain value, which starts as {0}. */
typedef struct {
    receiver items[RECEIVERS_MAX];
    size_t count;
} receiver_list;

bool receivers_own(const char *section);
tsu_status receivers_set(receiver_list *list, const char *section, const char *key,
                         const char *value, tsu_error *err);

/* Call after the last key: refuses what is missing, and settles each audience. */
tsu_status receivers_check(receiver_list *list, const level_scheme *levels, tsu_error *err);

/* Sends a message of JSON, as a webhook or an e-mail, and waits for the answer or for *stopping. */
tsu_status receiver_send(const receiver *r, const char *message, const atomic_bool *stopping,
                         tsu_error *err);

#endif

/* Who may call the server, and how much they may ask of it. */
#ifndef API_HTTP_POLICY_H
#define API_HTTP_POLICY_H

#include <stdint.h>

#include "api/common/words.h"

typedef struct {
    int body_mb;
    int connections, streams;
    int writes_per_minute; /* for each caller */
    int reads_per_minute;
    int idle_s; /* before a silent connection is closed */
} http_limits;

enum { TOKEN_NAME_SIZE = 64, TOKEN_HASH_SIZE = 32 };

/* Each role includes those before it. */
typedef enum { ROLE_NONE, ROLE_READ, ROLE_SUBMIT, ROLE_ISSUE } http_role;

const char *http_role_name(http_role role);

typedef struct {
    char name[TOKEN_NAME_SIZE];
    http_role role;
    unsigned char sha256[TOKEN_HASH_SIZE];
} http_token;

/* Owns what it points to. */
typedef struct {
    uint64_t edition; /* rises whenever the site's settings change */
    http_limits limits;
    http_token *tokens; /* with none, everybody may do everything */
    size_t token_count;
    word_list origins; /* pages elsewhere that may call */
    word_list hosts;   /* names that the server answers to, beside loopback's */
} http_policy;

http_policy http_policy_default(void);
void http_policy_clear(http_policy *policy);

#endif

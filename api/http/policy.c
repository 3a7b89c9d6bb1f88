#include "api/http/policy.h"

#include <stdlib.h>

http_policy http_policy_default(void)
{
    return (http_policy){.limits = {.body_mb = 32,
                                    .connections = 1000,
                                    .streams = 400,
                                    .writes_per_minute = 60000,
                                    .reads_per_minute = 600000,
                                    .idle_s = 30}};
}

void http_policy_clear(http_policy *policy)
{
    free(policy->tokens);
    word_list_clear(&policy->origins);
    word_list_clear(&policy->hosts);
}

const char *http_role_name(http_role role)
{
    return (const char *[]){"none", "read", "submit", "issue"}[role];
}

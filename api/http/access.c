#include "api/http/access.h"

#include <arpa/inet.h>
#include <nettle/memops.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "api/common/clock.h"
#include "api/common/digest.h"

static bool lists(const word_list *list, const char *word)
{
    for (size_t i = 0; i < list->count; i++)
        if (!strcasecmp(list->items[i], word))
            return true;
    return false;
}

/* Without tokens, being on this machine is the only proof. A page from elsewhere can have its own
 * name resolve to loopback, but cannot hide that name from the Host header. */
static tsu_status check_host(exchange *x)
{
    const http_policy *policy = x->request.policy;
    const char *host = exchange_header(x, MHD_HTTP_HEADER_HOST);
    if (!host || policy->token_count)
        return TSU_OK;
    char name[256];
    size_t length = host[0] == '[' ? strcspn(host, "]") + 1 : strcspn(host, ":");
    snprintf(name, sizeof name, "%.*s", (int)length, host);
    struct in_addr address;
    if (!strcasecmp(name, "localhost") || !strcmp(name, "[::1]") || lists(&policy->hosts, name) ||
        (inet_pton(AF_INET, name, &address) == 1 && ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET))
        return TSU_OK;
    return exchange_refuse(x, MHD_HTTP_FORBIDDEN,
                           "Host is \"%.80s\", which is not this daemon; call it as localhost, or "
                           "list that name as a host under [access]",
                           name);
}

/* Browsers say which page a request is from; other clients do not. A page that is not listed may
 * send a read, but its browser will not show it the answer. "*" lists every page, for reads only.
 */
static tsu_status check_origin(exchange *x)
{
    const word_list *origins = &x->request.policy->origins;
    const char *origin = exchange_header(x, MHD_HTTP_HEADER_ORIGIN);
    if (!origin)
        return TSU_OK;
    const char *host = exchange_header(x, MHD_HTTP_HEADER_HOST), *site = strstr(origin, "://");
    const char *planned = exchange_header(x, "Access-Control-Request-Method");
    bool reads =
        strcmp(x->method, "OPTIONS") ? exchange_reads(x) : planned && http_method_reads(planned);
    if (lists(origins, origin) || (reads && lists(origins, "*")))
        x->allowed_origin = origin;
    bool own = host && site && !strcasecmp(site + strlen("://"), host);
    if (x->allowed_origin || own || exchange_reads(x))
        return TSU_OK;
    return exchange_refuse(x, MHD_HTTP_FORBIDDEN,
                           "a page from \"%.80s\" may not use this daemon; list it as an origin "
                           "under [access]",
                           origin);
}

/* Images and EventSource cannot send a header, so a read may carry its token in the query. */
static const char *presented_token(exchange *x)
{
    const char *in_query = exchange_reads(x) ? target_take(&x->target, "access_token") : NULL;
    const char *header = exchange_header(x, MHD_HTTP_HEADER_AUTHORIZATION);
    if (!header || strncasecmp(header, "Bearer ", strlen("Bearer ")))
        return in_query;
    header += strlen("Bearer");
    return header + strspn(header, " ");
}

/* Takes the same time whichever token matches, and however nearly. */
static const http_token *recognise(const http_policy *policy, const char *secret)
{
    digest presented = digest_of(secret, strlen(secret));
    const http_token *found = NULL;
    for (size_t i = 0; i < policy->token_count; i++)
        if (memeql_sec(presented.bytes, policy->tokens[i].sha256, DIGEST_SIZE))
            found = &policy->tokens[i];
    return found;
}

/* A bucket holds a minute's requests, and drains at that rate. */
static tsu_status check_rate(access_meter *meter, exchange *x)
{
    const http_limits *limits = &x->request.policy->limits;
    bool reads = exchange_reads(x);
    int per_minute = reads ? limits->reads_per_minute : limits->writes_per_minute;
    size_t slot = crc32_z(0, (const Bytef *)x->author, strlen(x->author)) % ACCESS_BUCKETS;

    pthread_mutex_lock(&meter->lock);
    struct access_bucket *bucket = &meter->buckets[reads][slot];
    double now_s = clock_steady_s();
    bucket->spent = fmax(0, bucket->spent - (now_s - bucket->at_s) * per_minute / 60);
    bucket->at_s = now_s;
    bool allowed = bucket->spent + 1 <= per_minute;
    bucket->spent += allowed;
    pthread_mutex_unlock(&meter->lock);
    if (allowed)
        return TSU_OK;
    return exchange_refuse(x, MHD_HTTP_TOO_MANY_REQUESTS,
                           "%s has sent more than %d %s in a minute; slow down, or raise "
                           "limits.%s_per_minute",
                           x->author, per_minute, reads ? "reads" : "writes",
                           reads ? "reads" : "writes");
}

static http_role needed_role(const exchange *x)
{
    if (!x->request.policy->token_count || !strcmp(x->method, "OPTIONS") ||
        (x->route && (x->route->flags & ROUTE_PUBLIC)))
        return ROLE_NONE;
    return exchange_reads(x) ? ROLE_READ : ROLE_SUBMIT;
}

static tsu_status check_role(exchange *x)
{
    const char *secret = presented_token(x);
    const http_token *token = secret ? recognise(x->request.policy, secret) : NULL;
    if (token)
        snprintf(x->author, sizeof x->author, "%s", token->name);
    x->request.role = token ? token->role : x->request.policy->token_count ? ROLE_NONE : ROLE_ISSUE;
    if (x->request.role >= needed_role(x))
        return TSU_OK;
    if (token)
        return exchange_refuse(x, MHD_HTTP_FORBIDDEN,
                               "the token of %s may only read; use one with the role submit",
                               token->name);
    return exchange_refuse(x, MHD_HTTP_UNAUTHORIZED,
                           "%s; send one as \"Authorization: Bearer TOKEN\", or for tsunamictl set "
                           "TSUNAMID_TOKEN",
                           secret ? "the token is not one that this daemon knows"
                                  : "this daemon needs a token");
}

/* The rate comes last, so that those who are refused cannot spend the share of those who are not.
 */
tsu_status access_check(access_meter *meter, exchange *x)
{
    tsu_status status = check_host(x);
    if (status == TSU_OK)
        status = check_origin(x);
    if (status == TSU_OK)
        status = check_role(x);
    return status == TSU_OK ? check_rate(meter, x) : status;
}

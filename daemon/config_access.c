#include "daemon/config_access.h"

#include <ctype.h>
#include <nettle/base16.h>
#include <stdlib.h>
#include <string.h>

#include "api/common/digest.h"

enum { MAX_NAME_LENGTH = 40 }; /* inih cuts a section's heading at 49 */

tsu_status token_check_name(const char *name, tsu_error *err)
{
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) || (name[length] && strchr("-_.@", name[length])))
        length++;
    if (length == 0 || length > MAX_NAME_LENGTH || name[length])
        return tsu_fail(err, TSU_INVALID,
                        "a token is named '%s'; use 1 to %d letters, digits and - _ . @", name,
                        MAX_NAME_LENGTH);
    return TSU_OK;
}

tsu_status token_parse_role(const char *text, http_role *out, tsu_error *err)
{
    for (*out = ROLE_READ; *out <= ROLE_ISSUE; ++*out)
        if (strcmp(text, http_role_name(*out)) == 0)
            return TSU_OK;
    *out = ROLE_NONE;
    return tsu_fail(err, TSU_INVALID, "role is '%s'; give read, submit or issue", text);
}

bool config_is_token(const char *section)
{
    return !strcmp(section, "token") || !strncmp(section, "token ", strlen("token "));
}

static http_token *find_or_add_token(http_policy *policy, const char *name)
{
    for (size_t i = 0; i < policy->token_count; i++)
        if (!strcmp(policy->tokens[i].name, name))
            return &policy->tokens[i];
    http_token *tokens = reallocarray(policy->tokens, policy->token_count + 1, sizeof *tokens);
    if (!tokens)
        return NULL;
    policy->tokens = tokens;
    http_token *token = memset(&tokens[policy->token_count++], 0, sizeof *token);
    memcpy(token->name, name, strlen(name));
    return token;
}

static bool has_hash(const http_token *token)
{
    return memcmp(token->sha256, (unsigned char[TOKEN_HASH_SIZE]){0}, TOKEN_HASH_SIZE) != 0;
}

/* The value is not repeated in the message, in case it is the token itself. */
static tsu_status set_hash(http_token *token, const char *hex, tsu_error *err)
{
    if (has_hash(token))
        return tsu_fail(err, TSU_INVALID, "there are two tokens named %s; rename or remove one",
                        token->name);
    size_t size = 2 * (size_t)TOKEN_HASH_SIZE;
    struct base16_decode_ctx state;
    base16_decode_init(&state);
    if (strspn(hex, "0123456789abcdefABCDEF") != size || hex[size] ||
        !base16_decode_update(&state, &size, token->sha256, size, hex))
        return tsu_fail(err, TSU_INVALID,
                        "sha256 must be 64 hexadecimal digits; 'tsunamictl token' writes it");
    if (!memcmp(token->sha256, digest_of("", 0).bytes, TOKEN_HASH_SIZE))
        return tsu_fail(err, TSU_INVALID,
                        "sha256 is the hash of an empty token; make one with 'tsunamictl token'");
    return TSU_OK;
}

tsu_status config_set_token(config *c, const config_key *given, tsu_error *err)
{
    const char *name = given->section + strlen("token");
    name += strspn(name, " ");
    tsu_status status = token_check_name(name, err);
    if (status != TSU_OK)
        return status;
    http_token *token = find_or_add_token(&c->settings->http, name);
    if (!token)
        return tsu_no_memory(err);
    if (!strcmp(given->key, "role"))
        return token_parse_role(given->value, &token->role, err);
    if (!strcmp(given->key, "sha256"))
        return set_hash(token, given->value, err);
    return tsu_fail(err, TSU_INVALID, "[%s] has no key '%s'; it has role, sha256", given->section,
                    given->key);
}

tsu_status config_check_tokens(const http_policy *policy, tsu_error *err)
{
    for (size_t i = 0; i < policy->token_count; i++) {
        const http_token *token = &policy->tokens[i];
        if (token->role == ROLE_NONE || !has_hash(token))
            return tsu_fail(err, TSU_INVALID,
                            "[token %s] needs both role and sha256; 'tsunamictl token' writes them",
                            token->name);
        for (const http_token *earlier = policy->tokens; earlier < token; earlier++)
            if (!memcmp(earlier->sha256, token->sha256, TOKEN_HASH_SIZE))
                return tsu_fail(err, TSU_INVALID,
                                "%s and %s have the same token; give each its own", earlier->name,
                                token->name);
    }
    return TSU_OK;
}

tsu_status config_add_words(word_list *list, const char *words, tsu_error *err)
{
    tsu_status status = TSU_OK;
    while (status == TSU_OK && *(words += strspn(words, ", \t"))) {
        size_t length = strcspn(words, ", \t");
        status = word_list_add(list, words, length - (words[length - 1] == '/'), err);
        words += length;
    }
    return status;
}

tsu_status config_add_origins(config *c, const config_key *given, tsu_error *err)
{
    const word_list *origins = &c->settings->http.origins;
    tsu_status status = config_add_words(&c->settings->http.origins, given->value, err);
    for (size_t i = 0; status == TSU_OK && i < origins->count; i++) {
        const char *origin = origins->items[i], *site = strstr(origin, "://");
        if (strcmp(origin, "*") && (!site || !site[3] || strpbrk(site + 3, "/*")))
            status = tsu_fail(err, TSU_INVALID,
                              "origin is '%s'; give a scheme and a host, as https://example.org, "
                              "or * to let any page read",
                              origin);
    }
    return status;
}

tsu_status config_add_hosts(config *c, const config_key *given, tsu_error *err)
{
    if (strpbrk(given->value, ":/*"))
        return tsu_fail(err, TSU_INVALID, "host is '%s'; give a name alone, as tsunami.example.org",
                        given->value);
    return config_add_words(&c->settings->http.hosts, given->value, err);
}

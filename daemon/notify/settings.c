#include <stdio.h>
#include <string.h>

#include "daemon/notify/receiver.h"

static const char PREFIX[] = "notify ";

bool receivers_own(const char *section)
{
    return strncmp(section, PREFIX, strlen(PREFIX)) == 0;
}

tsu_status receivers_set(receiver_list *list, const char *section, const char *key,
                         const char *value, tsu_error *err)
{
    const char *name = section + strlen(PREFIX);
    receiver *r = list->items;
    while (r < list->items + list->count && strcmp(r->audience.name, name) != 0)
        r++;
    if (!*name || strlen(name) >= AUDIENCE_NAME_SIZE || r == list->items + RECEIVERS_MAX)
        return tsu_fail(err, TSU_INVALID,
                        "give at most %d receivers, each with a name of 1 to %d bytes",
                        RECEIVERS_MAX, AUDIENCE_NAME_SIZE - 1);
    list->count += r == list->items + list->count;
    snprintf(r->audience.name, AUDIENCE_NAME_SIZE, "%s", name);
    const struct {
        const char *key;
        char *to;
        size_t size;
    } KEYS[] = {{"url", r->url, sizeof r->url},
                {"secret", r->secret, sizeof r->secret},
                {"from", r->from, sizeof r->from},
                {"to", r->to, sizeof r->to},
                {"user", r->user, sizeof r->user},
                {"password", r->password, sizeof r->password},
                {"min_level", r->min_level, sizeof r->min_level},
                {"modes", r->modes, sizeof r->modes},
                {"areas", r->audience.areas, sizeof r->audience.areas}};
    for (size_t k = 0; k < sizeof KEYS / sizeof *KEYS; k++)
        if (strcmp(key, KEYS[k].key) == 0)
            return (size_t)snprintf(KEYS[k].to, KEYS[k].size, "%s", value) < KEYS[k].size
                       ? TSU_OK
                       : tsu_fail(err, TSU_INVALID, "%s is over %zu bytes long", key,
                                  KEYS[k].size - 1);
    return tsu_fail(err, TSU_INVALID,
                    "[%s] has no key '%s'; it has url, secret, from, to, user, password, "
                    "min_level, modes and areas",
                    section, key);
}

static tsu_status read_modes(receiver *r, tsu_error *err)
{
    const char *word = *r->modes ? r->modes : "actual";
    for (size_t length; *(word += strspn(word, ", ")); word += length) {
        length = strcspn(word, ", ");
        event_mode mode = EVENT_ACTUAL;
        while (mode <= EVENT_TEST && !(strlen(event_mode_name(mode)) == length &&
                                       strncmp(word, event_mode_name(mode), length) == 0))
            mode++;
        if (mode > EVENT_TEST)
            return tsu_fail(err, TSU_INVALID, "modes has '%.*s'; give actual, exercise or test",
                            (int)length, word);
        r->audience.modes[mode] = true;
    }
    return TSU_OK;
}

static bool begins(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static tsu_status check(receiver *r, const level_scheme *levels, tsu_error *err)
{
    const bool mail = begins(r->url, "smtp://") || begins(r->url, "smtps://");
    if (!mail && !begins(r->url, "http://") && !begins(r->url, "https://"))
        return tsu_fail(err, TSU_INVALID,
                        "url must begin with https://, http://, smtps:// or smtp://");
    if (mail && !(strchr(r->from, '@') && strchr(r->to, '@')))
        return tsu_fail(err, TSU_INVALID, "an e-mail needs the addresses from and to");
    int *rank = &r->audience.least_rank;
    for (*rank = 0; *r->min_level && *rank < levels->band_count &&
                    strcmp(levels->bands[*rank].name, r->min_level) != 0;)
        ++*rank;
    if (*rank == levels->band_count)
        return tsu_fail(err, TSU_INVALID,
                        "min_level is '%s'; give a level of the scheme, such as %s", r->min_level,
                        levels->bands[1].name);
    return read_modes(r, err);
}

tsu_status receivers_check(receiver_list *list, const level_scheme *levels, tsu_error *err)
{
    for (receiver *r = list->items; r < list->items + list->count; r++)
        if (check(r, levels, err) != TSU_OK) {
            tsu_error_prefix(err, "[notify %s]", r->audience.name);
            return TSU_INVALID;
        }
    return TSU_OK;
}

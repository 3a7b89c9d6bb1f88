/* The configuration's [launcher REGION] sections. */
#include <stdio.h>
#include <string.h>

#include "daemon/launch/launcher.h"
#include "scenarios/text/text.h"

static const char PREFIX[] = "launcher ";

bool launchers_own(const char *section)
{
    return strncmp(section, PREFIX, strlen(PREFIX)) == 0;
}

const launcher *launchers_find(const launcher_list *list, const char *name)
{
    for (const launcher *l = list->items; l < list->items + list->count; l++)
        if (strcmp(l->region, name) == 0)
            return l;
    return NULL;
}

tsu_status launcher_split(char *command, char *words[LAUNCHER_WORDS + 1], tsu_error *err)
{
    int count = 0;
    bool quoted = false;
    for (char *from = command; *(from += strspn(from, " \t")) && count <= LAUNCHER_WORDS;) {
        char *to = words[count++] = from;
        for (; *from && (quoted || !strchr(" \t", *from)); from++)
            if (*from == '"')
                quoted = !quoted;
            else
                *to++ = *from;
        from += *from != 0;
        *to = 0;
    }
    if (quoted || count == 0 || count > LAUNCHER_WORDS)
        return tsu_fail(err, TSU_INVALID, "command needs 1 to %d words, and its quotes in pairs",
                        LAUNCHER_WORDS);
    words[count] = NULL;
    return TSU_OK;
}

tsu_status launchers_set(launcher_list *list, const char *section, const char *key,
                         const char *value, tsu_error *err)
{
    const char *name = section + strlen(PREFIX);
    const launcher *found = launchers_find(list, name);
    if (!found && (list->count == LAUNCHERS_MAX || strlen(name) >= sizeof found->region))
        return tsu_fail(err, TSU_INVALID, "give at most %d launchers, each with a region's name",
                        LAUNCHERS_MAX);
    launcher *l = &list->items[found ? (size_t)(found - list->items) : list->count++];
    if (!found) {
        *l = (launcher){.silence_s = 120};
        snprintf(l->region, sizeof l->region, "%s", name);
    }
    if (strcmp(key, "silence_s") == 0)
        return text_number(value, &l->silence_s) && l->silence_s >= 0.1 && l->silence_s <= 86400
                   ? TSU_OK
                   : tsu_fail(err, TSU_INVALID,
                              "silence_s is '%s'; give a number from 0.1 to 86400", value);
    if (strcmp(key, "command") != 0)
        return tsu_fail(err, TSU_INVALID, "[%s] has no key '%s'; it has command and silence_s",
                        section, key);
    if (snprintf(l->command, sizeof l->command, "%s", value) >= (int)sizeof l->command)
        return tsu_fail(err, TSU_INVALID, "command must be under %d bytes", LAUNCHER_COMMAND_SIZE);
    launcher copy = *l;
    char *words[LAUNCHER_WORDS + 1];
    return launcher_split(copy.command, words, err);
}

tsu_status launchers_check(const launcher_list *list, tsu_error *err)
{
    for (const launcher *l = list->items; l < list->items + list->count; l++)
        if (!l->command[0])
            return tsu_fail(err, TSU_INVALID, "[launcher %s] needs a command", l->region);
    return TSU_OK;
}

#include "api/settings.h"

#include <stdlib.h>
#include <string.h>

api_settings *api_settings_create(void)
{
    api_settings *settings = malloc(sizeof *settings);
    if (settings)
        *settings = (api_settings){.references = 1,
                                   .levels = level_scheme_default(),
                                   .feeds = feed_settings_default(),
                                   .limits = {.body_mb = 32,
                                              .connections = 1000,
                                              .streams = 400,
                                              .queue = 10000,
                                              .writes_per_minute = 60000,
                                              .reads_per_minute = 600000,
                                              .idle_s = 30}};
    return settings;
}

static void destroy(api_settings *settings)
{
    for (size_t i = 0; i < settings->region_count; i++)
        catalog_release(settings->regions[i]);
    free((void *)settings->regions);
    free(settings->tokens);
    word_list_clear(&settings->origins);
    word_list_clear(&settings->hosts);
    free(settings);
}

void api_settings_release(const api_settings *settings)
{
    api_settings *owned = (api_settings *)settings;
    if (owned && --owned->references == 0)
        destroy(owned);
}

catalog_entry *api_settings_region(const api_settings *settings, const char *name)
{
    for (size_t i = 0; i < settings->region_count; i++)
        if (!strcmp(catalog_region(settings->regions[i])->name, name))
            return settings->regions[i];
    return NULL;
}

tsu_status word_list_add(word_list *list, const char *word, size_t length, tsu_error *err)
{
    char **items = reallocarray((void *)list->items, list->count + 1, sizeof *items);
    if (!items)
        return tsu_no_memory(err);
    list->items = items;
    if (!(items[list->count] = strndup(word, length)))
        return tsu_no_memory(err);
    list->count++;
    return TSU_OK;
}

void word_list_clear(word_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free((void *)list->items);
    *list = (word_list){0};
}

#include "api/common/words.h"

#include <stdlib.h>
#include <string.h>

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

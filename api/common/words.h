/* A list of texts. */
#ifndef API_COMMON_WORDS_H
#define API_COMMON_WORDS_H

#include <stddef.h>

#include "solver/status.h"

/* Starts as {0}, and owns its items. */
typedef struct {
    char **items;
    size_t count;
} word_list;

tsu_status word_list_add(word_list *list, const char *word, size_t length, tsu_error *err);
void word_list_clear(word_list *list);

#endif

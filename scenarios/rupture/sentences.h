/* What was assumed, as a list of sentences. */
#ifndef SCENARIOS_RUPTURE_SENTENCES_H
#define SCENARIOS_RUPTURE_SENTENCES_H

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}. */
typedef struct {
    char **items;
    size_t count, capacity;
    bool lost; /* memory ran out for one; check once, at the end */
} sentences;

/* Does nothing if the list is NULL. */
void sentences_add(sentences *list, const char *format, ...) __attribute__((format(printf, 2, 3)));
void sentences_free(sentences *list);

#endif

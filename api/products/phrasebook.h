/* The wording of alerts in one language: lines of "key = text with {blanks}". */
#ifndef API_PRODUCTS_PHRASEBOOK_H
#define API_PRODUCTS_PHRASEBOOK_H

#include <jansson.h>

#include "solver/status.h"

typedef struct {
    char text[1280];
} sentence;

sentence sentence_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

enum { LANGUAGE_SIZE = 16 };

/* Read-only once it is open. */
typedef struct {
    char language[LANGUAGE_SIZE];
    json_t *phrases;
} phrasebook;

/* The built-in wording, under that of FOLDER/LANGUAGE.txt if there is one; the folder may be NULL.
 * What neither has is English. Whatever the outcome, close *out. */
tsu_status phrasebook_open(const char *language, const char *folder, phrasebook *out,
                           tsu_error *err);
void phrasebook_close(phrasebook *book);

/* say(book, "revision", "revision", "2", "event", id): a key, then each blank and its text. Empty
 * if there is no such key. */
sentence say_with(const phrasebook *book, const char *const *words);
#define say(book, ...) say_with(book, (const char *[]){__VA_ARGS__, NULL})

#endif

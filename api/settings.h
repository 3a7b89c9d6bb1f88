/* All that a reload can change, as one value that is read-only once published. Whoever needs it
 * holds a reference (api.h), so a reload never changes it under a request or a run. */
#ifndef API_SETTINGS_H
#define API_SETTINGS_H

#include <stdatomic.h>

#include "api/catalog.h"
#include "api/feeds/settings.h"
#include "api/products/levels.h"

typedef struct {
    int body_mb;
    int connections, streams;
    int queue;             /* runs waiting */
    int writes_per_minute; /* for each caller */
    int reads_per_minute;
    int idle_s; /* before a silent connection is closed */
} api_limits;

enum { TOKEN_NAME_SIZE = 64, TOKEN_HASH_SIZE = 32 };

/* Each role includes those before it. */
typedef enum { ROLE_NONE, ROLE_READ, ROLE_SUBMIT } api_role;

typedef struct {
    char name[TOKEN_NAME_SIZE];
    api_role role;
    unsigned char sha256[TOKEN_HASH_SIZE];
} api_token;

/* Owns its items. */
typedef struct {
    char **items;
    size_t count;
} word_list;

typedef struct api_settings {
    atomic_int references;
    uint64_t edition; /* rises with each reload */

    catalog_entry **regions;
    size_t region_count;
    level_scheme levels;

    feed_settings feeds;
    api_limits limits;
    api_token *tokens; /* with none, everybody may do everything */
    size_t token_count;
    word_list origins; /* pages elsewhere that may call the API */
    word_list hosts;   /* names that the daemon answers to, beside loopback's */
} api_settings;

/* The defaults, with one reference. NULL without memory. */
api_settings *api_settings_create(void);
void api_settings_release(const api_settings *settings); /* accepts NULL */

/* The served region of that name, or NULL. */
catalog_entry *api_settings_region(const api_settings *settings, const char *name);

tsu_status word_list_add(word_list *list, const char *word, size_t length, tsu_error *err);
void word_list_clear(word_list *list);

#endif

/* Files compiled into the programs by cmake/Embed.cmake. */
#ifndef SCENARIOS_EMBEDDED_H
#define SCENARIOS_EMBEDDED_H

typedef struct {
    const char *name;       /* NULL ends a table */
    const char *data, *end; /* a zero byte follows the data */
} embedded_file;

/* The file of that name in a table, or NULL. */
const embedded_file *embedded_find(const embedded_file *table, const char *name);

#endif

/* Command lines, described once for both parsing and --help. */
#ifndef DAEMON_OPTIONS_H
#define DAEMON_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "solver/status.h"

enum { EXIT_USAGE = 2, OPTIONS_PROCEED = -1 };

/* The values of an option that may be repeated. The caller frees `items`. */
typedef struct {
    const char **items;
    size_t count;
} option_list;

/* Set one of flag, text, integer and list. What is not given keeps its value. */
typedef struct {
    const char *name;  /* "output" for --output; NULL for an operand, taken in order */
    char letter;       /* 'o' for -o, or 0 */
    const char *value; /* "FILE"; NULL for a flag */
    const char *help;  /* NULL ends a table */
    bool required;     /* for text only */
    bool *flag;
    const char **text;
    int *integer, low, high;
    option_list *list;
} option_spec;

typedef struct {
    const char *program;     /* "tsunamictl mesh" */
    const char *synopsis;    /* "REGION -o MESH.nc" */
    const char *description; /* lines, each ending in a newline */
    const char *examples;    /* likewise, indented by two spaces */
    const option_spec *options;
} command_line;

/* OPTIONS_PROCEED, or the status to exit with once --help or a mistake has been printed. */
int options_parse(const command_line *line, int argc, char **argv);

/* Prints a mistake in the command line and how to get help. Returns EXIT_USAGE. */
int options_mistake(const command_line *line, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif

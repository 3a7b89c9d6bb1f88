#include "daemon/options.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int options_mistake(const command_line *line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", line->program);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\nUsage: %s %s\nSee '%s --help'.\n", line->program, line->synopsis,
            line->program);
    return EXIT_USAGE;
}

typedef struct {
    char text[64];
} option_label;

/* "-o, --output FILE", or "REGION" for an operand. */
static option_label label_of(const option_spec *option)
{
    option_label label;
    char letter[] = {'-', option->letter, ',', ' ', '\0'};
    if (option->name)
        snprintf(label.text, sizeof label.text, "%s--%s%s%s", option->letter ? letter : "",
                 option->name, option->value ? " " : "", option->value ? option->value : "");
    else
        snprintf(label.text, sizeof label.text, "%s", option->value);
    return label;
}

static int print_help(const command_line *line)
{
    printf("Usage: %s %s\n\n%s\n", line->program, line->synopsis, line->description);
    for (const option_spec *option = line->options; option->help; option++)
        printf("  %-22s %s\n", label_of(option).text, option->help);
    printf("  %-22s %s\n", "-h, --help", "show this help");
    if (line->examples)
        printf("\nExamples:\n%s", line->examples);
    return EXIT_SUCCESS;
}

static int assign(const command_line *line, const option_spec *option, const char *value)
{
    if (option->text) {
        *option->text = value;
    } else if (option->integer) {
        char *end;
        errno = 0;
        long number = strtol(value, &end, 10);
        if (errno || end == value || *end || number < option->low || number > option->high)
            return options_mistake(line, "%s is '%s'; give a whole number from %d to %d",
                                   label_of(option).text, value, option->low, option->high);
        *option->integer = (int)number;
    } else if (option->list) {
        option_list *list = option->list;
        const char **items = reallocarray((void *)list->items, list->count + 1, sizeof *items);
        if (!items) {
            perror(line->program);
            return EXIT_FAILURE;
        }
        list->items = items;
        items[list->count++] = value;
    }
    return OPTIONS_PROCEED;
}

/* The option that a word names. *attached is the value in "--name=value" or "-nvalue". */
static const option_spec *find_option(const command_line *line, const char *word,
                                      const char **attached)
{
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word, "=") : 2;
    *attached = word[length] ? word + length + is_long : NULL;
    for (const option_spec *option = line->options; option->help; option++)
        if (is_long ? option->name && strlen(option->name) == length - 2 &&
                          !strncmp(option->name, word + 2, length - 2)
                    : option->letter == word[1])
            return option;
    return NULL;
}

/* Reads the option at argv[*at], and moves *at past its value. */
static int take_option(const command_line *line, int argc, char **argv, int *at)
{
    const char *word = argv[*at], *value;
    if (!strcmp(word, "--help") || !strcmp(word, "-h"))
        return print_help(line);
    const option_spec *option = find_option(line, word, &value);
    if (!option)
        return options_mistake(line, "unknown option '%s'", word);
    if (option->flag) {
        *option->flag = true;
        return value ? options_mistake(line, "--%s takes no value", option->name) : OPTIONS_PROCEED;
    }
    if (!value && *at + 1 == argc)
        return options_mistake(line, "%s needs a value (%s)", word, option->value);
    return assign(line, option, value ? value : argv[++*at]);
}

static int take_operand(const command_line *line, const option_spec **next, const char *word)
{
    while ((*next)->help && (*next)->name)
        ++*next;
    const option_spec *operand = *next;
    if (!operand->help)
        return options_mistake(line, "unexpected argument '%s'", word);
    if (!operand->list)
        ++*next;
    return assign(line, operand, word);
}

int options_parse(const command_line *line, int argc, char **argv)
{
    const option_spec *operand = line->options;
    bool only_operands = false;
    int outcome = OPTIONS_PROCEED;
    for (int at = 1; at < argc && outcome == OPTIONS_PROCEED; at++) {
        if (only_operands || argv[at][0] != '-' || !argv[at][1])
            outcome = take_operand(line, &operand, argv[at]);
        else if (!strcmp(argv[at], "--"))
            only_operands = true;
        else
            outcome = take_option(line, argc, argv, &at);
    }
    for (const option_spec *option = line->options; option->help; option++)
        if (outcome == OPTIONS_PROCEED && option->required && option->text && !*option->text)
            outcome = options_mistake(line, "%s is missing", label_of(option).text);
    return outcome;
}

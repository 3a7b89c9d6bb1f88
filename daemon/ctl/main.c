/* tsunamictl: finds the command that was asked for and runs it. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/ctl/ctl.h"

static const ctl_command *const COMMANDS[] = {
    &ctl_relief, &ctl_region,   &ctl_mesh,   &ctl_run,         &ctl_hindcast, &ctl_submit,
    &ctl_replay, &ctl_events,   &ctl_show,   &ctl_acknowledge, &ctl_level,    &ctl_issue,
    &ctl_end,    &ctl_withdraw, &ctl_report, &ctl_export,      &ctl_backup,   &ctl_restore,
    &ctl_token,  &ctl_notify,   &ctl_solve};
enum { COMMAND_COUNT = sizeof COMMANDS / sizeof COMMANDS[0] };

static void print_commands(FILE *to)
{
    fputs("Usage: tsunamictl COMMAND [ARGUMENT]...\n\n"
          "Builds meshes, runs scenarios and talks to a tsunamid daemon.\n\nCommands:\n",
          to);
    for (int i = 0; i < COMMAND_COUNT; i++)
        fprintf(to, "  %-12s %s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fputs("\nExamples:\n"
          "  tsunamictl mesh japan -o japan.nc\n"
          "  tsunamictl run scenario.json -o results\n"
          "  tsunamictl submit earthquake.json --wait\n\n"
          "'tsunamictl COMMAND --help' describes a command; --version prints the version.\n",
          to);
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_commands(stderr);
        return EXIT_USAGE;
    }
    if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
        print_commands(stdout);
        return EXIT_SUCCESS;
    }
    if (!strcmp(argv[1], "--version")) {
        puts("tsunamictl " TSUNAMID_VERSION);
        return EXIT_SUCCESS;
    }
    for (int i = 0; i < COMMAND_COUNT; i++)
        if (!strcmp(argv[1], COMMANDS[i]->name))
            return COMMANDS[i]->main(argc - 1, argv + 1);
    fprintf(stderr, "tsunamictl: unknown command '%s'\n\n", argv[1]);
    print_commands(stderr);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a write past the limit on file size then fails with a reason */
    int status = dispatch(argc, argv);
    ctl_progress_end();
    if (fflush(stdout) || ferror(stdout)) {
        perror("tsunamictl: cannot write the output");
        return EXIT_FAILURE;
    }
    return status;
}

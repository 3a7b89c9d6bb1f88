/* tsunamictl backup and restore. They work on the state folder, not through the daemon. */
#include <stdio.h>
#include <stdlib.h>

#include "daemon/config.h"
#include "daemon/ctl/ctl.h"
#include "db/backup.h"

// clang-format off
#define STATE_OPTIONS(a)                                                                           \
    {"state", 0, "DIR", "the daemon's state folder", .text = &(a).state},                          \
    {"config", 'c', "FILE", "or its configuration file, to find that in", .text = &(a).file}
// clang-format on

static int copy(const config_arguments *arguments, const char *file, bool restoring)
{
    tsu_error err;
    config c;
    tsu_status status = config_read(arguments, &c, &err);
    if (status == TSU_OK)
        status = restoring ? db_restore(file, c.state, &err) : db_backup(c.state, file, &err);
    if (status == TSU_OK)
        printf(restoring ? "Restored the store in %s from %s.\n"
                         : "Copied the store in %s to %s.\n",
               c.state, file);
    config_clear(&c);
    return status == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

static int backup_main(int argc, char **argv)
{
    config_arguments arguments = {0};
    const char *file = NULL;
    const option_spec options[] = {
        {"output", 'o', "FILE", "where the copy goes", true, .text = &file},
        STATE_OPTIONS(arguments),
        {0},
    };
    const command_line line = {
        .program = "tsunamictl backup",
        .synopsis = "[--state DIR] -o FILE",
        .description = "Copies the store, with the meshes that its runs used, into one file and\n"
                       "checks the copy. The daemon may be running.\n",
        .examples = "  tsunamictl backup --state /var/lib/tsunamid -o /srv/backups/tsunamid.db\n",
        .options = options,
    };
    int outcome = options_parse(&line, argc, argv);
    return outcome == OPTIONS_PROCEED ? copy(&arguments, file, false) : outcome;
}

static int restore_main(int argc, char **argv)
{
    config_arguments arguments = {0};
    const char *file = NULL;
    const option_spec options[] = {
        {NULL, 0, "FILE", "a backup", true, .text = &file},
        STATE_OPTIONS(arguments),
        {0},
    };
    const command_line line = {
        .program = "tsunamictl restore",
        .synopsis = "FILE [--state DIR]",
        .description = "Checks a backup and makes it the store of a state folder that has none.\n",
        .examples = "  tsunamictl restore /srv/backups/tsunamid.db --state /var/lib/tsunamid\n",
        .options = options,
    };
    int outcome = options_parse(&line, argc, argv);
    return outcome == OPTIONS_PROCEED ? copy(&arguments, file, true) : outcome;
}

const ctl_command ctl_backup = {"backup", "copy a daemon's store, even while it runs", backup_main};
const ctl_command ctl_restore = {"restore", "make a backup the store again", restore_main};

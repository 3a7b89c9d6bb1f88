/* tsunamictl notify test: sends a trial message to the receivers of a configuration. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/config.h"
#include "daemon/ctl/ctl.h"

static tsu_status try_receiver(const receiver *r, tsu_error *err)
{
    json_t *message = announce_health_json(db_now_s(), "test", true,
                                           "This is only a test of tsunamid's notifications.");
    char *text = json_dumps(message, JSON_COMPACT);
    const atomic_bool never = false;
    tsu_status status = text ? receiver_send(r, text, &never, err) : tsu_no_memory(err);
    if (status == TSU_OK)
        printf("%s took the message\n", r->audience.name);
    else
        tsu_error_prefix(err, "%s", r->audience.name);
    free(text);
    json_decref(message);
    return status;
}

static int notify_main(int argc, char **argv)
{
    const char *action = NULL, *name = NULL, *file = "/etc/tsunamid/tsunamid.conf";
    const option_spec options[] = {
        {.value = "test", .text = &action, .required = true, .help = "send a trial message"},
        {.value = "NAME", .text = &name, .help = "to this receiver only"},
        {.name = "config",
         .value = "FILE",
         .text = &file,
         .help = "the daemon's (default: /etc/tsunamid/tsunamid.conf)"},
        {0}};
    const command_line line = {.program = "tsunamictl notify",
                               .synopsis = "test [NAME] [--config FILE]",
                               .description = "Sends a message of the type health to the [notify "
                                              "NAME] sections of a configuration.\n",
                               .examples = "  sudo -u tsunamid tsunamictl notify test duty\n",
                               .options = options};
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    if (strcmp(action, "test") != 0)
        return options_mistake(&line, "the only action is test");
    tsu_error err;
    config c;
    size_t tried = 0;
    const bool read = config_read(&(config_arguments){.file = file}, &c, &err) == TSU_OK;
    outcome = read ? EXIT_SUCCESS : ctl_fail(&err);
    for (const receiver *r = c.receivers.items; read && r < c.receivers.items + c.receivers.count;
         r++)
        if (!name || strcmp(name, r->audience.name) == 0) {
            tried++;
            outcome = try_receiver(r, &err) == TSU_OK ? outcome : ctl_fail(&err);
        }
    config_clear(&c);
    if (!read || tried)
        return outcome;
    tsu_error_set(&err, "%s has no section [notify %s]", file, name ? name : "NAME");
    return ctl_fail(&err);
}

const ctl_command ctl_notify = {"notify", "try the receivers of notifications", notify_main};

/* tsunamictl withdraw: calls an event off. */
#include <stdio.h>
#include <stdlib.h>

#include "daemon/ctl/client.h"
#include "daemon/ctl/ctl.h"
#include "daemon/ctl/tables.h"

static int withdraw_main(int argc, char **argv)
{
    const char *id = NULL, *reason = NULL;
    client_options daemon = {0};
    const option_spec options[] = {
        {.value = "ID", .text = &id, .required = true, .help = "the event"},
        {.name = "reason",
         .value = "TEXT",
         .text = &reason,
         .required = true,
         .help = "why; the cancellation and the log repeat it"},
        CLIENT_OPTIONS(daemon),
        {0}};
    const command_line line = {
        .program = "tsunamictl withdraw",
        .synopsis = "ID --reason TEXT [--url URL]",
        .description =
            "Withdraws an event, stops its runs and cancels its alerts. The record stays.\n",
        .examples = "  tsunamictl withdraw us7000abcd --reason 'A duplicate of us7000abce.'\n",
        .options = options};
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    char path[2 * sizeof(client_escaped) + 32];
    snprintf(path, sizeof path, "/v1/events/%s?reason=%s", client_escape(id).text,
             client_escape(reason).text);
    tsu_error err;
    client *c;
    json_t *view = NULL;
    tsu_status status = client_create(&daemon, &c, &err);
    if (status == TSU_OK &&
        (status = client_json(c, "DELETE", path, NULL, 0, &view, &err)) == TSU_OK)
        print_event_heading(view);
    json_decref(view);
    client_destroy(c);
    return status == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

const ctl_command ctl_withdraw = {"withdraw", "call an event off", withdraw_main};

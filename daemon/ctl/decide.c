/* The officer's commands: acknowledge, level, issue, end, withdraw and report. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/ctl/client.h"
#include "daemon/ctl/ctl.h"
#include "daemon/ctl/tables.h"

typedef struct {
    const char *id, *reason, *area, *level;
    bool accept;
    int revision;
    client_options daemon;
} order;

static void print_standing(const json_t *s)
{
    const json_t *issued = json_object_get(s, "issued");
    printf("%s: %s, %s\n", member_text(s, "event"), member_text(s, "status"),
           member_text(s, "level_label"));
    if (json_is_object(issued))
        printf("  Message %.0f was issued at %s by %s.\n",
               json_number_value(json_object_get(issued, "number")), member_text(issued, "time"),
               member_text(issued, "author"));
    if (json_is_true(json_object_get(s, "unissued")))
        puts("  These levels have not been issued.");
    if (json_is_true(json_object_get(s, "proposes_lower")))
        puts("  The forecast now proposes less than was issued.");
}

/* With no action, prints the event's report. */
static int send_order(const order *o, const char *action)
{
    char path[sizeof(client_escaped) + 32];
    snprintf(path, sizeof path, "/v1/events/%s/%s", client_escape(o->id).text,
             action ? "decisions" : "report.txt");
    json_t *json = json_pack("{ss? ss* ss* ss* sb so*}", "action", action, "reason", o->reason,
                             "area", o->area, "level", o->level, "accept", o->accept, "revision",
                             o->revision ? json_integer(o->revision) : NULL);
    char *body = json_dumps(json, JSON_COMPACT);
    json_decref(json);
    tsu_error err;
    client *c = NULL;
    client_reply report = {0};
    json_t *standing = NULL;
    tsu_status status = body ? client_create(&o->daemon, &c, &err)
                             : tsu_fail(&err, TSU_INVALID, "give the texts in UTF-8");
    if (status == TSU_OK)
        status = action ? client_json(c, "POST", path, body, strlen(body), &standing, &err)
                        : client_request(c, "GET", path, NULL, 0, &report, &err);
    if (status == TSU_OK && action)
        print_standing(standing);
    else if (status == TSU_OK)
        fputs(report.body, stdout);
    json_decref(standing);
    free(report.body);
    free(body);
    client_destroy(c);
    return status == TSU_OK ? EXIT_SUCCESS : ctl_fail(&err);
}

static int carry_out(command_line line, const option_spec *options, const order *o,
                     const char *action, int argc, char **argv)
{
    line.options = options;
    const int outcome = options_parse(&line, argc, argv);
    return outcome == OPTIONS_PROCEED ? send_order(o, action) : outcome;
}

// clang-format off
#define EVENT(o) {NULL, 0, "ID", "the event", true, .text = &(o).id}
#define REASON(o, needed) {"reason", 0, "TEXT", "why; it goes into the log", needed, .text = &(o).reason}
// clang-format on

static int acknowledge_main(int argc, char **argv)
{
    order o = {0};
    const option_spec options[] = {EVENT(o), CLIENT_OPTIONS(o.daemon), {0}};
    const command_line line = {
        "tsunamictl acknowledge", "ID",
        "Says that you have seen an event. Dashboards fall silent until it rises.\n",
        "  tsunamictl acknowledge us7000abcd\n", NULL};
    return carry_out(line, options, &o, "acknowledge", argc, argv);
}

static int level_main(int argc, char **argv)
{
    order o = {0};
    const option_spec options[] = {
        EVENT(o),
        {NULL, 0, "AREA", "the id of one of the centre's areas", true, .text = &o.area},
        {NULL, 0, "LEVEL", "its name; leave it out to follow the forecast again", .text = &o.level},
        REASON(o, false),
        CLIENT_OPTIONS(o.daemon),
        {0}};
    const command_line line = {
        "tsunamictl level", "ID AREA [LEVEL] [--reason TEXT]",
        "Sets an area's level by hand. It needs the role issue.\n",
        "  tsunamictl level us7000abcd CHL-3 1_to_3_m --reason 'The harbour is draining.'\n", NULL};
    return carry_out(line, options, &o, "set_level", argc, argv);
}

static int issue_main(int argc, char **argv)
{
    order o = {0};
    const option_spec options[] = {
        EVENT(o),
        {"accept", 0, NULL, "take the lower levels that the forecast proposes", .flag = &o.accept},
        {"revision", 0, "N", "refuse if the event is no longer at this one", .integer = &o.revision,
         1, 1000000},
        REASON(o, false),
        CLIENT_OPTIONS(o.daemon),
        {0}};
    const command_line line = {
        "tsunamictl issue", "ID [--accept] [--revision N]",
        "Issues an event's bulletin and CAP message as they stand. They then never change,\nand no "
        "forecast lowers them. It needs the role issue.\n",
        "  tsunamictl issue us7000abcd --revision 3\n", NULL};
    return carry_out(line, options, &o, "issue", argc, argv);
}

static int end_main(int argc, char **argv)
{
    order o = {0};
    const option_spec options[] = {EVENT(o), REASON(o, true), CLIENT_OPTIONS(o.daemon), {0}};
    const command_line line = {
        "tsunamictl end", "ID --reason TEXT",
        "Issues the all-clear, which repeats the reason. It needs the role issue.\n",
        "  tsunamictl end us7000abcd --reason 'Every gauge has been calm for two hours.'\n", NULL};
    return carry_out(line, options, &o, "end", argc, argv);
}

static int withdraw_main(int argc, char **argv)
{
    order o = {0};
    const option_spec options[] = {EVENT(o), REASON(o, true), CLIENT_OPTIONS(o.daemon), {0}};
    const command_line line = {
        "tsunamictl withdraw", "ID --reason TEXT",
        "Withdraws an event, stops its runs and cancels its alerts, which repeat the\nreason. The "
        "record stays.\n",
        "  tsunamictl withdraw us7000abcd --reason 'A duplicate of us7000abce.'\n", NULL};
    return carry_out(line, options, &o, "withdraw", argc, argv);
}

static int report_main(int argc, char **argv)
{
    order o = {0};
    const option_spec options[] = {EVENT(o), CLIENT_OPTIONS(o.daemon), {0}};
    const command_line line = {
        "tsunamictl report", "ID",
        "Prints an event's log and all that was issued, for the review afterwards.\n",
        "  tsunamictl report us7000abcd > us7000abcd.txt\n", NULL};
    return carry_out(line, options, &o, NULL, argc, argv);
}

const ctl_command ctl_acknowledge = {"acknowledge", "say that you have seen an event",
                                     acknowledge_main};
const ctl_command ctl_level = {"level", "set an area's level by hand", level_main};
const ctl_command ctl_issue = {"issue", "issue an event's bulletin and alert", issue_main};
const ctl_command ctl_end = {"end", "issue the all-clear", end_main};
const ctl_command ctl_withdraw = {"withdraw", "call an event off", withdraw_main};
const ctl_command ctl_report = {"report", "print an event's log and what was issued", report_main};

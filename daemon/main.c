/* tsunamid: reads the command line, prepares the process and runs the service. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/common/log.h"
#include "api/http/listener.h"
#include "daemon/service.h"

static int read_command_line(int argc, char **argv, config_arguments *out, bool *check)
{
    bool version = false;
    const option_spec options[] = {
        {"config", 'c', "FILE", "a configuration file, which these options override",
         .text = &out->file},
        {"listen", 0, "HOST:PORT", "default 127.0.0.1:8642; port 0 takes any free one",
         .text = &out->listen},
        {"state", 0, "DIR", "where the store is kept (default ~/.local/state/tsunamid)",
         .text = &out->state},
        {"mesh", 0, "FILE", "a mesh to serve, or a folder of them; may be repeated",
         .list = &out->meshes},
        {"threads", 0, "N", "for the solver (default: one on each processor)",
         .integer = &out->threads, .low = 1, .high = 1024},
        {"check", 0, NULL, "only check the configuration and the meshes", .flag = check},
        {"version", 0, NULL, "print the version", .flag = &version},
        {0},
    };
    const command_line line = {
        .program = "tsunamid",
        .synopsis =
            "[--config FILE] [--listen HOST:PORT] [--state DIR] [--mesh FILE]... [--threads N]",
        .description = "Forecasts the tsunami of each earthquake that is posted to it over HTTP.\n"
                       "It stays in the foreground, logs to standard error, reloads on SIGHUP "
                       "and\nstops on SIGTERM.\n",
        .examples = "  tsunamictl mesh japan -o japan.nc\n"
                    "  tsunamid --mesh japan.nc --state state\n"
                    "  curl --data-binary @earthquake.json http://127.0.0.1:8642/v1/events\n",
        .options = options,
    };
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;
    if (version)
        return puts("tsunamid " TSUNAMID_VERSION) < 0;
    endpoint address;
    tsu_error err;
    if (out->listen && endpoint_parse(out->listen, &address, &err) != TSU_OK)
        return options_mistake(&line, "%s", err.message);
    return OPTIONS_PROCEED;
}

static void prepare_process(void)
{
    /* A closed connection and a file past its size limit then fail the write, not the daemon. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    json_object_seed(0); /* before there are threads */
}

int main(int argc, char **argv)
{
    config_arguments arguments = {0};
    bool check = false;
    int outcome = read_command_line(argc, argv, &arguments, &check);
    if (outcome == OPTIONS_PROCEED) {
        prepare_process();
        tsu_error err;
        tsu_status status = check ? service_check(&arguments, &err) : service_run(&arguments, &err);
        outcome = status == TSU_OK ? EXIT_SUCCESS : EXIT_FAILURE;
        if (outcome != EXIT_SUCCESS)
            log_error("%s", err.message);
        else if (check)
            puts("The configuration and the meshes are in order.");
    }
    free((void *)arguments.meshes.items);
    return outcome;
}

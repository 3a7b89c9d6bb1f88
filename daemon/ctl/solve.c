/* tsunamictl solve: the flood solver of one of the daemon's runs, under its launcher. */
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/common/clock.h"
#include "daemon/ctl/cluster.h"
#include "daemon/ctl/ctl.h"
#include "daemon/launch/wire.h"
#include "scenarios/forecast/relay.h"

/* Reports come this often, unless they would take more than a share of the time. */
static const double REPORT_S = 0.2, REPORT_SHARE = 0.05;

static tsu_status read_order(parcel *content, tsu_error *err)
{
    parcel stream = {0};
    tsu_status status;
    while ((status = frame_find(&stream, content, err)) == TSU_NOT_FOUND) {
        char bytes[1 << 16];
        const ssize_t size = isatty(STDIN_FILENO) ? 0 : read(STDIN_FILENO, bytes, sizeof bytes);
        parcel_add(&stream, bytes, size > 0 ? (size_t)size : 0);
        if (size <= 0 || stream.failed) {
            status = tsu_fail(err, TSU_INVALID,
                              "no run came on standard input; this command is for the daemon's "
                              "[launcher], and 'tsunamictl run' for you");
            break;
        }
    }
    parcel_clear(&stream);
    return status;
}

/* Rank 0 reads it, and passes it on. */
static tsu_status take_order(ranks *r, order *out, tsu_error *err)
{
    parcel content = {0};
    tsu_status status = ranks_leads(r) ? read_order(&content, err) : TSU_OK;
    size_t size = content.size;
    ranks_broadcast(r, 0, &size, sizeof size);
    if (r && !ranks_leads(r) && !parcel_extend(&content, size))
        r->abandon(r, "out of memory");
    ranks_broadcast(r, 0, content.bytes, size);
    if (status == TSU_OK)
        status = order_unpack(&content, out, err);
    parcel_clear(&content);
    return status;
}

/* The daemon sends nothing after its order, so anything more is the end of the input. */
static bool is_wanted(void)
{
    return poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, 0) == 0;
}

static tsu_status send_report(forecast *f, ranks *r, parcel *frame, tsu_error *err)
{
    frame_begin(frame);
    forecast_report(f, frame);
    if (!ranks_leads(r))
        return TSU_OK;
    frame_seal(frame);
    if (frame->failed)
        return tsu_no_memory(err);
    if (fwrite(frame->bytes, 1, frame->size, stdout) == frame->size && fflush(stdout) == 0)
        return TSU_OK;
    tsu_status status = tsu_fail(err, TSU_IO, "cannot report to the daemon: %s", strerror(errno));
    if (r)
        r->abandon(r, err->message);
    return status;
}

static tsu_status run_and_report(forecast *f, ranks *r, tsu_error *err)
{
    parcel frame = {0};
    tsu_status status = TSU_OK;
    for (double report_at_s = 0; status == TSU_OK;) {
        const double now_s = clock_steady_s();
        bool decided[2] = {ranks_leads(r) && is_wanted(), now_s >= report_at_s || forecast_done(f)};
        ranks_broadcast(r, 0, decided, sizeof decided);
        if (decided[0] && decided[1]) {
            status = send_report(f, r, &frame, err);
            report_at_s = now_s + fmax(REPORT_S, (clock_steady_s() - now_s) / REPORT_SHARE);
        }
        if (status != TSU_OK || !decided[0] || forecast_done(f))
            break;
        status = forecast_advance(f, 0.0, err);
    }
    parcel_clear(&frame);
    return status;
}

static tsu_status solve(const order *o, const region *area, ranks *r, int threads, tsu_error *err)
{
    forecast_setup setup = forecast_default_setup(area, &o->event);
    setup.rupture = o->rupture.faults ? &o->rupture : NULL;
    setup.members = 0;
    setup.reports = true;
    setup.solver.threads = threads;
    setup.solver.ranks = r;
    forecast *f;
    tsu_status status = forecast_create(area, &setup, &f, err);
    if (status == TSU_OK)
        status = run_and_report(f, r, err);
    forecast_destroy(f);
    return status;
}

static int solve_main(int argc, char **argv)
{
    const char *path = NULL;
    int threads = 0;
    const option_spec options[] = {
        {.value = "MESH.nc",
         .text = &path,
         .required = true,
         .help = "the daemon's mesh, or a copy"},
        {.name = "threads",
         .value = "N",
         .integer = &threads,
         .low = 1,
         .high = 1024,
         .help = "threads of each rank (default: one on each processor)"},
        {0}};
    const command_line line = {
        .program = "tsunamictl solve",
        .synopsis = "MESH.nc [--threads N]",
        .description =
            "Runs the flood solver for a daemon, which starts it through a [launcher] and\n"
            "talks to it on its standard input and output.\n",
        .examples = "  [launcher pacific]\n"
                    "  command = mpirun -n 4 tsunamictl solve /srv/meshes/pacific.nc\n",
        .options = options};
    int outcome = options_parse(&line, argc, argv);
    if (outcome != OPTIONS_PROCEED)
        return outcome;

    tsu_error err;
    ranks *r;
    if (cluster_join(&r, &err) != TSU_OK)
        return ctl_fail(&err);
    order o = {.event = event_empty()};
    region *area = NULL;
    tsu_status status = take_order(r, &o, &err);
    if (status == TSU_OK)
        status = region_load(path, &area, &err);
    if (status == TSU_OK && strcmp(area->checksum, o.mesh) != 0)
        status =
            tsu_fail(&err, TSU_INVALID, "%s is not the mesh that the daemon has; copy that", path);
    status = cluster_agree(r, status, area, &err);
    if (status == TSU_OK)
        status = solve(&o, area, r, threads, &err);
    region_destroy(area);
    order_clear(&o);
    return cluster_end(r, status, &err);
}

const ctl_command ctl_solve = {"solve", "run the flood solver under a daemon's launcher",
                               solve_main};

#include "daemon/service.h"

#include <signal.h>
#include <unistd.h>
#include <uv.h>

#include "api/listener.h"
#include "api/log.h"
#include "api/server.h"
#include "daemon/poll/poller.h"
#include "daemon/scheduler.h"

typedef struct {
    const config_arguments *arguments;
    config config;
    endpoint address;
    int socket; /* until the server takes it */
    api api;
    scheduler *scheduler;
    poller *poller;
    server *server;

    uv_loop_t loop;
    uv_signal_t terminate, interrupt;
} service;

static void on_commit(void *context)
{
    service *s = context;
    scheduler_wake(s->scheduler);
}

static void on_stop_signal(uv_signal_t *handle, int number)
{
    (void)number;
    uv_stop(handle->loop);
}

static void watch_signal(service *s, uv_signal_t *handle, int number, uv_signal_cb callback)
{
    uv_signal_init(&s->loop, handle);
    handle->data = s;
    uv_signal_start(handle, callback, number);
}

static void log_region(const catalog_entry *entry)
{
    const region *r = catalog_region(entry);
    solver_steps steps = solver_layout_steps(r->layout);
    mesh_place where = {"no place, as it has no sea"};
    if (steps.limiting_cell >= 0)
        where = mesh_describe(r->mesh, mesh_centroid(r->mesh, steps.limiting_cell));
    log_info("region %s: mesh %.12s, %d cells, shortest step %.3g s at %s", r->name,
             catalog_checksum(entry), r->mesh->cell_count, steps.shortest_s, where.text);
}

static tsu_status load_regions(service *s, config *c, tsu_error *err)
{
    db *d;
    tsu_status status = db_acquire(s->api.store, &d, err);
    if (status == TSU_OK)
        status = config_load_meshes(c, s->api.catalog, d, err);
    db_release(d);
    if (status != TSU_OK)
        return status;
    for (size_t i = 0; i < c->settings->region_count; i++)
        log_region(c->settings->regions[i]);
    if (!c->settings->region_count)
        log_warning("no mesh is loaded, so nothing can be forecast; make one with 'tsunamictl "
                    "mesh', and give it with --mesh");
    api_publish_settings(&s->api, c->settings);
    c->settings = NULL;
    return TSU_OK;
}

/* What is quick to find wrong comes first. */
static tsu_status open_parts(service *s, tsu_error *err)
{
    tsu_status status = config_read(s->arguments, &s->config, err);
    if (status == TSU_OK)
        status = endpoint_parse(s->config.listen, &s->address, err);
    if (status == TSU_OK)
        status = db_pool_open(s->config.state, &s->api.store, err);
    if (status == TSU_OK)
        status = catalog_create(&s->api.catalog, err);
    if (status == TSU_OK)
        status = load_regions(s, &s->config, err);
    return status == TSU_OK ? listener_open(&s->address, &s->socket, err) : status;
}

static tsu_status start_parts(service *s, tsu_error *err)
{
    tsu_status status = scheduler_start(&s->api, s->config.threads, &s->scheduler, err);
    if (status != TSU_OK)
        return status;
    db_pool_watch(s->api.store, on_commit, s);
    if ((status = poller_start(&s->loop, &s->api, &s->poller, err)) != TSU_OK)
        return status;
    server_setup setup = {.socket = s->socket};
    s->socket = -1;
    status = server_start(&s->api, &setup, &s->server, err);
    if (status == TSU_OK)
        log_info(
            "tsunamid " TSUNAMID_VERSION " keeps its state in %s and is listening on http://%s",
            s->config.state, endpoint_describe((struct sockaddr *)&s->address.address).with_port);
    return status;
}

static void close_handle(uv_handle_t *handle, void *context)
{
    (void)context;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

static void stop_parts(service *s)
{
    server_stop(s->server);
    poller_stop(s->poller);
    if (s->api.store)
        db_pool_watch(s->api.store, NULL, NULL);
    scheduler_stop(s->scheduler);
    uv_walk(&s->loop, close_handle, NULL);
    uv_run(&s->loop, UV_RUN_DEFAULT);
    uv_loop_close(&s->loop);

    if (s->socket >= 0)
        close(s->socket);
    config_clear(&s->config);
    api_publish_settings(&s->api, NULL);
    catalog_destroy(s->api.catalog);
    db_pool_close(s->api.store);
}

tsu_status service_run(const config_arguments *arguments, tsu_error *err)
{
    service s = {.arguments = arguments, .socket = -1, .api.lock = PTHREAD_MUTEX_INITIALIZER};
    int code = uv_loop_init(&s.loop);
    if (code)
        return tsu_fail(err, TSU_IO, "cannot start the event loop: %s", uv_strerror(code));
    watch_signal(&s, &s.terminate, SIGTERM, on_stop_signal);
    watch_signal(&s, &s.interrupt, SIGINT, on_stop_signal);

    tsu_status status = open_parts(&s, err);
    if (status == TSU_OK)
        status = start_parts(&s, err);
    if (status == TSU_OK) {
        uv_run(&s.loop, UV_RUN_DEFAULT);
        log_info("stopping");
    }
    stop_parts(&s);
    return status;
}

#include "daemon/service.h"

#include <signal.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "api/common/log.h"
#include "api/http/server.h"
#include "daemon/corrector.h"
#include "daemon/janitor.h"
#include "daemon/notify/notifier.h"
#include "daemon/poll/poller.h"
#include "daemon/scheduler.h"
#include "daemon/watchdog.h"

typedef struct {
    const config_arguments *arguments;
    config config; /* as it was at the start; its settings have gone to the api */
    api api;
    scheduler *scheduler;
    poller *poller;
    notifier *notifier;
    server *_Atomic server; /* its own threads may look while it starts */

    uv_loop_t loop;
    uv_signal_t terminate, interrupt, hang_up;
    janitor janitor;
    corrector corrector;
    station_poller stations;
    self_test self_test;
    watchdog watchdog;

    chore reload;
    config reloaded;
    atomic_bool reload_failed;
} service;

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

/* Without a store, the meshes are only read. */
static tsu_status load_regions(api *a, config *c, tsu_error *err)
{
    db *d = NULL;
    tsu_status status = a->store ? db_acquire(a->store, &d, err) : TSU_OK;
    if (status == TSU_OK)
        status = config_load_meshes(c, a->catalog, d, err);
    db_release(d);
    for (size_t i = 0; status == TSU_OK && i < c->settings->desk.region_count; i++)
        log_region(c->settings->desk.regions[i]);
    if (status == TSU_OK && !c->settings->desk.region_count)
        log_warning("no mesh is loaded, so nothing can be forecast; make one with 'tsunamictl "
                    "mesh', and give it with --mesh");
    return status;
}

static void publish(service *s, config *c)
{
    api_publish_settings(&s->api, c->settings);
    c->settings = NULL;
    stream_hub_wake(&s->api.streams);
}

static void configure_chores(service *s, config *c)
{
    station_poller_configure(&s->stations, &c->stations);
    notifier_configure(s->notifier, &c->receivers);
    janitor_configure(&s->janitor, &c->retention);
    self_test_configure(&s->self_test, &c->self_test);
}

static void announce_reload(chore *c)
{
    (void)c;
    sd_notify(0, "RELOADING=1");
}

/* Builds the new state beside the old, which goes on serving, and stays if anything is wrong. */
static void read_again(chore *c)
{
    service *s = c->context;
    tsu_error err;
    tsu_status status = config_read(s->arguments, &s->reloaded, &err);
    if (status == TSU_OK) /* the address that counts is the one that is in use */
        status = config_check_exposure(&s->config.address, s->reloaded.settings, &err);
    if (status == TSU_OK)
        status = load_regions(&s->api, &s->reloaded, &err);
    s->reload_failed = status != TSU_OK;
    if (status != TSU_OK)
        log_error("the reload failed, so nothing has changed: %s", err.message);
}

static void adopt_reloaded(chore *c)
{
    service *s = c->context;
    if (!s->reload_failed && !c->stopping) {
        if (config_needs_restart(&s->config, &s->reloaded))
            log_warning("listen, state, threads, members, stuck_s, time_zone, [tls] and the limits "
                        "on connections "
                        "change only at a restart");
        publish(s, &s->reloaded);
        poller_reload(s->poller, &s->reloaded.feeds);
        configure_chores(s, &s->reloaded);
        log_info("the configuration is reloaded");
    }
    config_clear(&s->reloaded);
    if (!c->stopping)
        sd_notifyf(0, "READY=1\nSTATUS=%s",
                   s->reload_failed ? "Serving, but the last reload failed" : "Serving");
}

static void measure(void *context, FILE *out)
{
    service *s = context;
    metric_write(out, "tsunamid_reload_failed", "gauge",
                 "1 if the last reload failed, and older settings are in force.", s->reload_failed);
    if (s->server)
        server_measure(s->server, out);
}

static void on_commit(void *context)
{
    service *s = context;
    scheduler_wake(s->scheduler);
    corrector_wake(&s->corrector);
    notifier_wake(s->notifier);
    stream_hub_wake(&s->api.streams);
}

static void on_signal(uv_signal_t *handle, int number)
{
    service *s = handle->data;
    if (number == SIGHUP)
        chore_start(&s->reload);
    else
        uv_stop(&s->loop);
}

static void watch_signal(service *s, uv_signal_t *handle, int number)
{
    uv_signal_init(&s->loop, handle);
    handle->data = s;
    uv_signal_start(handle, on_signal, number);
}

static tsu_status read_config(const config_arguments *arguments, config *out, tsu_error *err)
{
    tsu_status status = config_read(arguments, out, err);
    return status == TSU_OK ? config_check_for_serving(out, err) : status;
}

static tsu_status open_state(service *s, tsu_error *err)
{
    sd_notify(0, "STATUS=Checking the store and loading meshes\nEXTEND_TIMEOUT_USEC=900000000");
    tsu_status status = read_config(s->arguments, &s->config, err);
    if (status == TSU_OK)
        status = db_pool_open(s->config.state, &s->api.store, err);
    if (status == TSU_OK)
        status = catalog_create(&s->api.catalog, err);
    if (status == TSU_OK)
        status = load_regions(&s->api, &s->config, err);
    if (status == TSU_OK)
        publish(s, &s->config);
    return status;
}

static tsu_status start_server(service *s, tsu_error *err)
{
    config *c = &s->config;
    server_setup setup = {.certificate = c->certificate.data, .key = c->key.data};
    tsu_status status = listener_open(&c->address, &setup.socket, err);
    server *started = NULL;
    http_site site = api_site(&s->api);
    if (status == TSU_OK)
        status = server_start(&site, &setup, &started, err);
    s->server = started;
    if (status == TSU_OK)
        log_info("tsunamid " TSUNAMID_VERSION " keeps its state in %s and is listening on %s://%s",
                 c->state, setup.key ? "https" : "http",
                 endpoint_describe((struct sockaddr *)&c->address.address).with_port);
    return status;
}

static tsu_status start_parts(service *s, tsu_error *err)
{
    tsu_status status = scheduler_start(
        &s->api, (job_settings){s->config.threads, s->config.members, &s->config.launchers},
        &s->scheduler, err);
    if (status == TSU_OK)
        status = notifier_create(&s->api, &s->notifier, err);
    if (status != TSU_OK)
        return status;
    corrector_start(&s->corrector, &s->loop, &s->api, s->config.threads);
    db_pool_watch(s->api.store, on_commit, s);
    watchdog_start(&s->watchdog, &s->loop, &s->api, s->scheduler, s->config.stuck_s);
    janitor_start(&s->janitor, &s->loop, &s->api);
    self_test_start(&s->self_test, &s->loop, &s->api);
    api_add_monitor(&s->api, (api_monitor){.measure = measure, .context = s});
    status = poller_start(&s->loop, &s->api, &s->config.feeds, &s->poller, err);
    if (status == TSU_OK)
        status = station_poller_start(&s->stations, &s->loop, &s->api, err);
    return status == TSU_OK ? start_server(s, err) : status;
}

static void close_handle(uv_handle_t *handle, void *context)
{
    (void)context;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

/* Whatever can bring work stops first, and the store closes last. */
static void stop_parts(service *s)
{
    stream_hub_close(&s->api.streams);
    server_stop(s->server);
    if (s->notifier) /* it looks at the other parts */
        notifier_configure(s->notifier, &(receiver_list){0});
    poller_stop(s->poller);
    station_poller_stop(&s->stations);
    corrector_stop(&s->corrector);
    chore_stop(&s->reload);
    janitor_stop(&s->janitor);
    self_test_stop(&s->self_test);
    uv_walk(&s->loop, close_handle, NULL);
    signal(SIGHUP, SIG_IGN);
    uv_run(&s->loop, UV_RUN_DEFAULT);
    uv_loop_close(&s->loop);

    if (s->api.store)
        db_pool_watch(s->api.store, NULL, NULL);
    scheduler_stop(s->scheduler);
    notifier_destroy(s->notifier);
    config_clear(&s->config);
    api_publish_settings(&s->api, NULL);
    catalog_destroy(s->api.catalog);
    db_pool_close(s->api.store);
}

tsu_status service_run(const config_arguments *arguments, tsu_error *err)
{
    service s = {.arguments = arguments,
                 .api = {.lock = PTHREAD_MUTEX_INITIALIZER, .streams = STREAM_HUB_INITIALIZER},
                 .reload = {.loop = &s.loop,
                            .prepare = announce_reload,
                            .work = read_again,
                            .conclude = adopt_reloaded,
                            .context = &s}};
    int code = uv_loop_init(&s.loop);
    if (code)
        return tsu_fail(err, TSU_IO, "cannot start the event loop: %s", uv_strerror(code));
    watch_signal(&s, &s.terminate, SIGTERM);
    watch_signal(&s, &s.interrupt, SIGINT);
    watch_signal(&s, &s.hang_up, SIGHUP);

    tsu_status status = open_state(&s, err);
    if (status == TSU_OK)
        status = start_parts(&s, err);
    if (status == TSU_OK) {
        configure_chores(&s, &s.config);
        sd_notify(0, "READY=1\nSTATUS=Serving");
        uv_run(&s.loop, UV_RUN_DEFAULT);
        sd_notify(0, "STOPPING=1");
        log_info("stopping");
    }
    stop_parts(&s);
    return status;
}

tsu_status service_check(const config_arguments *arguments, tsu_error *err)
{
    config c;
    api a = {0};
    tsu_status status = read_config(arguments, &c, err);
    if (status == TSU_OK)
        status = catalog_create(&a.catalog, err);
    if (status == TSU_OK)
        status = load_regions(&a, &c, err);
    config_clear(&c);
    catalog_destroy(a.catalog);
    return status;
}

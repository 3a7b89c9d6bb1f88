#include "daemon/config.h"

#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/server.h"
#include "daemon/config_centre.h"
#include "scenarios/text/text.h"

enum { MAX_LINE_SIZE = 4096 };

typedef struct {
    config *config;
    const char *path;
    char *rest; /* of the text */
    int line;
    tsu_status status;
    tsu_error *err;
} reading;

/* Feeds inih. Lines are trimmed, since it would take an indented one for a continuation. */
static char *next_line(char *to, int size, void *context)
{
    reading *r = context;
    char *line = r->status == TSU_OK ? text_next_line(&r->rest) : NULL;
    if (!line)
        return NULL;
    r->line++;
    if (snprintf(to, (size_t)size, "%s\n", text_trim(line)) < size)
        return to;
    r->status = tsu_fail(r->err, TSU_TOO_LARGE, "the line is longer than %d bytes", size - 2);
    return NULL;
}

static int take_key(void *context, const char *section, const char *key, const char *value)
{
    reading *r = context;
    config_key given = {.file = r->path, .section = section, .key = key, .value = value};
    r->status = config_set(r->config, &given, r->err);
    return r->status == TSU_OK;
}

static tsu_status read_file(const char *path, config *out, tsu_error *err)
{
    decoded_text text;
    tsu_status status = text_read(path, NULL, &text, err);
    if (status != TSU_OK)
        return status;
    reading r = {.config = out, .path = path, .rest = text.data, .err = err};
    ini_max_line = MAX_LINE_SIZE;
    int bad_line = ini_parse_stream(next_line, &r, take_key, &r);
    free(text.data);
    if (bad_line < 0)
        return tsu_no_memory(err);
    if (bad_line && (r.status == TSU_OK || bad_line < r.line)) {
        r.status = tsu_fail(err, TSU_UNREADABLE, "expected [section], key = value or a # comment");
        r.line = bad_line;
    }
    if (r.status != TSU_OK) {
        tsu_error_prefix(err, "%s, line %d", path, r.line);
        return r.status;
    }
    status = config_check(out, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "%s", path);
    return status;
}

/* systemd's folder for the service, or else the user's own, as freedesktop.org lays it out. */
static char *default_state(void)
{
    const char *service = getenv("STATE_DIRECTORY"), *user = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    if (service && *service)
        return strndup(service, strcspn(service, ":"));
    char *path;
    int length = user && *user ? asprintf(&path, "%s/tsunamid", user)
                               : asprintf(&path, "%s/.local/state/tsunamid", home ? home : ".");
    return length < 0 ? NULL : path;
}

static tsu_status apply_arguments(const config_arguments *arguments, config *c, tsu_error *err)
{
    if (arguments->threads)
        c->threads = arguments->threads;
    if (arguments->listen || !c->listen) {
        free(c->listen);
        c->listen = strdup(arguments->listen ? arguments->listen : "127.0.0.1:8642");
    }
    if (arguments->state || !c->state) {
        free(c->state);
        c->state = arguments->state ? strdup(arguments->state) : default_state();
    }
    tsu_status status = c->listen && c->state ? TSU_OK : tsu_no_memory(err);
    if (status == TSU_OK && !*c->state)
        status = tsu_fail(err, TSU_INVALID, "--state is empty; give a folder");
    for (size_t i = 0; status == TSU_OK && i < arguments->meshes.count; i++)
        status = config_add_meshes(c, arguments->meshes.items[i], err);
    return status;
}

tsu_status config_read(const config_arguments *arguments, config *out, tsu_error *err)
{
    *out = config_default();
    tsu_status status = out->settings ? TSU_OK : tsu_no_memory(err);
    if (status == TSU_OK && arguments->file)
        status = read_file(arguments->file, out, err);
    if (status == TSU_OK)
        status = centre_open(&out->settings->desk.centre, err);
    if (status != TSU_OK)
        return status;
    out->limits = out->settings->http.limits;
    return apply_arguments(arguments, out, err);
}

void config_clear(config *c)
{
    free(c->stations.items);
    free(c->listen);
    free(c->time_zone);
    free(c->state);
    free(c->certificate_file);
    free(c->key_file);
    free(c->certificate.data);
    free(c->key.data);
    word_list_clear(&c->meshes);
    api_settings_release(c->settings);
    *c = (config){0};
}

tsu_status config_check_exposure(const endpoint *address, const api_settings *settings,
                                 tsu_error *err)
{
    if (endpoint_is_loopback(address) || settings->http.token_count)
        return TSU_OK;
    return tsu_fail(err, TSU_INVALID,
                    "listening on %s, beyond loopback, needs tokens, or anybody could raise an "
                    "alarm; add one to the configuration with 'tsunamictl token', or listen on "
                    "127.0.0.1",
                    endpoint_describe((const struct sockaddr *)&address->address).host);
}

static tsu_status read_identity(config *c, tsu_error *err)
{
    tsu_status status = file_read(c->certificate_file, &c->certificate, err);
    if (status == TSU_OK)
        status = file_read(c->key_file, &c->key, err);
    if (status == TSU_OK)
        status = server_check_identity(c->certificate.data, c->key.data, err);
    if (status != TSU_OK)
        tsu_error_prefix(err, "[tls]");
    return status;
}

tsu_status config_check_for_serving(config *c, tsu_error *err)
{
    tsu_status status = endpoint_parse(c->listen, &c->address, err);
    if (status == TSU_OK)
        status = config_check_exposure(&c->address, c->settings, err);
    if (status == TSU_OK)
        status = config_adopt_time_zone(c, err);
    return status == TSU_OK && c->key_file ? read_identity(c, err) : status;
}

static bool differ(const char *one, const char *other)
{
    return strcmp(one ? one : "", other ? other : "") != 0;
}

static bool launchers_differ(const launcher_list *a, const launcher_list *b)
{
    bool same = a->count == b->count;
    for (const launcher *l = a->items; same && l < a->items + a->count; l++) {
        const launcher *other = launchers_find(b, l->region);
        same = other && other->silence_s == l->silence_s && !strcmp(other->command, l->command);
    }
    return !same;
}

bool config_needs_restart(const config *running, const config *wanted)
{
    return differ(running->listen, wanted->listen) || differ(running->state, wanted->state) ||
           differ(running->time_zone, wanted->time_zone) ||
           differ(running->certificate_file, wanted->certificate_file) ||
           differ(running->key_file, wanted->key_file) || running->threads != wanted->threads ||
           running->members != wanted->members || running->stuck_s != wanted->stuck_s ||
           launchers_differ(&running->launchers, &wanted->launchers) ||
           running->limits.connections != wanted->limits.connections ||
           running->limits.idle_s != wanted->limits.idle_s;
}

/* The same mesh named twice is served once. */
static tsu_status serve_mesh(desk_settings *settings, catalog_entry *entry, const char *path,
                             tsu_error *err)
{
    const char *name = catalog_region(entry)->name;
    const catalog_entry *rival = desk_settings_region(settings, name);
    tsu_status status = TSU_OK;
    if (rival && rival != entry)
        status = tsu_fail(err, TSU_CONFLICT,
                          "%s: another mesh is also of a region named \"%s\"; leave one out, or "
                          "rename its region",
                          path, name);
    if (rival)
        catalog_release(entry);
    else
        settings->regions[settings->region_count++] = entry;
    return status;
}

static tsu_status check_is_loaded(const desk_settings *own, const char *name, tsu_error *err)
{
    for (size_t i = 0; i < own->region_count; i++)
        if (!strcmp(catalog_region(own->regions[i])->name, name))
            return TSU_OK;
    return tsu_fail(err, TSU_INVALID, "[launcher %s] names no region that is loaded", name);
}

tsu_status config_load_meshes(config *c, catalog *meshes, db *d, tsu_error *err)
{
    c->settings->desk.regions =
        (catalog_entry **)calloc(c->meshes.count + 1, sizeof(catalog_entry *));
    tsu_status status = c->settings->desk.regions ? TSU_OK : tsu_no_memory(err);
    for (size_t i = 0; status == TSU_OK && i < c->meshes.count; i++) {
        catalog_entry *entry;
        status = catalog_load(meshes, d, c->meshes.items[i], &entry, err);
        if (status == TSU_OK)
            status = serve_mesh(&c->settings->desk, entry, c->meshes.items[i], err);
    }
    desk_settings *own = &c->settings->desk;
    for (size_t i = 0; status == TSU_OK && i < own->region_count; i++)
        status = centre_add_region(&own->centre, catalog_region(own->regions[i]), err);
    for (size_t k = 0; status == TSU_OK && k < c->launchers.count; k++)
        status = check_is_loaded(own, c->launchers.items[k].region, err);
    return status == TSU_OK ? centre_check(&own->centre, err) : status;
}

/* The dashboard and the specification, from files compiled into the program. They hold no data, so
 * they need no token: the page asks for one when the API does. */
#include <string.h>

#include "api/routes/routes.h"
#include "scenarios/embedded.h"

extern const embedded_file web_files[], leaflet_files[], specification_file[];

static const char *media_type(const char *name)
{
    static const http_pair TYPES[] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".json", "application/json"},
        {".svg", "image/svg+xml"},
    };
    const char *extension = strrchr(name, '.');
    for (size_t i = 0; extension && i < sizeof TYPES / sizeof *TYPES; i++)
        if (strcmp(extension, TYPES[i].name) == 0)
            return TYPES[i].value;
    return "application/octet-stream";
}

static tsu_status reply_embedded(const embedded_file *file, http_response *response, tsu_error *err)
{
    if (!file)
        return tsu_fail(err, TSU_NOT_FOUND, "the dashboard has no such file; open /");
    response->settled = true;
    return http_reply_copy(response, media_type(file->name), file->data, file->end - file->data,
                           err);
}

static tsu_status get_page(const http_request *request, http_response *response, tsu_error *err)
{
    (void)request;
    return reply_embedded(embedded_find(web_files, "index.html"), response, err);
}

static tsu_status get_asset(const http_request *request, http_response *response, tsu_error *err)
{
    const char *name = http_path(request, "file");
    const embedded_file *file = embedded_find(web_files, name);
    return reply_embedded(file ? file : embedded_find(leaflet_files, name), response, err);
}

static tsu_status get_specification(const http_request *request, http_response *response,
                                    tsu_error *err)
{
    (void)request;
    return reply_embedded(specification_file, response, err);
}

enum { STATIC = ROUTE_CACHED | ROUTE_PUBLIC | ROUTE_NO_STORE };

const http_route web_routes[] = {
    {"GET", "/", get_page, STATIC, NULL},
    {"GET", "/web/{file}", get_asset, STATIC, NULL},
    {"GET", "/openapi.json", get_specification, STATIC, NULL},
    {0},
};

#include "api/routes/series_stream.h"

#include <stdlib.h>
#include <string.h>

#include "api/products/csv.h"
#include "api/products/page.h"
#include "api/routes/routes.h"

static const double MOST_SAMPLES_WHOLE = 1e6;

typedef struct {
    http_stream stream;
    run_view view; /* it uses nothing of the settings, which a reload may free */
    size_t next_line, sent;
    file_bytes line;
} table_stream;

static size_t read_table(http_stream *stream, char *to, size_t room)
{
    table_stream *t = (table_stream *)stream;
    if (t->sent == t->line.size) {
        free(t->line.data);
        t->line = (file_bytes){0};
        t->sent = 0;
        FILE *page = page_open(&t->line);
        if (page)
            product_series_line(&t->view.report, t->next_line++, page);
        if (!page || page_close(page, &t->line, NULL) != TSU_OK)
            return HTTP_STREAM_BROKEN;
    }
    const size_t size = t->line.size - t->sent < room ? t->line.size - t->sent : room;
    memcpy(to, t->line.data + t->sent, size);
    t->sent += size;
    return size;
}

static void close_table(http_stream *stream)
{
    table_stream *t = (table_stream *)stream;
    run_view_close(&t->view);
    free(t->line.data);
    free(t);
}

tsu_status series_stream_open(const http_request *request, http_response *response, tsu_error *err)
{
    table_stream *t = calloc(1, sizeof *t);
    if (!t)
        return tsu_no_memory(err);
    t->stream = (http_stream){.read = read_table, .close = close_table};
    tsu_status status = route_open_run(request, VIEW_SERIES, &t->view, err);
    const report *r = &t->view.report;
    double samples = 0.0;
    for (size_t k = 0; status == TSU_OK && k < r->point_count; k++)
        samples += (double)r->points[k].sample_count;
    if (samples <= MOST_SAMPLES_WHOLE) {
        close_table(&t->stream);
        return status;
    }
    route_name_download(r, "series.csv", response);
    response->content_type = "text/csv; charset=utf-8";
    response->stream = &t->stream;
    return TSU_OK;
}

/* Reading a message or a model from a file or a text, for the tests of this folder. */
#ifndef TESTS_API_FEEDS_READING_H
#define TESTS_API_FEEDS_READING_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/feeds/finite_fault.h"
#include "api/feeds/message.h"
#include "scenarios/event/iso_time.h"
#include "scenarios/text/file.h"
#include "solver/earth.h"
#include "tests/support/check.h"

/* The caller frees it. */
static inline char *text_of(const char *path)
{
    file_bytes file;
    tsu_error err;
    assert_ok(file_read(path, &file, &err), &err);
    return file.data;
}

/* Frees a text and returns it with the first `from`, which must be there, changed. */
static inline char *replaced(char *text, const char *from, const char *to)
{
    const char *at = strstr(text, from);
    assert_non_null(at);
    size_t size = strlen(text) + strlen(to) + 1;
    char *changed = malloc(size);
    assert_non_null(changed);
    snprintf(changed, size, "%.*s%s%s", (int)(at - text), text, to, at + strlen(from));
    free(text);
    return changed;
}

/* These free the text. */
static inline tsu_status try_message(char *text, feed_report_list *out, tsu_error *err)
{
    document_format format;
    tsu_status status = message_parse(text, strlen(text), &format, out, err);
    free(text);
    return status;
}

static inline feed_report_list reports_of(char *text)
{
    feed_report_list reports;
    tsu_error err;
    assert_ok(try_message(text, &reports, &err), &err);
    return reports;
}

static inline feed_report report_of(char *text, size_t index)
{
    feed_report_list reports = reports_of(text);
    assert_true(index < reports.count);
    feed_report r = reports.items[index];
    free(reports.items);
    return r;
}

static inline tsu_status try_model(char *text, finite_fault *out, tsu_error *err)
{
    document d;
    tsu_status status = document_open(text, strlen(text), &d, err);
    if (status == TSU_OK)
        status = finite_fault_read(&d, out, err);
    document_close(&d);
    free(text);
    return status;
}

static inline finite_fault model_of(char *text)
{
    finite_fault model = {0};
    tsu_error err;
    assert_ok(try_model(text, &model, &err), &err);
    return model;
}

static inline double time_of(const char *text)
{
    double time_s = NAN;
    assert_true(iso_time_parse(text, &time_s));
    return time_s;
}

/* The largest difference in strike, dip or rake. */
static inline double planes_apart_deg(event_plane a, event_plane b)
{
    double strike = fabs(longitude_near(a.strike_deg - b.strike_deg, 0));
    double rake = fabs(longitude_near(a.rake_deg - b.rake_deg, 0));
    double dip = fabs(a.dip_deg - b.dip_deg);
    return isnan(strike + dip + rake) ? INFINITY : fmax(fmax(strike, rake), dip);
}

/* As assert_near, but what is expected to be absent must be. */
#define assert_same(value, expected, tolerance)                                                    \
    do {                                                                                           \
        if (isnan(expected))                                                                       \
            assert_true(isnan(value));                                                             \
        else                                                                                       \
            assert_near(value, expected, tolerance);                                               \
    } while (0)

#define assert_mentions(text, part)                                                                \
    do {                                                                                           \
        if (!strstr(text, part))                                                                   \
            fail_msg("\"%s\" does not mention \"%s\"", text, part);                                \
    } while (0)

#endif

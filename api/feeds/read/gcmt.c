/* Global CMT's two formats. Both open with a hypocentre, whose magnitudes are mb and MS, and then
 * give the centroid's shift in time, its position, and the tensor in dyne cm. */
#include <math.h>
#include <string.h>
#include <time.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"
#include "api/feeds/tensor.h"

/* Fields of fixed width touch when they are full, as in "5.310.0": then the decimals part them. */
static double next_fixed(const char **cursor, size_t decimals)
{
    const char *start = *cursor;
    double value = scan_next(cursor);
    const char *point = memchr(start, '.', (size_t)(*cursor - start));
    if (**cursor != '.' || !point || point + 1 + decimals > *cursor)
        return value;
    char field[32];
    *cursor = point + 1 + decimals;
    size_t size = (size_t)(*cursor - start) + 1;
    feed_copy_text(field, size < sizeof field ? size : sizeof field, start);
    return scan_number(field);
}

/* "PDE  2011/03/11 05:46:23.0" or "PDEW2015  1  1  9 42  0.70". The seconds can be 60. */
static double next_time(const char **cursor)
{
    static const double low[] = {1000, 1, 1, 0, 0, 0}, high[] = {9998, 12, 31, 24, 60, 61};
    double part[6];
    *cursor += strcspn(*cursor, "0123456789");
    for (int i = 0; i < 6; i++) {
        *cursor += strspn(*cursor, "/:-T");
        part[i] = scan_next(cursor);
        if (!(part[i] >= low[i] && part[i] <= high[i]))
            return NAN;
    }
    struct tm date = {
        .tm_year = (int)part[0] - 1900, .tm_mon = (int)part[1] - 1, .tm_mday = (int)part[2]};
    return (double)timegm(&date) + 3600 * part[3] + 60 * part[4] + part[5];
}

static void read_hypocentre(const char *line, feed_report *r)
{
    feed_copy_text(r->agency, sizeof r->agency, "GCMT");
    r->origin.time_s = next_time(&line);
    r->origin.latitude = scan_next(&line);
    r->origin.longitude = scan_next(&line);
    r->origin.depth_km = scan_next(&line);
    scan_next(&line); /* mb */
    scan_next(&line); /* MS */
    feed_copy_text(r->place, sizeof r->place, line + strspn(line, " \t"));
}

static void add_first_word_as_id(const char *text, feed_report *r)
{
    text += strspn(text, " \t");
    feed_report_add_id(r, text, strcspn(text, " \t"));
}

static void require_whole_solution(feed_report *r, const char *cure)
{
    const feed_mechanism *m = &r->mechanism;
    if (!(tensor_moment(m->tensor) > 0) ||
        isnan(m->centroid.latitude + m->centroid.longitude + m->centroid.depth_km))
        feed_report_refuse(r, "the centroid or the moment tensor is damaged or cut short; %s",
                           cure);
}

static char *next_filled_line(char **cursor)
{
    for (char *line; (line = text_next_line(cursor));)
        if (*(line = text_trim(line)))
            return line;
    return NULL;
}

static void read_ndk_record(const char *const lines[5], feed_report *r)
{
    feed_mechanism *m = &r->mechanism;
    read_hypocentre(lines[0], r);
    add_first_word_as_id(lines[1], r);

    const char *cursor = lines[2] + strlen("CENTROID:");
    double *centroid[] = {&m->centroid.time_s, &m->centroid.latitude, &m->centroid.longitude,
                          &m->centroid.depth_km};
    for (int i = 0; i < 4; i++) {
        size_t decimals = i == 1 || i == 2 ? 2 : 1;
        *centroid[i] = next_fixed(&cursor, decimals);
        next_fixed(&cursor, decimals); /* its error */
    }
    m->centroid.time_s += r->origin.time_s;

    cursor = lines[3];
    double unit_n_m = pow(10, scan_next(&cursor)) * N_M_PER_DYNE_CM;
    for (int i = 0; i < 6; i++) {
        m->tensor[i] = next_fixed(&cursor, 3) * unit_n_m;
        if (isnan(next_fixed(&cursor, 3)))
            m->tensor[i] = NAN;
    }
    require_whole_solution(r, "an NDK record has five lines");

    /* A version, three axes of three numbers, the moment and the planes. If the line is not whole,
     * the tensor gives the same. */
    double last[16];
    cursor = lines[4] + strcspn(lines[4], " \t");
    for (int i = 0; i < 16; i++)
        last[i] = scan_next(&cursor);
    if (lines[4][0] == 'V' && !isnan(last[15])) {
        m->moment_n_m = last[9] * unit_n_m;
        m->planes[0] = (event_plane){last[10], last[11], last[12]};
        m->planes[1] = (event_plane){last[13], last[14], last[15]};
    }
}

/* Records are found by their middle line, so that a damaged one does not shift the rest. */
tsu_status ndk_read(char *text, feed_report_list *out, tsu_error *err)
{
    const char *window[5] = {"", "", "", "", ""};
    for (int past_end = 0; past_end < 2;) {
        const char *line = next_filled_line(&text);
        past_end += !line;
        memmove(window, window + 1, 4 * sizeof *window);
        window[4] = line ? line : "";

        bool centred = strncmp(window[2], "CENTROID:", 9) == 0;
        bool centroid_lost = !centred && strstr(window[1], "CMT:");
        if (!centred && !centroid_lost)
            continue;
        feed_report *r;
        tsu_status status = feed_report_list_add(out, &r, err);
        if (status != TSU_OK)
            return status;
        if (centred) {
            read_ndk_record(window, r);
        } else {
            add_first_word_as_id(window[1], r);
            feed_report_refuse(r, "the record has no CENTROID line; an NDK record has five lines");
        }
    }
    return TSU_OK;
}

static void read_cmtsolution_value(const char *key, double value, feed_report *r)
{
    static const char *const components[] = {"Mrr", "Mtt", "Mpp", "Mrt", "Mrp", "Mtp"};
    feed_mechanism *m = &r->mechanism;
    if (strcasecmp(key, "time shift") == 0)
        m->centroid.time_s = r->origin.time_s + value;
    else if (strncasecmp(key, "lat", 3) == 0)
        m->centroid.latitude = value;
    else if (strncasecmp(key, "lon", 3) == 0)
        m->centroid.longitude = value;
    else if (strcasecmp(key, "depth") == 0)
        m->centroid.depth_km = value;
    for (int i = 0; i < 6; i++)
        if (strcasecmp(key, components[i]) == 0)
            m->tensor[i] = value * N_M_PER_DYNE_CM;
}

tsu_status cmtsolution_read(char *text, feed_report_list *out, tsu_error *err)
{
    feed_report *r = NULL;
    const char *hypocentre = "";
    for (char *line; (line = next_filled_line(&text));) {
        char *colon = strchr(line, ':');
        if (!colon || strcspn(line, "0123456789") < (size_t)(colon - line)) {
            hypocentre = line;
            r = NULL;
            continue;
        }
        *colon = '\0';
        if (strcasecmp(line, "event name") == 0) {
            tsu_status status = feed_report_list_add(out, &r, err);
            if (status != TSU_OK)
                return status;
            read_hypocentre(hypocentre, r);
            add_first_word_as_id(colon + 1, r);
            hypocentre = "";
        } else if (r) {
            read_cmtsolution_value(text_trim(line), scan_number(colon + 1), r);
        }
    }
    for (size_t i = 0; i < out->count; i++)
        require_whole_solution(&out->items[i], "give latitude, longitude, depth and Mrr to Mtp");
    point_sources_join(out);
    return TSU_OK;
}

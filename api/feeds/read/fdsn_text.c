/* The text format of FDSN event services: one event to a line, in fields parted by bars. Depth is
 * in km. Place names hold commas and quotes, which mean nothing here. */
#include <math.h>
#include <string.h>

#include "api/feeds/read/readers.h"
#include "api/feeds/read/scan.h"

enum { ID, TIME, LATITUDE, LONGITUDE, DEPTH, CONTRIBUTOR, TYPE, MAGNITUDE, PLACE, KIND, FIELDS };

/* Each field's heading, and its column in the standard, which serves where there is no header. */
static const struct {
    const char *heading;
    int column;
} standard[FIELDS] = {
    {"EventID", 0},        {"Time", 1},        {"Lat", 2},     {"Lon", 3},
    {"Depth", 4},          {"Contributor", 7}, {"MagType", 9}, {"Magnitude", 10},
    {"EventLocation", 12}, {"EventType", 13},
};

/* Empty fields count, unlike in scan_split. */
static scan_words split(char *line, const char *separator)
{
    scan_words words = {.count = 0};
    while (line && words.count < SCAN_MAX_WORDS) {
        char *word = text_trim(strsep(&line, separator));
        size_t length = strlen(word);
        if (length >= 2 && word[0] == '"' && word[length - 1] == '"') {
            word[length - 1] = '\0';
            word++;
        }
        words.at[words.count++] = word + strspn(word, "# ");
    }
    return words;
}

/* A bar, unless a spreadsheet has saved the table with a tab or a semicolon after "EventID". */
static const char *separator_of(const char *text)
{
    const char *heading = strcasestr(text, "EventID");
    const char *after = heading ? heading + strlen("EventID") : "";
    after += strspn(after, "\" ");
    return *after == '\t' ? "\t" : *after == ';' ? ";" : "|";
}

bool is_fdsn_text(const char *text)
{
    const char *separator = separator_of(text), *bar = strchr(text, *separator);
    if (!bar)
        return false;
    char line[400];
    const char *start = memrchr(text, '\n', (size_t)(bar - text));
    feed_copy_text(line, sizeof line, start ? start + 1 : text);
    scan_words words = split(line, separator);
    return scan_find(&words, "EventID") >= 0 ||
           (words.count > standard[MAGNITUDE].column && !isnan(scan_time(words.at[TIME])));
}

/* A field that is present but is no number is an error; reading it as absent would hide that. */
static double number(const char *text, const char *name, int line, feed_report *r)
{
    double value = scan_number(text);
    bool absent = !*text || strcasecmp(text, "null") == 0 || strcasecmp(text, "nan") == 0 ||
                  strcasecmp(text, "none") == 0 || strspn(text, "-") == strlen(text);
    if (isnan(value) && !absent)
        feed_report_refuse(r, "line %d: the %s is not a number with a decimal point: %s", line,
                           name, text);
    return value;
}

static void read_row(const scan_words *row, const int columns[FIELDS], int line, feed_report *r)
{
    const char *field[FIELDS];
    for (int i = 0; i < FIELDS; i++)
        field[i] = columns[i] >= 0 && columns[i] < row->count ? row->at[columns[i]] : "";
    feed_report_add_id(r, field[ID], strlen(field[ID]));
    if (row->count <= columns[MAGNITUDE])
        feed_report_refuse(r, "line %d has only %d fields; is it cut short?", line, row->count);
    feed_copy_text(r->agency, sizeof r->agency, field[CONTRIBUTOR]);
    feed_report_set_kind(r, field[KIND]);
    r->origin.time_s = scan_time(field[TIME]);
    if (isnan(r->origin.time_s) && !r->deleted)
        feed_report_refuse(r, "line %d: the time is not in ISO 8601, as in 2011-03-11T05:46:24: %s",
                           line, field[TIME]);
    r->origin.latitude = number(field[LATITUDE], "latitude", line, r);
    r->origin.longitude = number(field[LONGITUDE], "longitude", line, r);
    r->origin.depth_km = number(field[DEPTH], "depth", line, r);
    r->magnitude = number(field[MAGNITUDE], "magnitude", line, r);
    feed_copy_text(r->magnitude_type, sizeof r->magnitude_type, field[TYPE]);
    feed_copy_text(r->place, sizeof r->place, field[PLACE]);
}

tsu_status fdsn_text_read(char *text, feed_report_list *out, tsu_error *err)
{
    int columns[FIELDS];
    for (int i = 0; i < FIELDS; i++)
        columns[i] = standard[i].column;

    const char *separator = separator_of(text);
    int line_number = 0;
    for (char *line; (line = text_next_line(&text));) {
        line_number++;
        line = text_trim(line);
        bool comment = *line == '#';
        if (!strchr(line, *separator) || !line[strspn(line, "|; \t\"")])
            continue;
        scan_words row = split(line, separator);
        if (scan_find(&row, "EventID") >= 0 && scan_find(&row, "Time") >= 0) {
            for (int i = 0; i < FIELDS; i++)
                columns[i] = scan_find(&row, standard[i].heading);
        } else if (!comment) {
            feed_report *r;
            tsu_status status = feed_report_list_add(out, &r, err);
            if (status != TSU_OK)
                return status;
            read_row(&row, columns, line_number, r);
        }
    }
    return TSU_OK;
}

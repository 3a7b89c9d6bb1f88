/* What one agency says about one earthquake at one moment, whatever format it came in.
 * A number that was not given is NaN, and a text that was not given is empty. */
#ifndef API_FEEDS_FEED_REPORT_H
#define API_FEEDS_FEED_REPORT_H

#include "scenarios/event/event.h"

enum {
    REPORT_MAX_IDS = 16,
    REPORT_ID_SIZE = 64,
    REPORT_WORD_SIZE = 40,
    REPORT_TEXT_SIZE = 200,
    REPORT_MAX_NOTES = 4,
    REPORT_URL_SIZE = 400,
    REPORTS_MAX = 20000, /* in one message: the most that the USGS service returns */
};

typedef struct {
    double time_s, latitude, longitude, depth_km;
} feed_origin;

typedef struct {
    event_plane planes[2]; /* in the agency's order: either may be the fault */
    double tensor[6];      /* Mrr, Mtt, Mpp, Mrt, Mrp, Mtp in N m; r is up, t south, p east */
    double moment_n_m;
    feed_origin centroid;
} feed_mechanism;

/* When each part was made. That need not be when the agency came to prefer it. */
typedef struct {
    double event_s, origin_s, magnitude_s, mechanism_s;
} feed_dates;

typedef struct {
    char ids[REPORT_MAX_IDS][REPORT_ID_SIZE]; /* the agency's preferred one first */
    size_t id_count;
    char agency[REPORT_WORD_SIZE]; /* whoever gives out the first id */
    bool lists_all_ids;            /* so an id that is missing is not of this earthquake */
    double version_s;              /* when the agency last changed the event */
    bool version_is_firm;          /* every change to any part raises the version */
    feed_dates made;
    bool deleted; /* if so, only the fields above are to be trusted */

    feed_origin origin;
    bool centroid_only; /* the origin is the centroid, up to minutes after the rupture began */
    double magnitude;
    char magnitude_type[REPORT_WORD_SIZE];
    feed_mechanism mechanism;
    char place[REPORT_TEXT_SIZE];
    char other_kind[REPORT_WORD_SIZE]; /* "quarry blast", if the agency says it was no earthquake */
    bool vague_kind;                   /* "other event", as SeisComP's QuakeML calls a duplicate */

    char detail_url[REPORT_URL_SIZE];       /* where the USGS keeps the event's products */
    char finite_fault_url[REPORT_URL_SIZE]; /* and its preferred slip model */

    char notes[REPORT_MAX_NOTES][REPORT_TEXT_SIZE]; /* what the reader assumed */
    size_t note_count;
    char problem[REPORT_TEXT_SIZE]; /* why the report cannot be used; empty if it can */
} feed_report;

typedef struct {
    feed_report *items; /* the caller frees them */
    size_t count, capacity;
    double generated_s; /* when the list says that it was written; 0 if it does not */
} feed_report_list;

/* Appends a report in which nothing is given. *out is valid until the next call. */
tsu_status feed_report_list_add(feed_report_list *list, feed_report **out, tsu_error *err);

feed_report feed_report_empty(void);

/* Adds an id, with the characters that an event's id cannot have replaced, unless it is known. */
void feed_report_add_id(feed_report *r, const char *id, size_t length);

void feed_report_add_note(feed_report *r, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Marks the report as unusable. The first problem stands. */
void feed_report_refuse(feed_report *r, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Takes in an event type of QuakeML's vocabulary, which may be a deletion or not an earthquake. */
void feed_report_set_kind(feed_report *r, const char *kind);

/* Checks what a reader found, drops what is impossible and derives what follows from the rest. */
void feed_report_finish(feed_report *r);

bool feed_report_has_mechanism(const feed_report *r);
bool feed_report_has_id(const feed_report *r, const char *id);

/* The latest of its version and its dates; NaN if it has none. */
double feed_report_latest_s(const feed_report *r);

/* Copies text without control characters, cutting it between characters. NULL is empty. */
void feed_copy_text(char *to, size_t size, const char *from);

#endif

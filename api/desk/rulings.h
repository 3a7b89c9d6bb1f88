/* What an event's decisions come to. Ending or withdrawing it wipes the slate. */
#ifndef API_DESK_RULINGS_H
#define API_DESK_RULINGS_H

#include "api/desk/desk.h"
#include "api/products/alert.h"

typedef struct {
    alert_rulings levels;
    char ending[DB_REASON_SIZE];
    double changed_s;     /* when the last decision was made; 0 if none has been */
    bool withdrew_issued; /* the last decision withdrew what had been issued */
    struct {
        char by[DB_AUTHOR_SIZE]; /* empty if nobody has */
        double time_s;
        json_t *ranks;
    } acknowledged;
} rulings;

/* Whatever the outcome, clear *out. */
tsu_status rulings_read(const desk *d, int64_t event_key, event_mode mode, rulings *out,
                        tsu_error *err);
void rulings_clear(rulings *r);

/* Whether a threat has been issued or set by hand, so that only an officer can call it off. */
bool rulings_hold_threat(const rulings *r);

#endif

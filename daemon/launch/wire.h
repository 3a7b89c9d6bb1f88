/* What passes between the daemon and `tsunamictl solve`, on that program's standard input and
 * output. A launcher stands between them and may print words of its own, so each parcel goes in a
 * frame. */
#ifndef DAEMON_LAUNCH_WIRE_H
#define DAEMON_LAUNCH_WIRE_H

#include "scenarios/forecast/forecast.h"

/* A frame is begun in an empty parcel, which is then filled and sealed. */
void frame_begin(parcel *frame);
void frame_seal(parcel *frame);

/* Moves the content of the first whole frame out of what has been read so far, and drops any words
 * before it. TSU_NOT_FOUND if more must be read. */
tsu_status frame_find(parcel *stream, parcel *content, tsu_error *err);

/* What the daemon asks for. */
typedef struct {
    char mesh[sizeof(((region *)0)->checksum)];
    event event;
    rupture rupture;
} order;

void order_pack(const forecast_setup *setup, const region *r, parcel *out);

/* Whatever the outcome, clear *out. */
tsu_status order_unpack(parcel *from, order *out, tsu_error *err);
void order_clear(order *o);

#endif

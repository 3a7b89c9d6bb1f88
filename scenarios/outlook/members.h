/* The ruptures that fit what is known of an earthquake. */
#ifndef SCENARIOS_OUTLOOK_MEMBERS_H
#define SCENARIOS_OUTLOOK_MEMBERS_H

#include "scenarios/rupture/rupture.h"

/* Members come in batches, each of which is a Latin hypercube. The seed is fixed, so a run can be
 * repeated, and a small revision makes a small change. */
enum { MEMBERS_BATCH = 16 };

/* One of `count` equally likely ruptures about the best guess. Its slip is instant. Whatever the
 * outcome, clear *out. */
tsu_status member_draw(const event *e, const rupture *best, mesh_coordinates coordinates, int index,
                       int count, rupture *out, tsu_error *err);

/* Adds a sentence on how they differ. */
void members_describe(const event *e, int count, sentences *said);

#endif

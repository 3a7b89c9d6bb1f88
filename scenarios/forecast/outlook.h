/* A forecast's ensemble, which runs on the linear engine before the main run begins. Shared by the
 * files of this folder only. */
#ifndef SCENARIOS_FORECAST_OUTLOOK_H
#define SCENARIOS_FORECAST_OUTLOOK_H

#include "scenarios/forecast/state.h"

/* Places are the forecast's points, then its areas, then the whole region. */
typedef struct outlook {
    outlook_summary summary;
    int edition, threads;

    linear_run *run; /* of the batch in hand, or NULL between batches */
    int batch_size;
    double duration_s, survey_at_s;

    size_t place_count;
    float *heights_m; /* summary.members for each place */
    height_range *ranges;
    range_scatter *scatters;
    float *site_m;        /* LINEAR_MEMBERS rows of one for each site of the shore */
    float *site_travel_s; /* NaN where the wave cannot come */
} outlook;

tsu_status outlook_create(forecast *f, double usual_duration_s, tsu_error *err);
void outlook_destroy(outlook *o); /* accepts NULL */

/* Does some hundredths of a second of work. */
tsu_status outlook_step(forecast *f, tsu_error *err);

/* Runs this rank's share of the batches, and brings all heights to rank 0. */
tsu_status outlook_run_shared(forecast *f, tsu_error *err);

/* Draws the known ranges again, from the members that have finished. */
void outlook_redraw(outlook *o);

/* Reads the batch in hand at every place, and draws the ranges of those that its wave has reached.
 */
void outlook_survey(forecast *f);

/* These give zeros for a forecast without an ensemble. */
outlook_summary outlook_summarise(const forecast *f);
height_range outlook_of_point(const forecast *f, size_t index);
height_range outlook_of_area(const forecast *f, size_t index);
height_range outlook_of_whole(const forecast *f);

/* The member that one in twenty exceeds, over all places together. Clear *out in any case. */
tsu_status outlook_high_member(forecast *f, rupture *out, tsu_error *err);

#endif

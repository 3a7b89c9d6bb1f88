/* Carries the samples of some probes from the process that takes them to the one that wants them.
 */
#ifndef SOLVER_RANKS_SAMPLE_LOG_H
#define SOLVER_RANKS_SAMPLE_LOG_H

#include "solver/engine/solver.h"
#include "solver/ranks/parcel.h"

typedef struct sample_log sample_log;

/* Copies the probes. NULL without memory. */
sample_log *sample_log_create(const solver_probe *probes, size_t count);
void sample_log_destroy(sample_log *log); /* accepts NULL */

/* A probe to take the place of one of those. Its samples wait in the log. */
solver_probe sample_log_divert(sample_log *log, size_t index);

/* Moves all that waits into a parcel. */
void sample_log_pack(sample_log *log, parcel *to);

/* Gives such samples to the log's own probes. */
void sample_log_play(const sample_log *log, parcel *from);

#endif

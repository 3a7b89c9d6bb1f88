/* What every source becomes: the vertical displacement of some cells' beds, in time.
 * A source embeds this struct as its first member. One thread at a time. */
#ifndef SOLVER_SOURCE_BED_MOTION_H
#define SOLVER_SOURCE_BED_MOTION_H

#include <stdint.h>

typedef struct bed_motion bed_motion;
struct bed_motion {
    int32_t count;
    const int32_t *cells; /* the cells that move, each once */
    double end_s;         /* nothing moves after this; 0 for an instant uplift */
    double step_s;        /* the longest step that still follows the motion until then */

    /* Writes each moving cell's displacement from the mesh's bed at a time, in metres, positive
     * up. The solver asks at times that never decrease, starting with 0. */
    void (*displace)(bed_motion *self, double time_s, float *up_m);
    void (*destroy)(bed_motion *self);
};

static inline void bed_motion_destroy(bed_motion *motion) /* accepts NULL */
{
    if (motion)
        motion->destroy(motion);
}

#endif

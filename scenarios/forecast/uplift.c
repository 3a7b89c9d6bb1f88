#include "scenarios/forecast/uplift.h"

#include <math.h>
#include <stdlib.h>

/* Large grids are surveyed at about this many nodes along each side. */
enum { SURVEY_SIDE = 100 };

static const float MAIN_SHARE = 0.1f;

typedef struct {
    bed_motion motion;
    const grid *grid;
    const mesh *mesh;
    int32_t *cells;
    /* Frame k's mean over each cell is kept in means[k % 2]. */
    float *means[2];
    int32_t held[2];
} moving_grid;

/* The most that a node ever moves. */
static float envelope_m(const grid *g, size_t node)
{
    float most_m = 0.0f;
    for (size_t k = 0; k < (size_t)g->frames; k++)
        most_m = fmaxf(most_m, fabsf(g->values[node + k * (size_t)g->columns * (size_t)g->rows]));
    return most_m;
}

static mesh_point node_place(const grid *g, size_t node)
{
    size_t row = node / (size_t)g->columns, column = node % (size_t)g->columns;
    return (mesh_point){g->origin.x + (double)column * g->step.x,
                        g->origin.y + (double)row * g->step.y};
}

uplift_survey uplift_examine(const grid *g, const mesh *m, const mesh_locator *locator)
{
    const size_t columns = (size_t)g->columns, nodes = columns * (size_t)g->rows;
    const size_t stride = 1 + (size_t)sqrt((double)nodes) / SURVEY_SIDE;
    float peak_m = 0.0f;
    size_t peak = 0;
    for (size_t n = 0; n < nodes; n++)
        if (envelope_m(g, n) > peak_m)
            peak_m = envelope_m(g, peak = n);

    uplift_survey found = {.main_box = {INFINITY, -INFINITY, INFINITY, -INFINITY}};
    double on_m = 0.0, all_m = 0.0;
    /* The lattice of samples passes through the peak, so that it cannot miss a narrow source. */
    for (size_t row = peak / columns % stride; row < (size_t)g->rows; row += stride)
        for (size_t column = peak % columns % stride; column < columns; column += stride) {
            float most_m = envelope_m(g, row * columns + column);
            if (most_m < MAIN_SHARE * peak_m)
                continue;
            mesh_point at = node_place(g, row * columns + column);
            mesh_point half = {0.5 * (double)stride * g->step.x, 0.5 * (double)stride * g->step.y};
            mesh_bounds *box = &found.main_box;
            *box = (mesh_bounds){fmin(box->west, at.x - half.x), fmax(box->east, at.x + half.x),
                                 fmin(box->south, at.y - half.y), fmax(box->north, at.y + half.y)};
            int32_t cell = mesh_locate(locator, at);
            all_m += most_m;
            on_m += cell >= 0 ? most_m : 0.0;
            if (cell >= 0 && m->bed_m[cell] < 0.0f)
                found.sea_peak_m = fmax(found.sea_peak_m, most_m);
        }
    found.share_on_mesh = on_m / all_m;
    return found;
}

static double frame_time_s(const grid *g, int32_t frame)
{
    return g->times_s ? g->times_s[frame] : 0.0;
}

static const float *frame_means(moving_grid *self, int32_t frame)
{
    float *means = self->means[frame % 2];
    if (self->held[frame % 2] != frame) {
        const grid view = grid_frame(self->grid, frame);
        for (int32_t i = 0; i < self->motion.count; i++)
            means[i] = (float)grid_cell_mean(&view, self->mesh, self->cells[i], 0.0);
        self->held[frame % 2] = frame;
    }
    return means;
}

static void displace(bed_motion *motion, double time_s, float *up_m)
{
    moving_grid *self = (moving_grid *)motion;
    const grid *g = self->grid;
    int32_t k = 0;
    while (k + 1 < g->frames && frame_time_s(g, k + 1) <= time_s)
        k++;
    double since_s = time_s - frame_time_s(g, k);
    bool between = since_s > 0.0 && k + 1 < g->frames;
    float late = between ? (float)(since_s / (frame_time_s(g, k + 1) - frame_time_s(g, k))) : 0.0f;
    float early = since_s < 0.0 ? 0.0f : 1.0f - late;
    const float *last = frame_means(self, k), *next = between ? frame_means(self, k + 1) : last;
    for (int32_t i = 0; i < motion->count; i++)
        up_m[i] = early * last[i] + late * next[i];
}

static void destroy(bed_motion *motion)
{
    moving_grid *self = (moving_grid *)motion;
    free(self->cells);
    free(self->means[0]);
    free(self->means[1]);
    free(self);
}

/* Lists the cells that ever move, from malloc; NULL when memory runs out. */
static int32_t *moving_cells(const grid *g, const mesh *m, int32_t *count)
{
    const size_t nodes = (size_t)g->columns * (size_t)g->rows;
    grid envelope = grid_frame(g, 0);
    envelope.values = malloc(nodes * sizeof *envelope.values);
    int32_t *cells = envelope.values ? malloc((size_t)m->cell_count * sizeof *cells) : NULL;
    for (size_t n = 0; cells && n < nodes; n++)
        envelope.values[n] = envelope_m(g, n);
    *count = 0;
    for (int32_t c = 0; cells && c < m->cell_count; c++)
        if (grid_cell_mean(&envelope, m, c, 0.0) > 0.0)
            cells[(*count)++] = c;
    free(envelope.values);
    return cells;
}

tsu_status uplift_create(const grid *g, const mesh *m, bed_motion **out, tsu_error *err)
{
    *out = NULL;
    moving_grid *self = malloc(sizeof *self);
    if (!self)
        return tsu_no_memory(err);
    int32_t count;
    *self =
        (moving_grid){.grid = g, .mesh = m, .cells = moving_cells(g, m, &count), .held = {-1, -1}};
    for (int k = 0; k < 2; k++)
        self->means[k] = malloc(((size_t)count + 1) * sizeof(float));
    if (!self->cells || !self->means[0] || !self->means[1]) {
        destroy(&self->motion);
        return tsu_no_memory(err);
    }
    double end_s = fmax(0.0, frame_time_s(g, g->frames - 1));
    double step_s = end_s > 0.0 ? end_s / fmax(16.0, 2.0 * g->frames) : INFINITY;
    self->motion = (bed_motion){count, self->cells, end_s, step_s, displace, destroy};
    *out = &self->motion;
    return TSU_OK;
}

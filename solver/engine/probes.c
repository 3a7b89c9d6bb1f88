#include "solver/engine/probes.h"

#include <stdlib.h>

#include "solver/engine/bed.h"
#include "solver/engine/crew.h"
#include "solver/engine/geometry.h"
#include "solver/engine/nodes.h"
#include "solver/ranks/sample_log.h"
#include "solver/scheme/constants.h"

static int compare_places(const void *left, const void *right)
{
    return ((const placed_probe *)left)->place - ((const placed_probe *)right)->place;
}

tsu_status probes_place(solver *s, tsu_error *err)
{
    const solver_layout *layout = s->layout;
    size_t count = s->setup.probe_count;
    s->probes = calloc(count + 1, sizeof *s->probes);
    if (!s->probes)
        return tsu_no_memory(err);
    if (s->setup.ranks && !(s->samples = sample_log_create(s->setup.probes, count)))
        return tsu_no_memory(err);
    for (size_t i = 0; i < count; i++) {
        solver_probe probe =
            ranks_leads(s->setup.ranks) ? s->setup.probes[i] : sample_log_divert(s->samples, i);
        if (probe.cell < 0 || probe.cell >= layout->mesh->cell_count)
            return tsu_fail(err, TSU_INVALID, "probe %zu is in cell %d, which this mesh lacks", i,
                            probe.cell);
        s->probes[i] = (placed_probe){.probe = probe, .place = layout->place_of[probe.cell]};
        edge_weights_at(layout->mesh, probe.cell, probe.at, s->probes[i].weight);
    }
    qsort(s->probes, count, sizeof *s->probes, compare_places);
    for (size_t i = 0; i < count; i++) {
        patch_state *owner = &s->patches[patch_of_place(layout, s->probes[i].place)];
        if (owner->probes++ == 0)
            owner->first_probe = (int32_t)i;
    }
    return TSU_OK;
}

/* `at` holds a depth, as the record of an edge does. */
static void report(const solver *s, const placed_probe *p, record at, double time_s)
{
    solver_sample sample = {time_s, at.eta, at.z, at.u, at.v, bed_lift_m(s, p->place)};
    if (at.z <= DRY_M)
        sample = (solver_sample){time_s, at.eta - at.z, 0.0f, 0.0f, 0.0f, sample.lift_m};
    p->probe.observe(p->probe.context, &sample);
}

void probes_feed(const solver *s, int32_t index, const scratch *space, double time_s)
{
    const patch_state *state = &s->patches[index];
    for (int32_t i = 0; i < state->probes; i++) {
        const placed_probe *p = &s->probes[state->first_probe + i];
        int32_t slot = p->place - BLOCK * s->layout->patches[index].first_block;
        const record *first = &space->edges[0][slot];
        record at = *first;
        for (int k = 1; k < 3; k++) {
            const record *edge = &space->edges[k][slot];
            at.eta += p->weight[k] * (edge->eta - first->eta);
            at.u += p->weight[k] * (edge->u - first->u);
            at.v += p->weight[k] * (edge->v - first->v);
            at.z += p->weight[k] * (edge->z - first->z);
        }
        report(s, p, at, time_s);
    }
}

void probes_feed_sleeping(const solver *s)
{
    for (size_t i = 0; i < s->setup.probe_count; i++) {
        const placed_probe *p = &s->probes[i];
        const int32_t index = patch_of_place(s->layout, p->place);
        if (s->patches[index].awake || !holds_patch(s, index))
            continue;
        const record *cell = &s->cells[slot_of_place(s->layout, p->place)];
        report(s, p, (record){cell->eta, cell->u, cell->v, cell->eta - cell->z}, s->time_s);
    }
}

void probes_feed_all(solver *s)
{
    if (s->setup.probe_count == 0)
        return;
    nodes_refresh(s);
    crew_each_patch(s, s->kernels->sample, NEWS_NONE);
}

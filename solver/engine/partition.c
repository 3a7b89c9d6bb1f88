#include "solver/engine/partition.h"

#include <stdlib.h>
#include <string.h>

#include "solver/engine/grouping.h"

/* Often only the finest group is at work, and every thread or rank should find patches of it that
 * lie close to its others. */
enum { LEAST_PATCHES = 16, SMALL_PATCH = 128 };
enum { SHORE_PATCH = 1024, SEA_PATCH = 4096, WIDE_SEA = 250000 }; /* cells */

typedef struct {
    float at[2]; /* metres from the mesh's middle */
    int32_t cell;
} site;

static int longer_axis(const site *sites, int32_t count)
{
    float extent[2];
    for (int axis = 0; axis < 2; axis++) {
        float low = sites[0].at[axis], high = low;
        for (int32_t i = 1; i < count; i++) {
            low = sites[i].at[axis] < low ? sites[i].at[axis] : low;
            high = sites[i].at[axis] > high ? sites[i].at[axis] : high;
        }
        extent[axis] = high - low;
    }
    return extent[1] > extent[0];
}

/* Ties go by the other axis, so that a cut through a regular mesh stays clean. */
static bool comes_before(const site *a, const site *b, int axis)
{
    return a->at[axis] != b->at[axis] ? a->at[axis] < b->at[axis] : a->at[!axis] < b->at[!axis];
}

/* Hoare's selection: moves the `rank` sites that come first along the longer axis to the front. */
static void bisect(site *sites, int32_t count, int32_t rank)
{
    int axis = longer_axis(sites, count);
    int32_t low = 0, high = count - 1;
    while (low < high) {
        site pivot = sites[rank];
        int32_t i = low, j = high;
        while (i <= j) {
            while (comes_before(&sites[i], &pivot, axis))
                i++;
            while (comes_before(&pivot, &sites[j], axis))
                j--;
            if (i <= j) {
                site moved = sites[i];
                sites[i++] = sites[j];
                sites[j--] = moved;
            }
        }
        low = j < rank ? i : low;
        high = rank < i ? j : high;
    }
}

/* Orders sites so that each run of `size` is compact, by cutting across the longer side. */
static void cut_into_runs(site *sites, int32_t count, int32_t size) // NOLINT(misc-no-recursion)
{
    if (count <= size)
        return;
    int32_t half = (count + size - 1) / size / 2 * size;
    bisect(sites, count, half);
    cut_into_runs(sites, half, size);
    cut_into_runs(sites + half, count - half, size);
}

/* Equal patches of whole blocks. Shores get small ones, as they wake and slow down piecemeal, and
 * only a wide sea has enough of the largest to share out. */
static int32_t patch_size(int group, int32_t count, int32_t most_cells)
{
    int32_t most = group_terrain(group) != TERRAIN_DEEP ? SHORE_PATCH
                   : count < WIDE_SEA                   ? SEA_PATCH
                                                        : most_cells;
    most = most < most_cells ? most : most_cells;
    int32_t patches = (count + most - 1) / most;
    while (patches < LEAST_PATCHES && count / (patches + 1) >= SMALL_PATCH)
        patches++;
    return ((count + patches - 1) / patches + BLOCK - 1) / BLOCK * BLOCK;
}

static void sort_by_group(const mesh *m, const uint8_t *group, site *sites, int32_t *first)
{
    int32_t next[GROUPS];
    for (int32_t c = 0; c < m->cell_count; c++)
        first[group[c] + 1]++;
    for (int g = 0; g < GROUPS; g++) {
        first[g + 1] += first[g];
        next[g] = first[g];
    }
    mesh_point middle = {0.5 * (m->bounds.west + m->bounds.east),
                         0.5 * (m->bounds.south + m->bounds.north)};
    for (int32_t c = 0; c < m->cell_count; c++) {
        mesh_point at = mesh_offset_m(m, middle, mesh_centroid(m, c));
        sites[next[group[c]]++] = (site){{(float)at.x, (float)at.y}, c};
    }
}

static void cut_groups(site *sites, const int32_t *first, int32_t most_cells, partition *p)
{
    for (int g = 0; g < GROUPS; g++) {
        int32_t count = first[g + 1] - first[g];
        if (count == 0)
            continue;
        int32_t size = patch_size(g, count, most_cells);
        cut_into_runs(sites + first[g], count, size);
        for (int32_t start = first[g]; start < first[g + 1]; start += size) {
            int32_t end = start + size < first[g + 1] ? start + size : first[g + 1];
            cut_into_runs(sites + start, end - start, BLOCK);
            for (int32_t i = start; i < end; i++)
                p->patch_of[sites[i].cell] = p->patch_count;
            p->first[++p->patch_count] = end;
        }
    }
}

/* Breadth first from the rim. Neighbours then lie at most a ring apart, so a sweep can finish
 * cells a few blocks behind those that it starts, while they are still in the first cache. */
static void order_rings(const mesh *m, const site *sites, int32_t index, uint8_t *seen,
                        partition *p)
{
    int32_t end = p->first[index];
    for (int32_t i = p->first[index]; i < p->first[index + 1]; i++)
        if (partition_rim_edges(p, m, sites[i].cell) > 0) {
            seen[sites[i].cell] = true;
            p->order[end++] = sites[i].cell;
        }
    for (int32_t i = p->first[index]; i < end; i++)
        for (int k = 0; k < 3; k++) {
            int32_t other = m->across[p->order[i]][k];
            if (other >= 0 && p->patch_of[other] == index && !seen[other]) {
                seen[other] = true;
                p->order[end++] = other;
            }
        }
}

tsu_status partition_mesh(const mesh *m, const stiffness *stiff, int32_t most_cells, partition *out,
                          tsu_error *err)
{
    size_t n = (size_t)m->cell_count;
    *out = (partition){.first = calloc(n / BLOCK + GROUPS + 1, sizeof *out->first),
                       .order = calloc(n, sizeof *out->order),
                       .patch_of = calloc(n, sizeof *out->patch_of)};
    uint8_t *marks = calloc(n, sizeof *marks);
    site *sites = calloc(n, sizeof *sites);
    tsu_status status = out->first && out->order && out->patch_of && marks && sites
                            ? group_cells(m, stiff, marks, &out->steps, err)
                            : tsu_no_memory(err);
    if (status == TSU_OK) {
        int32_t first[GROUPS + 1] = {0};
        sort_by_group(m, marks, sites, first);
        cut_groups(sites, first, most_cells, out);
        memset(marks, 0, n);
        for (int32_t index = 0; index < out->patch_count; index++)
            order_rings(m, sites, index, marks, out);
    }
    free(marks);
    free(sites);
    return status;
}

void partition_free(partition *p)
{
    free(p->first);
    free(p->order);
    free(p->patch_of);
}

/* Times the solver on the hump: a flat ocean 400 km square and 4000 m deep, with walls and a
 * Gaussian surface, on two threads and with every patch awake. Prints one line of JSON.
 *
 *     bench_hump COLUMNS DURATION_S
 */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/support/basin.h"

static double ocean(mesh_point at)
{
    (void)at;
    return -4000.0;
}

static double hump(mesh_point at)
{
    return exp(-(at.x * at.x + at.y * at.y) / (20e3 * 20e3));
}

static double resident_bytes(void)
{
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(line, sizeof line, file))
        abort();
    fclose(file);
    char *rest = NULL;
    strtod(line, &rest); /* the first figure is the address space */
    return 4096.0 * strtod(rest, NULL);
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: bench_hump COLUMNS DURATION_S\n", stderr);
        return 2;
    }
    int columns = (int)strtol(argv[1], NULL, 10);
    double empty = resident_bytes();
    basin b = basin_create(&(basin_plan){.bounds = {-200e3, 200e3, -200e3, 200e3},
                                         .columns = columns,
                                         .rows = columns,
                                         .bed = ocean,
                                         .surface = hump});
    b.setup.threads = 2;
    b.setup.local_steps = b.setup.skip_quiet = false;
    basin_start(&b);
    double start_s = omp_get_wtime();
    basin_run(&b, strtod(argv[2], NULL));
    double wall_s = omp_get_wtime() - start_s;
    printf("{\"cells\": %d, \"wall_s\": %.5f, \"updates\": %llu, \"bytes\": %.0f}\n",
           b.mesh->cell_count, wall_s, (unsigned long long)solver_cell_updates(b.solver),
           resident_bytes() - empty);
    basin_destroy(&b);
    return 0;
}

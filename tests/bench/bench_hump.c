/* Times the solver on the hump: a flat ocean 400 km square and 4000 m deep, with walls and a
 * Gaussian surface. Prints one line of JSON.
 *
 *     bench_hump COLUMNS THREADS SAVINGS(0|1) DURATION_S REPEATS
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
    if (argc != 6) {
        fputs("usage: bench_hump COLUMNS THREADS SAVINGS DURATION_S REPEATS\n", stderr);
        return 2;
    }
    int columns = (int)strtol(argv[1], NULL, 10);
    double empty = resident_bytes();
    basin b = basin_create(&(basin_plan){.bounds = {-200e3, 200e3, -200e3, 200e3},
                                         .columns = columns,
                                         .rows = columns,
                                         .bed = ocean,
                                         .surface = hump});
    b.setup.threads = (int)strtol(argv[2], NULL, 10);
    b.setup.local_steps = b.setup.skip_quiet = strtol(argv[3], NULL, 10);
    double fastest_s = INFINITY, bytes = 0.0;
    for (long repeat = 0; repeat < strtol(argv[5], NULL, 10); repeat++) {
        basin_start(&b);
        double start_s = omp_get_wtime();
        basin_run(&b, strtod(argv[4], NULL));
        fastest_s = fmin(fastest_s, omp_get_wtime() - start_s);
        bytes = repeat ? bytes : resident_bytes() - empty;
    }
    int32_t east = basin_cell_near(&b, (mesh_point){100e3, 0.0});
    printf("{\"cells\": %d, \"wall_s\": %.5f, \"updates\": %llu, \"peak_m\": %.5f, \"bytes\": "
           "%.0f, \"isa\": \"%s\"}\n",
           b.mesh->cell_count, fastest_s, (unsigned long long)solver_cell_updates(b.solver),
           solver_read_cell(b.solver, FIELD_MAX_HEIGHT_M, east), bytes,
           solver_isa_name(SOLVER_ISA_BEST));
    basin_destroy(&b);
    return 0;
}

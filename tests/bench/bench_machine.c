/* Measures what two threads can get from this machine: memory bandwidth, by the STREAM triad on
 * 768 MB, and arithmetic, by independent fused multiply-adds. Prints one line of JSON. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "solver/engine/memory.h"
#include "solver/engine/solver.h"
#include "solver/scheme/vector.h"

enum {
    THREADS = 2,
    REPEATS = 5,
    VECTORS = (256 << 20) / sizeof(vreal),
    CHAINS = 12,
    ROUNDS = 20000000
};

/* Counts the line that a store first reads, as the processor must move it too. */
static double triad_bytes_per_s(vreal *a, vreal *b, vreal *c)
{
    double start_s = omp_get_wtime();
#pragma omp parallel for num_threads(THREADS)
    for (int i = 0; i < VECTORS; i++)
        a[i] = b[i] + 0.5f * c[i];
    return 4.0 * VECTORS * sizeof(vreal) / (omp_get_wtime() - start_s);
}

static double flops_per_s(vreal *sink)
{
    double start_s = omp_get_wtime();
#pragma omp parallel num_threads(THREADS)
    {
        vreal x[CHAINS], *own = sink + (size_t)CHAINS * (size_t)omp_get_thread_num();
        for (int chain = 0; chain < CHAINS; chain++)
            x[chain] = own[chain];
        for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
            for (int chain = 0; chain < CHAINS; chain++)
                x[chain] = 0.5f * x[chain] + 1.0f;
        }
        for (int chain = 0; chain < CHAINS; chain++)
            own[chain] = x[chain];
    }
    return 2.0 * LANES * CHAINS * ROUNDS * THREADS / (omp_get_wtime() - start_s);
}

int main(void)
{
    vreal *memory = stream_alloc(3 * (size_t)VECTORS, sizeof(vreal));
    if (!memory)
        return 1;
    for (int i = 0; i < 3 * VECTORS; i++)
        memory[i] = vsplat(1.0f);
    double bytes = 0.0, flops = 0.0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        bytes =
            fmax(bytes, triad_bytes_per_s(memory, memory + VECTORS, memory + 2 * (size_t)VECTORS));
        flops = fmax(flops, flops_per_s(memory));
    }
    printf("{\"bytes_per_s\": %.4g, \"flops_per_s\": %.4g, \"isa\": \"%s\"}\n", bytes, flops,
           solver_isa_name(SOLVER_ISA_BEST));
    free(memory);
    return 0;
}

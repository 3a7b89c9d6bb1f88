#include "solver/engine/isa.h"

#include <stdlib.h>
#include <string.h>

static const char *const names[] = {
    [SOLVER_ISA_BASELINE] = "baseline", [SOLVER_ISA_AVX2] = "avx2", [SOLVER_ISA_AVX512] = "avx512"};

/* NULL if the processor lacks the instructions. */
static const kernel_set *kernels_for(solver_isa isa)
{
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") &&
                __builtin_cpu_supports("fma"); /* F16C is older than both */
    if (isa == SOLVER_ISA_AVX512 && avx2 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return &kernels_avx512;
    if (isa == SOLVER_ISA_AVX2 && avx2)
        return &kernels_avx2;
#endif
    return isa == SOLVER_ISA_BASELINE ? &kernels_baseline : NULL;
}

solver_isa solver_isa_resolve(solver_isa isa)
{
    if (isa != SOLVER_ISA_BEST)
        return isa;
    const char *wanted = getenv("TSUNAMID_ISA");
    for (solver_isa each = SOLVER_ISA_AVX512; each >= SOLVER_ISA_BASELINE; each--)
        if (wanted && *wanted ? strcmp(wanted, names[each]) == 0 : kernels_for(each) != NULL)
            return each;
    return SOLVER_ISA_BEST;
}

bool solver_isa_available(solver_isa isa)
{
    return kernels_for(solver_isa_resolve(isa)) != NULL;
}

const char *solver_isa_name(solver_isa isa)
{
    isa = solver_isa_resolve(isa);
    return isa >= SOLVER_ISA_BASELINE && isa <= SOLVER_ISA_AVX512 ? names[isa] : "unknown";
}

tsu_status isa_choose(solver_isa isa, const kernel_set **out, tsu_error *err)
{
    *out = kernels_for(solver_isa_resolve(isa));
    if (!*out)
        return tsu_fail(err, TSU_INVALID,
                        "this processor cannot run the %s instruction set; unset TSUNAMID_ISA, or "
                        "make it baseline, avx2 or avx512",
                        solver_isa_name(isa));
    return TSU_OK;
}

/* Gmsh's .msh files. */
#include <string.h>

#include "solver/mesh/msh.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *ended = calloc(size + 1, 1);
    fuzz_require(ended);
    memcpy(ended, data, size);
    mesh *m = NULL;
    mesh_welds welds;
    tsu_error err = {""};
    mesh_coordinates coordinates = size % 4 ? MESH_CARTESIAN : MESH_GEOGRAPHIC;
    if (fuzz_accepts(msh_parse(ended, size, coordinates, &m, &welds, &err), &err))
        mesh_destroy(m);
    free(ended);
    return 0;
}

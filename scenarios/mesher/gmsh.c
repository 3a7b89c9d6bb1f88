#include "scenarios/mesher/gmsh.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "scenarios/mesher/tiling.h"
#include "solver/mesh/msh.h"

typedef struct {
    char path[PATH_MAX + 64];
} scratch_path;

static scratch_path of_tile(const char *folder, int tile, const char *ending)
{
    scratch_path joined;
    snprintf(joined.path, sizeof joined.path, "%s/%d.%s", folder, tile, ending);
    return joined;
}

static scratch_path in_folder(const char *folder, const char *name)
{
    scratch_path joined;
    snprintf(joined.path, sizeof joined.path, "%s/%s", folder, name);
    return joined;
}

static bool close_written(FILE *file)
{
    bool failed = ferror(file);
    return fclose(file) == 0 && !failed;
}

/* A Structured field: origin, steps and counts along x, y and z, then values with x slowest. */
static bool write_sizes(const char *path, const grid *g)
{
    FILE *file = fopen(path, "wbe");
    if (!file)
        return false;
    fwrite((double[]){g->origin.x, g->origin.y, 0.0, g->step.x, g->step.y, 1.0}, sizeof(double), 6,
           file);
    fwrite((int[]){g->columns, g->rows, 1}, sizeof(int), 3, file);
    for (size_t i = 0; i < (size_t)g->columns; i++)
        for (size_t n = i; n < grid_nodes(g); n += (size_t)g->columns)
            fwrite(&(double){g->values[n]}, sizeof(double), 1, file);
    return close_written(file);
}

static bool write_fields(const char *folder, const size_field *field)
{
    bool written = true;
    for (size_t k = 1; written && k <= field->count; k++) {
        char name[32];
        snprintf(name, sizeof name, "sizes%zu.bin", k);
        written = write_sizes(in_folder(folder, name).path, field->grids[k - 1]);
    }
    return written;
}

/* Where tiles meet, both draw the line the same way, so that both put the same nodes on it. */
static bool write_outline(const char *path, const size_field *field, mesh_bounds box, bool alone)
{
    FILE *geo = fopen(path, "we");
    if (!geo)
        return false;
    fprintf(
        geo,
        "w = %.17g; e = %.17g; s = %.17g; n = %.17g; largest = %.17g;\n"
        "Point(1) = {w, s, 0}; Point(2) = {e, s, 0}; Point(3) = {e, n, 0}; Point(4) = {w, n, 0};\n"
        "Line(1) = {1, 2}; Line(2) = {2, 3}; %s; Plane Surface(1) = {1};\n"
        "Mesh.Algorithm = 6; Mesh.Smoothing = 1; Mesh.LcIntegrationPrecision = 1e-6;\n"
        "Mesh.MeshSizeMax = largest; Mesh.MeshSizeFromPoints = 0;\n"
        "Mesh.MeshSizeExtendFromBoundary = 0;\n",
        box.west, box.east, box.south, box.north, field->largest,
        alone ? "Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1, 2, 3, 4}"
              : "Line(3) = {4, 3}; Line(4) = {1, 4}; Curve Loop(1) = {1, 2, -3, -4}");
    for (size_t k = 1; k <= field->count; k++)
        fprintf(geo,
                "k = %zu; Field[k] = Structured; Field[k].FileName = \"sizes%zu.bin\";\n"
                "Field[k].TextFormat = 0; Field[k].SetOutsideValue = 1; Field[k].OutsideValue = "
                "largest;\n",
                k, k);
    fprintf(geo,
            "Field[k + 1] = Min; Field[k + 1].FieldsList = {1 : k}; Background Field = k + 1;\n");
    return close_written(geo);
}

static tsu_status explain_failure(const char *folder, int tile, int wait_status, tsu_error *err)
{
    if (WIFSIGNALED(wait_status))
        return tsu_fail(
            err, TSU_IO,
            "gmsh was stopped by signal %d, perhaps for want of memory; try a larger size_m",
            WTERMSIG(wait_status));
    file_bytes log;
    file_read(of_tile(folder, tile, "log").path, &log, NULL);
    const char *line = log.data && strstr(log.data, "Error") ? strstr(log.data, "Error")
                       : log.data                            ? log.data
                                                             : "";
    tsu_error_set(err, "gmsh failed with status %d; version 4.7 or later is needed (%.*s)",
                  WEXITSTATUS(wait_status), (int)strcspn(line, "\n"), line);
    free(log.data);
    return TSU_IO;
}

/* Returns 0, or errno. */
static int spawn(const char *folder, int tile, pid_t *child)
{
    scratch_path geo = of_tile(".", tile, "geo"), msh = of_tile(".", tile, "msh");
    char *const arguments[] = {"gmsh",    geo.path, "-2",   "-nt", "1",      "-v", "2",
                               "-format", "msh41",  "-bin", "-o",  msh.path, NULL};
    size_t count = 0;
    while (environ[count])
        count++;
    char **variables = calloc(count + 2, sizeof *variables);
    posix_spawn_file_actions_t actions;
    int code = variables ? posix_spawn_file_actions_init(&actions) : ENOMEM;
    if (code == 0) {
        variables[0] = "GMSH_HOME=."; /* keeps the user's own settings for gmsh out of it */
        memcpy(variables + 1, environ, count * sizeof *variables);
        if (posix_spawn_file_actions_addchdir_np(&actions, folder) != 0 ||
            posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO,
                                             of_tile(".", tile, "log").path, O_WRONLY | O_CREAT,
                                             0600) != 0 ||
            posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO) != 0)
            code = ENOMEM;
        else
            code = posix_spawnp(child, "gmsh", &actions, NULL, arguments, variables);
        posix_spawn_file_actions_destroy(&actions);
    }
    free(variables);
    return code;
}

static tsu_status run(const char *folder, int tile, tsu_error *err)
{
    pid_t child;
    int wait_status, code = spawn(folder, tile, &child);
    if (code != 0)
        return tsu_fail(err, TSU_IO, "cannot run gmsh (%s); install it with: apt-get install gmsh",
                        strerror(code));
    while (waitpid(child, &wait_status, 0) < 0)
        if (errno != EINTR)
            return tsu_fail(err, TSU_IO, "cannot wait for gmsh: %s", strerror(errno));
    return wait_status == 0 ? TSU_OK : explain_failure(folder, tile, wait_status, err);
}

static void remove_folder(const char *folder)
{
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        unlinkat(dirfd(listing), entry->d_name, 0);
    if (listing)
        closedir(listing);
    rmdir(folder);
}

static tsu_status cannot_write(const char *folder, tsu_error *err)
{
    return tsu_fail(err, TSU_IO, "cannot write in %s (%s); set TMPDIR to a folder with room",
                    folder, strerror(errno));
}

static tsu_status triangulate_tile(const char *folder, const size_field *field, tiling *tiles,
                                   int tile, tsu_error *err)
{
    tsu_status status = write_outline(of_tile(folder, tile, "geo").path, field,
                                      tiling_box(tiles, tile), tiles->count == 1)
                            ? run(folder, tile, err)
                            : cannot_write(folder, err);
    file_bytes bytes = {0};
    mesh_welds welds;
    if (status == TSU_OK)
        status = file_read(of_tile(folder, tile, "msh").path, &bytes, err);
    if (status == TSU_OK)
        status =
            msh_parse(bytes.data, bytes.size, MESH_CARTESIAN, &tiles->meshes[tile], &welds, err);
    free(bytes.data);
    return status;
}

static tsu_status triangulate_tiles(const char *folder, const size_field *field, tiling *tiles,
                                    const mesher_listener *listener, tsu_error *err)
{
    _Atomic tsu_status status = TSU_OK;
    int done = 0;
#pragma omp parallel for schedule(dynamic) if (tiles->count > 1)
    for (int tile = 0; tile < tiles->count; tile++) {
        tsu_error own;
        tsu_status outcome =
            status == TSU_OK ? triangulate_tile(folder, field, tiles, tile, &own) : TSU_OK;
#pragma omp critical
        if (outcome != TSU_OK)
            status = tsu_fail(err, outcome, "%s", own.message);
        else if (tiles->count > 1)
            mesher_stage(listener, "triangulating: %d %%", 100 * ++done / tiles->count);
    }
    return status;
}

tsu_status gmsh_triangulate(const size_field *field, const mesher_listener *listener, mesh **out,
                            tsu_error *err)
{
    *out = NULL;
    const char *chosen = getenv("TMPDIR"), *parent = chosen && *chosen ? chosen : "/tmp";
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/tsunamictl-XXXXXX", parent);
    if (!mkdtemp(folder))
        return cannot_write(parent, err);
    tiling tiles = tiling_plan(field->box, field->cells);
    tsu_status status = write_fields(folder, field)
                            ? triangulate_tiles(folder, field, &tiles, listener, err)
                            : cannot_write(parent, err);
    remove_folder(folder);
    if (status == TSU_OK)
        status = tiling_join(&tiles, out, err);
    tiling_clear(&tiles);
    return status;
}

#include "daemon/ctl/ctl.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };
static const double REDRAW_S = 0.1;

static double drawn_at_s = -INFINITY; /* infinite while no line is showing */

int ctl_fail(const tsu_error *err)
{
    ctl_progress_end();
    fprintf(stderr, "tsunamictl: %s\n", err->message);
    return EXIT_FAILURE;
}

void ctl_progress(const char *label, double fraction)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    double now_s = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    if (now_s - drawn_at_s < REDRAW_S || !isatty(STDERR_FILENO))
        return;
    drawn_at_s = now_s;

    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i + 0.5 < fraction * BAR_WIDTH ? '#' : '.';
    if (fraction >= 0)
        fprintf(stderr, "\r\033[K[%s] %3.0f %% %.46s", bar, floor(100 * fmin(fraction, 1)), label);
    else
        fprintf(stderr, "\r\033[K%.79s", label);
}

void ctl_progress_end(void)
{
    if (isfinite(drawn_at_s))
        fputs("\r\033[K", stderr);
    drawn_at_s = -INFINITY;
}

static void show_stage(void *context, const char *text)
{
    (void)context;
    ctl_progress_end();
    ctl_progress(text, -1.0);
}

static void show_warning(void *context, const char *text)
{
    (void)context;
    ctl_progress_end();
    fprintf(stderr, "warning: %s\n", text);
}

const mesher_listener ctl_mesher_listener = {show_stage, show_warning, NULL};

tsu_status ctl_prepare_folder(const char *folder, const char *last, tsu_error *err)
{
    char *path;
    if (asprintf(&path, "%s/%s", folder, last) < 0)
        return tsu_no_memory(err);
    bool ok = true;
    for (char *slash = path; ok && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        ok = mkdir(path, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    ok = ok && (unlink(path) == 0 || errno == ENOENT) && access(folder, W_OK) == 0;
    tsu_status status =
        ok ? TSU_OK
           : tsu_fail(err, TSU_IO, "cannot write in %s: %s; name another folder with -o", folder,
                      strerror(errno));
    free(path);
    return status;
}

bool ctl_read_place(const char *text, mesh_point *out)
{
    char copy[128];
    snprintf(copy, sizeof copy, "%s", text);
    char *longitude = copy, *latitude = strsep(&longitude, ",");
    if (!longitude || !text_number(text_trim(latitude), &out->y) ||
        !text_number(text_trim(longitude), &out->x) || fabs(out->y) > 85.0 || out->x < -180.0 ||
        out->x > 360.0)
        return false;
    out->x -= out->x > 180.0 ? 360.0 : 0.0;
    return true;
}

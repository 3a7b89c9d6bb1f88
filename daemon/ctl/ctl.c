#include "daemon/ctl/ctl.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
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

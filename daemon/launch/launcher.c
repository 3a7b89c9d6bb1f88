/* One launched command: its pipes, its reports and its end.
 *
 * Its standard input stays open for as long as the run is wanted. So the ranks stop by themselves
 * when a run is cancelled, and also when the daemon is killed. */
#include "daemon/launch/launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "api/common/clock.h"
#include "daemon/launch/wire.h"

enum { WAIT_MS = 20, READ_SIZE = 1 << 16, WORDS_KEPT = 1 << 14, REASON_SIZE = 240 };

/* For a command to end by itself, and then after SIGTERM. */
static const double GRACE_S = 1, TERM_S = 10;

typedef struct {
    relay relay;
    const launcher *launcher;
    pid_t pid;    /* also of its process group; 0 once it has been reaped */
    int pipes[3]; /* our ends of its standard streams; -1 when closed */
    parcel order, stream, report, complaints;
    double silent_s; /* spent waiting since its last report */
} launch;

static bool reap(pid_t pid, double wait_s, int *outcome)
{
    for (const double until_s = clock_steady_s() + wait_s; waitpid(pid, outcome, WNOHANG) == 0;) {
        if (clock_steady_s() >= until_s)
            return false;
        poll(NULL, 0, WAIT_MS);
    }
    return true;
}

static void *see_out(void *context)
{
    const pid_t pid = (pid_t)(intptr_t)context;
    if (reap(pid, GRACE_S, NULL))
        return NULL;
    kill(-pid, SIGTERM);
    if (!reap(pid, TERM_S, NULL)) {
        kill(-pid, SIGKILL);
        waitpid(pid, NULL, 0);
    }
    return NULL;
}

static void close_pipe(int *fd)
{
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

/* No other run waits while the command ends. */
static void destroy(relay *self)
{
    launch *l = (launch *)self;
    for (int k = 0; k < 3; k++)
        close_pipe(&l->pipes[k]);
    void *pid = (void *)(intptr_t)l->pid; // NOLINT(performance-no-int-to-ptr)
    pthread_t thread;
    if (l->pid && pthread_create(&thread, NULL, see_out, pid) == 0)
        pthread_detach(thread);
    else if (l->pid)
        see_out(pid);
    parcel_clear(&l->order);
    parcel_clear(&l->stream);
    parcel_clear(&l->report);
    parcel_clear(&l->complaints);
    free(l);
}

/* Our own program's reason if it gave one, or else the launcher's last words, on one line. */
static void find_reason(launch *l, char out[REASON_SIZE])
{
    parcel_add(&l->complaints, "", 1);
    const char *text = l->complaints.failed ? "" : l->complaints.bytes;
    const char *own = strstr(text, "tsunamictl: "),
               *end = own ? own + strcspn(own, "\n") : strchr(text, 0);
    char line[WORDS_KEPT + READ_SIZE];
    size_t length = 0;
    for (const char *c = own ? own : text; c < end && length < sizeof line - 1; c++)
        if (*c > ' ' && *c < 127 && !(*c == '-' && (c[1] == '-' || (c > text && c[-1] == '-'))))
            line[length++] = *c;
        else if (length && line[length - 1] != ' ')
            line[length++] = ' ';
    line[length - (length && line[length - 1] == ' ')] = 0;
    const size_t skipped = own || length < REASON_SIZE ? 0 : length - REASON_SIZE + 1;
    snprintf(out, REASON_SIZE, "%.*s", REASON_SIZE - 1,
             length ? line + skipped : "it gave no reason");
}

static tsu_status explain_end(launch *l, tsu_error *err)
{
    int outcome = 0;
    if (reap(l->pid, GRACE_S, &outcome))
        l->pid = 0;
    char reason[REASON_SIZE];
    find_reason(l, reason);
    return tsu_fail(err, TSU_IO, "the launcher of %s ended before its run did, with %s %d: %s",
                    l->launcher->region, WIFSIGNALED(outcome) ? "signal" : "status",
                    WIFSIGNALED(outcome) ? WTERMSIG(outcome) : WEXITSTATUS(outcome), reason);
}

static void read_pipe(int *fd, parcel *into)
{
    char *room = parcel_extend(into, READ_SIZE);
    const ssize_t size = room ? read(*fd, room, READ_SIZE) : 0;
    if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
        close_pipe(fd);
    into->size -= room ? READ_SIZE - (size_t)(size > 0 ? size : 0) : 0;
}

/* Waits a moment, and moves whatever can be moved. */
static void pump(launch *l)
{
    parcel *sent = &l->order, *said = &l->complaints;
    struct pollfd ends[3] = {{sent->taken < sent->size ? l->pipes[0] : -1, POLLOUT, 0},
                             {l->pipes[1], POLLIN, 0},
                             {l->pipes[2], POLLIN, 0}};
    const double start_s = clock_steady_s();
    poll(ends, 3, WAIT_MS);
    if (ends[0].revents) {
        const ssize_t size =
            write(l->pipes[0], sent->bytes + sent->taken, sent->size - sent->taken);
        sent->taken += size > 0 ? (size_t)size : 0;
        if (size < 0 && errno != EAGAIN && errno != EINTR)
            close_pipe(&l->pipes[0]);
    }
    if (ends[1].revents)
        read_pipe(&l->pipes[1], &l->stream);
    if (ends[2].revents) {
        said->size = said->size > WORDS_KEPT ? 0 : said->size;
        read_pipe(&l->pipes[2], said);
    }
    l->silent_s += clock_steady_s() - start_s;
}

static tsu_status receive(relay *self, parcel **out, tsu_error *err)
{
    launch *l = (launch *)self;
    *out = NULL;
    tsu_status status = frame_find(&l->stream, &l->report, err);
    if (status == TSU_OK) {
        *out = &l->report;
        l->silent_s = 0;
    }
    if (status != TSU_NOT_FOUND)
        return status;
    if (l->stream.failed)
        return tsu_no_memory(err);
    if (l->pipes[1] < 0 && l->pipes[2] < 0)
        return explain_end(l, err);
    if (l->silent_s > l->launcher->silence_s)
        return tsu_fail(err, TSU_IO,
                        "the launcher of %s has reported nothing for %g s; look for a machine that "
                        "is lost or busy, or raise silence_s",
                        l->launcher->region, l->launcher->silence_s);
    pump(l);
    return TSU_OK;
}

/* Returns an errno. The command gets nothing of the daemon's but its environment. */
static int spawn(launch *l, char **words, const int theirs[3])
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    int code = posix_spawnattr_setflags(
        &attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    for (int k = 0; !code && k < 3; k++)
        code = posix_spawn_file_actions_adddup2(&actions, theirs[k], k);
    if (!code)
        code = posix_spawn_file_actions_addclosefrom_np(&actions, 3);
    if (!code)
        code = posix_spawnp(&l->pid, words[0], &actions, &attributes, words, environ);
    l->pid = code ? 0 : l->pid;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

static tsu_status open_command(launch *l, tsu_error *err)
{
    launcher copy = *l->launcher;
    char *words[LAUNCHER_WORDS + 1];
    tsu_status status = launcher_split(copy.command, words, err);
    if (status != TSU_OK)
        return status;
    int theirs[3] = {-1, -1, -1}, code = 0;
    for (int k = 0, ends[2]; k < 3 && !(code = pipe2(ends, O_CLOEXEC) ? errno : 0); k++) {
        theirs[k] = ends[k != 0];
        l->pipes[k] = ends[k == 0];
        fcntl(l->pipes[k], F_SETFL, O_NONBLOCK);
    }
    code = code ? code : spawn(l, words, theirs);
    for (int k = 0; k < 3; k++)
        close_pipe(&theirs[k]);
    return code ? tsu_fail(err, TSU_IO, "cannot start %s, the launcher of %s: %s", words[0],
                           copy.region, strerror(code))
                : TSU_OK;
}

tsu_status launcher_start(const forecast_setup *setup, const region *r, relay **out, tsu_error *err)
{
    *out = NULL;
    launch *l = malloc(sizeof *l);
    if (!l)
        return tsu_no_memory(err);
    *l = (launch){{receive, destroy}, setup->launcher, .pipes = {-1, -1, -1}};
    frame_begin(&l->order);
    order_pack(setup, r, &l->order);
    frame_seal(&l->order);
    tsu_status status = l->order.failed ? tsu_no_memory(err) : open_command(l, err);
    if (status == TSU_OK)
        *out = &l->relay;
    else
        destroy(&l->relay);
    return status;
}

#include "api/http/crowd.h"

#include <stdlib.h>
#include <sys/socket.h>

struct crowd_member {
    crowd_member *before, *after;
    int socket;
    bool in_line, evicted;
};

static void leave_line(crowd *c, crowd_member *member)
{
    if (!member->in_line)
        return;
    *(member->before ? &member->before->after : &c->first) = member->after;
    *(member->after ? &member->after->before : &c->last) = member->before;
    member->in_line = false;
}

static void join_line(crowd *c, crowd_member *member)
{
    member->before = c->last;
    member->after = NULL;
    *(c->last ? &c->last->after : &c->first) = member;
    c->last = member;
    member->in_line = true;
}

/* Its own thread then finds the connection closed, and ends it. */
static void evict(crowd *c, crowd_member *member)
{
    leave_line(c, member);
    shutdown(member->socket, SHUT_RDWR);
    member->evicted = true;
    c->count--;
    c->evictions++;
}

crowd_member *crowd_join(crowd *c, int socket)
{
    crowd_member *member = calloc(1, sizeof *member);
    if (!member)
        return NULL;
    member->socket = socket;
    pthread_mutex_lock(&c->lock);
    if (++c->count > c->limit && c->first)
        evict(c, c->first);
    join_line(c, member);
    pthread_mutex_unlock(&c->lock);
    return member;
}

void crowd_serve(crowd *c, crowd_member *member, bool serving)
{
    if (!member)
        return;
    pthread_mutex_lock(&c->lock);
    leave_line(c, member);
    if (!serving && !member->evicted)
        join_line(c, member);
    pthread_mutex_unlock(&c->lock);
}

void crowd_leave(crowd *c, crowd_member *member)
{
    if (!member)
        return;
    pthread_mutex_lock(&c->lock);
    leave_line(c, member);
    c->count -= !member->evicted;
    pthread_mutex_unlock(&c->lock);
    free(member);
}

int crowd_count(crowd *c, uint64_t *evictions)
{
    pthread_mutex_lock(&c->lock);
    int count = c->count;
    *evictions = c->evictions;
    pthread_mutex_unlock(&c->lock);
    return count;
}

#include "scenarios/text/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ZLIB_CONST
#include <zlib.h>

static tsu_status cannot_read(const char *path, int cause, tsu_error *err)
{
    char reason[128];
    if (cause == ENOENT)
        return tsu_fail(err, TSU_NOT_FOUND, "%s: no such file; check the path", path);
    if (cause == EISDIR)
        return tsu_fail(err, TSU_IO, "%s is a folder; name a file in it", path);
    return tsu_fail(err, TSU_IO, "cannot read %s: %s", path,
                    strerror_r(cause, reason, sizeof reason));
}

/* Leaves room for a zero byte after `capacity` bytes. */
static bool reserve(file_bytes *bytes, size_t capacity)
{
    char *data = realloc(bytes->data, capacity + 1);
    if (data)
        bytes->data = data;
    return data != NULL;
}

static tsu_status finish(file_bytes *bytes, tsu_status status)
{
    if (status == TSU_OK) {
        bytes->data[bytes->size] = '\0';
    } else {
        free(bytes->data);
        *bytes = (file_bytes){0};
    }
    return status;
}

static tsu_status read_stream(FILE *stream, const char *path, file_bytes *out, tsu_error *err)
{
    static const size_t MAX_PIPED = (size_t)1 << 31;
    struct stat about;
    bool regular = fstat(fileno(stream), &about) == 0 && S_ISREG(about.st_mode);
    for (size_t capacity = regular ? (size_t)about.st_size + 1 : 1 << 16;; capacity *= 2) {
        if (!regular && capacity > MAX_PIPED)
            return tsu_fail(err, TSU_TOO_LARGE, "%s does not end; name a regular file", path);
        if (!reserve(out, capacity))
            return tsu_no_memory(err);
        out->size += fread(out->data + out->size, 1, capacity - out->size, stream);
        if (ferror(stream))
            return cannot_read(path, errno, err);
        if (out->size < capacity)
            return TSU_OK;
    }
}

tsu_status file_read(const char *path, file_bytes *out, tsu_error *err)
{
    *out = (file_bytes){0};
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return cannot_read(path, errno, err);
    tsu_status status = read_stream(stream, path, out, err);
    fclose(stream);
    return finish(out, status);
}

tsu_status file_peek(const char *path, char *head, size_t size, tsu_error *err)
{
    memset(head, 0, size);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return cannot_read(path, errno, err);
    bool failed = fread(head, 1, size, stream) < size && ferror(stream);
    tsu_status status = failed ? cannot_read(path, errno, err) : TSU_OK;
    fclose(stream);
    return status;
}

bool file_is_gzip(const void *data, size_t size)
{
    return size >= 2 && memcmp(data, "\x1f\x8b", 2) == 0;
}

static tsu_status too_large(size_t max_size, tsu_error *err)
{
    return tsu_fail(err, TSU_TOO_LARGE, "the content is over the limit of %zu bytes", max_size);
}

static uInt zlib_size(size_t size)
{
    return size > UINT_MAX ? UINT_MAX : (uInt)size;
}

static tsu_status gunzip(z_stream *z, const Bytef *end, size_t max_size, file_bytes *out,
                         tsu_error *err)
{
    for (size_t capacity = 0;;) {
        if (out->size == capacity) {
            capacity = capacity < max_size / 2 ? 2 * capacity + (1 << 16) : max_size + 1;
            if (!reserve(out, capacity))
                return tsu_no_memory(err);
        }
        z->avail_in = zlib_size((size_t)(end - z->next_in));
        z->next_out = (Bytef *)out->data + out->size;
        z->avail_out = zlib_size(capacity - out->size);
        int code = inflate(z, Z_NO_FLUSH);
        out->size = (size_t)((char *)z->next_out - out->data);
        if (out->size > max_size)
            return too_large(max_size, err);
        if (code == Z_STREAM_END && !file_is_gzip(z->next_in, (size_t)(end - z->next_in)))
            return TSU_OK;
        if (code == Z_STREAM_END) /* joined files unpack as one */
            code = inflateReset(z);
        if (code != Z_OK)
            return tsu_fail(err, TSU_UNREADABLE,
                            "the gzip data is damaged or cut short; get a fresh copy");
    }
}

tsu_status file_unpack(const void *data, size_t size, size_t max_size, file_bytes *out,
                       tsu_error *err)
{
    *out = (file_bytes){0};
    if (file_is_gzip(data, size)) {
        z_stream z = {.next_in = data};
        if (inflateInit2(&z, 16 + MAX_WBITS) != Z_OK)
            return tsu_no_memory(err);
        tsu_status status = gunzip(&z, (const Bytef *)data + size, max_size, out, err);
        inflateEnd(&z);
        return finish(out, status);
    }
    if (size > max_size)
        return too_large(max_size, err);
    if (!reserve(out, size))
        return tsu_no_memory(err);
    if (size > 0)
        memcpy(out->data, data, size);
    out->size = size;
    return finish(out, TSU_OK);
}

/* Returns 0, or errno. Devices and pipes cannot be synced, which is no fault. */
static int write_file(const char *path, const char *data, size_t size)
{
    FILE *stream = fopen(path, "wbe");
    if (!stream)
        return errno;
    bool written = fwrite(data, 1, size, stream) == size && fflush(stream) == 0 &&
                   (fsync(fileno(stream)) == 0 || errno == EINVAL);
    int cause = written ? 0 : errno;
    return fclose(stream) != 0 && written ? errno : cause;
}

static int write_and_rename(const char *path, const char *data, size_t size)
{
    char *draft;
    if (asprintf(&draft, "%s.%ld.part", path, (long)gettid()) < 0)
        return ENOMEM;
    int cause = write_file(draft, data, size);
    if (cause == 0 && rename(draft, path) != 0)
        cause = errno;
    if (cause != 0)
        unlink(draft);
    free(draft);
    return cause;
}

tsu_status file_replace(const char *path, const void *data, size_t size, tsu_error *err)
{
    /* Renaming over a device or a link would destroy it. */
    struct stat about;
    bool special = stat(path, &about) == 0 && !S_ISREG(about.st_mode);
    char *target = realpath(path, NULL);
    int cause = special ? write_file(path, data, size)
                        : write_and_rename(target ? target : path, data, size);
    free(target);
    char reason[128];
    if (cause != 0)
        return tsu_fail(err, TSU_IO, "cannot write %s: %s", path,
                        cause == ENOENT ? "its folder does not exist; create it first"
                                        : strerror_r(cause, reason, sizeof reason));
    return TSU_OK;
}

char *file_beside(const char *naming, const char *path)
{
    const char *slash = naming && path[0] != '/' ? strrchr(naming, '/') : NULL;
    if (!slash)
        return strdup(path);
    char *joined;
    return asprintf(&joined, "%.*s/%s", (int)(slash - naming), naming, path) < 0 ? NULL : joined;
}

#include "daemon/launch/wire.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "scenarios/text/fields.h"

/* The last character goes up with any change to what frames hold. */
static const char MARK[8] = {1, 't', 's', 'u', 'n', 'a', 2, '1'};

typedef struct {
    char mark[sizeof MARK];
    uint64_t size, checksum;
} frame_head;

static uint64_t checksum_of(const char *bytes, size_t size)
{
    return crc32_z(0, (const Bytef *)bytes, size);
}

void frame_begin(parcel *frame)
{
    parcel_empty(frame);
    parcel_extend(frame, sizeof(frame_head));
}

void frame_seal(parcel *frame)
{
    if (frame->failed)
        return;
    frame_head head = {.size = frame->size - sizeof head};
    memcpy(head.mark, MARK, sizeof MARK);
    head.checksum = checksum_of(frame->bytes + sizeof head, head.size);
    memcpy(frame->bytes, &head, sizeof head);
}

static void drop(parcel *stream, size_t size)
{
    if (size)
        memmove(stream->bytes, stream->bytes + size, stream->size - size);
    stream->size -= size;
}

tsu_status frame_find(parcel *stream, parcel *content, tsu_error *err)
{
    frame_head head;
    if (stream->size < sizeof head)
        return TSU_NOT_FOUND;
    const char *start = memmem(stream->bytes, stream->size, MARK, sizeof MARK);
    drop(stream, start ? (size_t)(start - stream->bytes) : stream->size - sizeof MARK);
    if (stream->size < sizeof head)
        return TSU_NOT_FOUND;
    memcpy(&head, stream->bytes, sizeof head);
    if (stream->size - sizeof head < head.size)
        return TSU_NOT_FOUND;
    if (head.checksum != checksum_of(stream->bytes + sizeof head, head.size))
        return tsu_fail(err, TSU_UNREADABLE,
                        "a message was garbled; the launcher must pass standard input and output "
                        "on as they are, without labels");
    parcel_empty(content);
    parcel_add(content, stream->bytes + sizeof head, head.size);
    drop(stream, sizeof head + head.size);
    return content->failed ? tsu_no_memory(err) : TSU_OK;
}

typedef struct {
    char version[32], mesh[sizeof(((order *)0)->mesh)];
    uint64_t fault_count, rows;
    double magnitude;
} order_head;

/* The head, the faults, and then the event as JSON. */
void order_pack(const forecast_setup *setup, const region *r, parcel *out)
{
    const rupture faults = setup->rupture ? *setup->rupture : (rupture){0};
    order_head head = {TSUNAMID_VERSION, "", faults.fault_count, faults.rows, faults.magnitude};
    memcpy(head.mesh, r->checksum, sizeof head.mesh);
    parcel_add(out, &head, sizeof head);
    parcel_add(out, faults.faults, faults.fault_count * sizeof *faults.faults);
    json_t *json = event_to_json(setup->event);
    char *text = json_dumps(json, JSON_COMPACT);
    parcel_add(out, text, text ? strlen(text) : 0);
    out->failed |= !text;
    free(text);
    json_decref(json);
}

tsu_status order_unpack(parcel *from, order *out, tsu_error *err)
{
    *out = (order){.event = event_empty()};
    order_head head;
    if (!parcel_take(from, &head, sizeof head) ||
        strncmp(head.version, TSUNAMID_VERSION, sizeof head.version) != 0 ||
        head.fault_count > (from->size - from->taken) / sizeof(fault))
        return tsu_fail(err, TSU_INVALID,
                        "the daemon is of another version than this tsunamictl, " TSUNAMID_VERSION);
    memcpy(out->mesh, head.mesh, sizeof out->mesh - 1);
    out->rupture =
        (rupture){.fault_count = head.fault_count, .rows = head.rows, .magnitude = head.magnitude};
    if (head.fault_count && !(out->rupture.faults = calloc(head.fault_count, sizeof(fault))))
        return tsu_no_memory(err);
    parcel_take(from, out->rupture.faults, head.fault_count * sizeof(fault));
    json_t *json = NULL;
    tsu_status status =
        fields_parse(from->bytes + from->taken, from->size - from->taken, &json, err);
    if (status == TSU_OK)
        status = event_from_stored_json(json, &out->event, err);
    json_decref(json);
    return status;
}

void order_clear(order *o)
{
    event_clear(&o->event);
    rupture_clear(&o->rupture);
}

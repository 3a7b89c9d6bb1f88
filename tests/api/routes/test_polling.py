"""What dashboards and other pollers rely on."""

import gzip
import json
from itertools import takewhile

import pytest
from prometheus_client.parser import text_string_to_metric_families
from service.harness import POND, SEA, blocking_quake, quake, until


def messages(reply):
    """The events of a stream, as they come."""
    fields = {}
    for line in reply.iter_lines(decode_unicode=True):
        if line:
            name, _, value = line.partition(": ")
            fields[name] = value
        else:
            if "data" in fields:
                yield int(fields["id"]), fields["event"], json.loads(fields["data"])
            fields = {}


def until_done(stream):
    return list(takewhile(lambda message: message[2].get("state") != "done", stream))


def test_an_unchanged_answer_is_304_and_a_changed_one_is_not(daemon):
    daemon.forecast(quake(id="tagged"))
    tag = daemon.get("/v1/events/tagged").headers["ETag"]

    daemon.forecast(quake(id="unrelated"))
    same = daemon.get("/v1/events/tagged", headers={"If-None-Match": f'"other", {tag}'})
    assert (same.status_code, same.content, same.headers["ETag"]) == (304, b"", tag)

    daemon.submit(quake(id="tagged", magnitude=8.3))
    changed = daemon.get("/v1/events/tagged", headers={"If-None-Match": tag})
    assert (changed.status_code, changed.json()["revision"]) == (200, 2)


def test_gzip_is_sent_only_to_those_who_take_it(daemon, flooded_run):
    def fetch(codings, method="GET"):
        path = f"/v1/runs/{flooded_run['id']}/points"
        reply = daemon.request(method, path, headers={"Accept-Encoding": codings}, stream=True)
        return reply.headers, reply.raw.read()

    (_, plain), (headers, packed) = fetch("identity"), fetch("br, gzip")
    assert headers["Content-Encoding"] == "gzip"
    assert "Accept-Encoding" in headers["Vary"]
    assert gzip.decompress(packed) == plain
    assert len(packed) < len(plain) / 2
    assert fetch("gzip;q=0")[1] == plain
    headers, body = fetch("identity", "HEAD")
    assert (int(headers["Content-Length"]), body) == (len(plain), b"")


def test_lists_are_paged_and_filtered(start_daemon):
    daemon = start_daemon()
    for n in range(9):  # three on each day, so that pages part events of one time
        time, mode = f"2020-01-0{1 + n // 3}T00:00:00.1Z", "exercise" if n % 2 else "actual"
        place = {"latitude": 60} if n == 4 else {}
        daemon.submit(quake(id=f"e{n}", time=time, mode=mode, magnitude=7 + n / 8, **place))

    def listed(query, between_pages=lambda: None):
        found, address = "", f"/v1/events?limit=2&{query}"
        while address:
            page = daemon.json(address)
            found += "".join(event["id"][1:] for event in page["events"])
            address = page["next"]
            between_pages()
        return found

    assert listed("") == "876543210"
    assert listed("mode=exercise") == "7531"
    assert listed("status=not_covered") == "4"
    assert listed("region=sea&min_magnitude=7.375") == "87653"
    assert listed("since=2020-01-02T09:00%2B09:00&until=2020-01-02T12:00Z") == "543"
    assert listed("updated_since=2020-06-01T00:00Z&mode=actual") == "86420"
    assert listed("updated_since=2200-01-01T00:00Z") == ""
    assert listed("", lambda: daemon.submit(quake(latitude=60))) == "876543210"


@pytest.mark.parametrize(
    "query", ["limit=0", "mode=drill", "since=yesterday", "cursor=7", "min_magnitude=nan"]
)
def test_a_bad_filter_is_named(daemon, query):
    reply = daemon.get(f"/v1/events?{query}")
    assert reply.status_code == 422
    assert reply.json()["detail"].startswith(query.partition("=")[0])


def test_lists_leave_out_bulky_fields(daemon):
    points = [{"id": f"p{n}", "latitude": 12, "longitude": 151 + n / 10} for n in range(30)]
    daemon.forecast(quake(id="bulky", time="2099-01-01T00:00:00Z", mode="test", points=points))
    listed = daemon.json("/v1/events", limit=1)["events"][0]
    assert (listed["id"], listed["omitted"], "points" in listed) == ("bulky", {"points": 30}, False)
    assert len(daemon.json("/v1/events/bulky")["points"]) == 30


def test_the_stream_tells_each_change_and_resumes_after_a_restart(start_daemon):
    daemon = start_daemon()
    with daemon.get("/v1/stream", stream=True) as reply:
        assert reply.headers["Content-Type"] == "text/event-stream"
        stream = messages(reply)
        start, kind, _ = next(stream)
        assert kind == "hello"
        run = daemon.submit(quake(id="e"))["runs"][0]
        live = until_done(stream)
        daemon.restart()  # with the stream still open

    assert [number for number, _, _ in live] == list(range(start + 1, start + 1 + len(live)))
    assert (live[0][1], live[0][2]["id"], live[0][2]["status"]) == ("event", "e", "forecast")
    assert [(data["id"], data["state"]) for _, _, data in live[1:3]] == [
        (run["id"], "queued"),
        (run["id"], "running"),
    ]
    with daemon.get("/v1/stream", headers={"Last-Event-ID": str(live[0][0])}, stream=True) as reply:
        assert until_done(messages(reply)) == live[1:]
    with daemon.get("/v1/stream", headers={"Last-Event-ID": "9999"}, stream=True) as reply:
        assert next(messages(reply))[1] == "reset"


def test_the_best_result_needs_no_run_id(start_daemon):
    daemon = start_daemon(SEA, POND)
    first = daemon.forecast(quake(id="e"))
    assert daemon.json("/v1/events/e/best")["id"] == first["id"]
    old_fields = daemon.get("/v1/events/e/best/fields.nc").content

    blocker = daemon.submit(blocking_quake(9.5))
    second = daemon.submit(quake(id="e", magnitude=8.4))["runs"][0]
    meanwhile = daemon.json("/v1/events/e/best/points")
    assert (meanwhile["run"], meanwhile["state"]) == (first["id"], "superseded")

    daemon.delete(f"/v1/events/{blocker['id']}")
    daemon.wait(second)
    place = {"latitude": 13, "longitude": 154}
    assert daemon.json("/v1/events/e/best/at", region="sea", **place) == daemon.json(
        f"/v1/runs/{second['id']}/at", **place
    )
    assert daemon.get("/v1/events/e/best/fields.nc").content != old_fields
    assert daemon.get("/v1/events/e/best?region=pond").status_code == 404
    assert daemon.delete("/v1/events/e/best").status_code == 405

    daemon.delete("/v1/events/e")
    gone = daemon.get("/v1/events/e/best/points")
    assert gone.status_code == 404
    assert "withdrawn" in gone.json()["detail"]


def test_metrics_give_the_queue_run_times_and_errors(start_daemon):
    daemon = start_daemon(SEA, POND)
    run = daemon.forecast(quake())
    daemon.wait_for(daemon.submit(blocking_quake(9.5))["runs"][0], lambda now: now["progress"] > 0)
    daemon.submit(quake())
    daemon.submit(quake())
    daemon.post("/v1/events", data="{")

    families = list(text_string_to_metric_families(daemon.get("/metrics").text))
    assert all(family.documentation and family.type != "unknown" for family in families)
    metrics = until(lambda: (now := daemon.metrics())["tsunamid_runs_done_total"] and now)
    assert (metrics["tsunamid_queue_depth"], metrics["tsunamid_runs_running"]) == (2, 1)
    assert metrics["tsunamid_run_wall_seconds_sum"] == pytest.approx(run["wall_s"], abs=1e-5)
    assert metrics['tsunamid_http_responses_total{code="400"}'] == 1

"""Tokens, TLS, pages from elsewhere, and the limits."""

import gzip
import json
import subprocess
from contextlib import ExitStack

import pytest
from service.harness import ENVIRONMENT, POND, SEA, blocking_quake, ctl, quake, run_program, until


def make_token(name, role):
    """The secret, and the section of the configuration that admits it."""
    made = ctl("token", name, "--role", role)
    return made.stderr.split()[-1], made.stdout


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def test_roles_decide_who_reads_and_who_writes(start_daemon):
    (reader, reading), (writer, writing) = make_token("wall", "read"), make_token("desk", "submit")
    daemon = start_daemon(config=reading + writing)

    def statuses(headers):
        return [
            daemon.get("/healthz", headers=headers).status_code,
            daemon.post("/v1/events", json=quake(id="e"), headers=headers).status_code,
            daemon.get("/v1/events", headers=headers).status_code,
            daemon.get("/metrics", headers=headers).status_code,
            daemon.delete("/v1/events/e", headers=headers).status_code,
        ]

    assert statuses(bearer(writer)) == [200, 202, 200, 200, 200]
    assert statuses(bearer(reader)) == [200, 403, 200, 200, 403]
    stored_hash = writing.split()[-1]
    for headers in ({}, bearer(writer[:-1]), bearer(""), bearer(stored_hash)):
        assert statuses(headers) == [200, 401, 401, 401, 401]
    assert daemon.get("/v1/events").headers["WWW-Authenticate"].startswith("Bearer")

    assert daemon.json("/v1/events/e", access_token=reader)["author"] == "desk"
    assert daemon.post(f"/v1/events?access_token={writer}", json=quake()).status_code == 401
    daemon.logged("POST /v1/events by desk at 127.0.0.1: 202 /v1/events/e")
    daemon.logged("DELETE /v1/events/e by wall at 127.0.0.1: 403")
    assert writer not in daemon.log + daemon.config.read_text()

    event = json.dumps(quake())
    assert "TSUNAMID_TOKEN" in daemon.ctl("submit", "-", input=event).stderr
    allowed = daemon.ctl("submit", "-", input=event, env=ENVIRONMENT | {"TSUNAMID_TOKEN": writer})
    assert allowed.returncode == 0


def test_a_reload_that_revokes_a_token_ends_its_stream(start_daemon):
    (old, old_section), (new, new_section) = make_token("old", "read"), make_token("new", "read")
    daemon = start_daemon(config=old_section)
    with daemon.get("/v1/stream", headers=bearer(old), stream=True) as stream:
        assert daemon.reload(new_section)
        assert "event: hello" in stream.text  # which returns only once the stream has ended
    assert daemon.get("/v1/regions", headers=bearer(old)).status_code == 401
    assert daemon.get("/v1/regions", headers=bearer(new)).ok


@pytest.mark.parametrize("address", ["0.0.0.0:0", "[::]:0"])
def test_listening_beyond_loopback_needs_tokens(tmp_path, address):
    """--check makes the same decision as a start, and opens no socket."""
    refused = run_program("tsunamid", "--check", "--listen", address)
    assert refused.returncode == 1
    assert "tsunamictl token" in refused.stderr

    config = tmp_path / "tsunamid.conf"
    config.write_text(make_token("desk", "submit")[1])
    assert run_program("tsunamid", "--check", "--listen", address, "-c", config).returncode == 0


def test_tls(start_daemon, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
    names = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *names, *files], check=True, capture_output=True)
    daemon = start_daemon(config=f"[tls]\ncertificate = {certificate}\nkey = {key}\n")

    assert daemon.url.startswith("https://")
    assert daemon.get("/healthz", verify=certificate).ok
    event = json.dumps(quake())
    assert "--ca-file" in daemon.ctl("submit", "-", input=event).stderr
    assert (
        daemon.ctl("submit", "-", "--wait", "--ca-file", certificate, input=event).returncode == 0
    )

    key.write_text("not a key")
    refused = run_program("tsunamid", "--check", *daemon.arguments)
    assert (refused.returncode, "[tls]" in refused.stderr) == (1, True)


def test_a_page_from_elsewhere_cannot_post(daemon):
    def post(**headers):
        form = {"Content-Type": "application/x-www-form-urlencoded"}  # as plain curl sends
        event = json.dumps(quake(latitude=60))
        return daemon.post("/v1/events", data=event, headers=form | headers).status_code

    assert post() == post(Origin=daemon.url) == post(Host="localhost:1") == 202
    for origin in ("https://elsewhere.example", "null", "http://127.0.0.1:1"):
        assert post(Origin=origin) == 403
    for rebound in ("elsewhere.example", "127.0.0.1.elsewhere.example", "localhost.example:80"):
        assert post(Host=rebound, Origin=f"http://{rebound}") == 403
        assert daemon.get("/v1/events", headers={"Host": rebound}).status_code == 403
    read = daemon.get("/v1/events", headers={"Origin": "https://elsewhere.example"})
    assert "Access-Control-Allow-Origin" not in read.headers


def test_cors_admits_the_pages_that_are_listed(start_daemon):
    desk, public = "https://desk.example", "https://public.example"
    daemon = start_daemon(config=f"[access]\norigin = {desk}/, *\nhost = proxy.example\n")

    def preflight(origin, method):
        headers = {"Origin": origin, "Access-Control-Request-Method": method}
        return daemon.request("OPTIONS", "/v1/events", headers=headers)

    allowed = preflight(desk, "POST")
    assert (allowed.status_code, allowed.headers["Access-Control-Allow-Origin"]) == (204, desk)
    assert "POST" in allowed.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in allowed.headers["Access-Control-Allow-Headers"]
    assert daemon.post("/v1/events", json=quake(), headers={"Origin": desk}).status_code == 202

    assert [preflight(public, method).status_code for method in ("GET", "POST")] == [204, 403]
    read = daemon.get("/v1/events", headers={"Origin": public, "Host": "proxy.example"})
    assert read.headers["Access-Control-Allow-Origin"] == public
    assert "ETag" in read.headers["Access-Control-Expose-Headers"]
    assert daemon.post("/v1/events", json=quake(), headers={"Origin": public}).status_code == 403


def test_text_from_outside_cannot_forge_a_line_of_the_log(daemon):
    daemon.post("/v1/events", json=quake(**{"x\nerror: forged\x1b[2J": 1}))
    assert "\x1b" not in daemon.logged(".*forged.*")[0]
    assert not any(line.startswith("error") for line in daemon.log.splitlines())


def test_a_body_past_the_limit_is_refused_however_it_comes(start_daemon):
    daemon = start_daemon(config="[limits]\nbody_mb = 1\n")
    large = b" " * (3 << 20) + b"{}"
    for body in (large, iter([large[:999], large[999:]]), gzip.compress(large)):
        reply = daemon.post("/v1/events", data=body)
        assert reply.status_code == 413, reply.text

    with daemon.connect() as client:
        client.sendall(b"POST /v1/events HTTP/1.1\r\nHost: localhost\r\n")
        client.sendall(b"Content-Length: 99999999999\r\n\r\n")
        assert client.recv(12) == b"HTTP/1.1 413"
    daemon.submit(quake(notes=[]) | {"latitude": 60})


@pytest.mark.parametrize(
    ("event", "status", "named"),
    [
        ({"faults": [{}] * 200000}, 413, "fewer faults"),
        (quake(points=[{"latitude": 0, "longitude": 0}] * 20001), 422, "20000"),
        (quake(duration_s=1e9), 422, "duration_s"),
        (quake(points="/etc/hostname"), 422, "points"),
        (quake(mechanism=None, uplift="/etc/hostname"), 422, "uplift"),
    ],
    ids=["faults", "points", "duration", "a file of points", "a file of uplift"],
)
def test_an_event_past_a_limit_or_naming_a_file_is_refused(daemon, event, status, named):
    reply = daemon.post("/v1/events", json=event)
    assert (reply.status_code, named in reply.json()["detail"]) == (status, True), reply.text


def test_exercises_cannot_fill_the_queue_against_actual_events(start_daemon):
    daemon = start_daemon(SEA, POND, config="[limits]\nqueue = 4\n")
    daemon.wait_for(daemon.submit(blocking_quake(9.5))["runs"][0], lambda now: now["progress"] > 0)

    def post(count, **changes):
        return [daemon.post("/v1/events", json=quake(**changes)).status_code for _ in range(count)]

    assert post(3, mode="exercise") == [202, 202, 429]
    assert post(3) == [202, 202, 429]
    assert len(daemon.json("/v1/events")["events"]) == 5


def test_each_caller_has_a_rate(start_daemon):
    (noisy, first), (quiet, second) = make_token("noisy", "submit"), make_token("quiet", "submit")
    daemon = start_daemon(config=f"[limits]\nwrites_per_minute = 2\n{first}{second}")

    def post(secret):
        return daemon.post("/v1/events", json=quake(latitude=60), headers=bearer(secret))

    assert [post(noisy).status_code for _ in range(3)] == [202, 202, 429]
    assert "Retry-After" in post(noisy).headers
    assert post(quiet).status_code == 202
    assert daemon.get("/v1/events", headers=bearer(noisy)).ok


def test_slow_and_idle_clients_cannot_block_a_submission(start_daemon):
    daemon = start_daemon(config="[limits]\nconnections = 20\nstreams = 2\nidle_s = 3600\n")
    beginnings = [
        b"",
        b"GET /v1/events HTTP/1.1\r\nHost: loc",
        b"POST /v1/events HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\n{",
    ]
    with ExitStack() as open_ones:
        streams = [open_ones.enter_context(daemon.get("/v1/stream", stream=True)) for _ in range(3)]
        assert [stream.status_code for stream in streams] == [200, 200, 429]
        for n in range(150):
            open_ones.enter_context(daemon.connect()).sendall(beginnings[n % 3])

        assert daemon.ctl("submit", "-", "--wait", input=json.dumps(quake())).returncode == 0
        daemon.session.close()
        metrics = daemon.metrics()
        assert metrics["tsunamid_http_connections"] <= 20
        assert metrics["tsunamid_http_streams"] == 2
    until(lambda: daemon.metrics()["tsunamid_http_streams"] == 0, "the streams to be let go")


def test_a_silent_connection_is_closed(start_daemon):
    with start_daemon(config="[limits]\nidle_s = 1\n").connect() as client:
        assert client.recv(1) == b""

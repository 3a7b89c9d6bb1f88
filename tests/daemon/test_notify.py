"""Webhooks and e-mail, to receivers on loopback."""

import email
import hmac
import json
import signal
import socket
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from xml.etree import ElementTree

import pytest
from aiosmtpd.controller import Controller
from service.harness import ctl, quake, run_program, until


@pytest.fixture
def hook():
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            signed = (
                self.headers["Tsunamid-Signature"]
                == "sha256=" + hmac.new(b"hush", body, "sha256").hexdigest()
            )
            status = 503 if self.path in server.down else 200
            server.tries.append(
                json.loads(body) | {"to": self.path[1:], "status": status, "signed": signed}
            )
            self.send_response(status)
            self.end_headers()

        def log_message(self, *_):
            pass

    def heard(name, count):
        def taken():
            found = [
                t for t in server.tries if (t["to"], t["status"]) == (name, 200) and t["event"]
            ]
            return found if len(found) >= count else None

        return until(taken)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.tries, server.down, server.heard = [], set(), heard
        url = f"http://127.0.0.1:{server.server_port}"
        server.section = lambda name, more="": (
            f"[notify {name}]\nurl = {url}/{name}\nsecret = hush\n{more}\n"
        )
        Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


def threat(**changes):
    return quake(id="q", magnitude=8.2, members=0) | changes


def test_a_receiver_follows_an_event_to_its_end_by_its_own_filters(start_daemon, hook):
    config = (
        hook.section("duty")
        + hook.section("chief", "min_level = over_3_m")
        + hook.section("drills", "modes = exercise")
    )
    daemon = start_daemon(config=config)
    level = daemon.forecast(threat())["level"]
    [first] = hook.heard("duty", 1)
    assert (first["type"], first["event"], first["mode"], first["level"]) == (
        "threat",
        "q",
        "actual",
        level,
    )
    assert first["signed"]
    daemon.forecast(threat(magnitude=6.8))
    assert hook.heard("duty", 2)[1]["type"] == "ended"
    daemon.forecast(threat())
    assert hook.heard("duty", 3)[2]["type"] == "threat"

    feed = ElementTree.fromstring(daemon.get("/v1/alerts.atom").content)
    [link] = feed.findall("{*}entry/{*}link")
    assert "<alert" in daemon.get(link.get("href")).text

    assert daemon.ctl("withdraw", "q", "--reason", "A <false> alarm & no more").returncode == 0
    last = hook.heard("duty", 4)[3]
    assert last["type"] == "withdrawn"
    assert "A <false> alarm & no more" in last["detail"]
    assert not ElementTree.fromstring(daemon.get("/v1/alerts.atom").content).findall("{*}entry")
    assert {t["to"] for t in hook.tries} == {"duty"}
    actions = [entry["action"] for entry in daemon.json("/v1/events/q/log")["entries"]]
    assert actions[0] == "reported"
    assert {"ran", "revised", "alerted", "notified", "withdrew"} <= set(actions)


def test_messages_outlast_a_dead_receiver_and_a_kill_in_their_order(start_daemon, hook):
    hook.down.add("/dead")
    daemon = start_daemon(config=hook.section("dead") + hook.section("live"))
    daemon.forecast(threat())
    hook.heard("live", 1)
    daemon.delete("/v1/events/q")
    hook.heard("live", 2)
    until(lambda: not daemon.checks()["notify dead"]["ok"])
    until(lambda: [t for t in hook.tries if (t["to"], t.get("check")) == ("live", "notify dead")])
    daemon.stop(signal.SIGKILL)
    hook.down.clear()
    daemon.start()
    taken = hook.heard("dead", 2)
    assert [message["type"] for message in taken] == ["threat", "withdrawn"]
    assert {t["id"] for t in hook.tries if t["status"] == 503} == {taken[0]["id"]}


def test_an_e_mail_carries_the_bulletin(start_daemon):
    letters = []

    class Box:
        async def handle_DATA(self, _server, _session, envelope):
            letters.append((envelope.rcpt_tos, email.message_from_bytes(envelope.content)))
            return "250 OK"

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = Controller(
        Box(), hostname="127.0.0.1", port=port, server_hostname="localhost", ready_timeout=60
    )
    server.start()
    try:
        addresses = "from = t@example.org\nto = a@example.org, b@example.org\n"
        daemon = start_daemon(
            config=f"[notify mail]\nurl = smtp://127.0.0.1:{port}\nmodes = exercise\n{addresses}"
        )
        daemon.forecast(threat(mode="exercise", place="Off Valparaíso"))
        to, letter = until(lambda: letters)[0]
        assert sorted(to) == ["a@example.org", "b@example.org"]
        assert letter["Subject"].startswith("EXERCISE Tsunami threat")
        assert "Valparaíso" in letter.get_payload(decode=True).decode()
        assert ctl("notify", "test", "mail", "--config", daemon.config).returncode == 0
        assert "health test" in letters[-1][1]["Subject"]
    finally:
        server.stop()
    assert ctl("notify", "test", "--config", daemon.config).returncode == 1


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("url = ftp://x", "url"),
        ("url = smtp://x", "from"),
        ("url = http://x\nmin_level = big", "min_level"),
        ("url = http://x\nmodes = real", "modes"),
    ],
)
def test_a_bad_section_is_refused(tmp_path, keys, cause):
    (tmp_path / "c").write_text(f"[notify duty]\n{keys}\n")
    assert cause in run_program("tsunamid", "--check", "--config", tmp_path / "c").stderr

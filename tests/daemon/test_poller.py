"""The poller, against a mock feed on loopback."""

import copy
import gzip
import json
import re
import signal
from datetime import UTC, datetime, timedelta
from itertools import groupby, pairwise
from urllib.parse import parse_qs

import pytest
from service.agency import Answer, MockFeed, collection, fdsn_text, feature, slip_table, tensor
from service.harness import SEA, run_program, until

POND = SEA | {"size_m": 60000}
QUERY = "/fdsnws/event/1/query"


@pytest.fixture
def feed():
    with MockFeed() as mock:
        yield mock


@pytest.fixture
def poll(feed, start_daemon):
    def start(path="/list", more=""):
        config = f"[feed mock]\nurl = {feed.url}{path}\ninterval_s = 0.03\n{more}"
        return start_daemon(POND, config=config, environment={"no_proxy": "*"})

    return start


def event_when(daemon, name, condition=bool):
    def look():
        reply = daemon.get(f"/v1/events/{name}")
        return reply.ok and condition(reply.json()) and reply.json()

    return until(look, name)


def health_when(daemon, healthy):
    def look():
        (health,) = daemon.json("/v1/feeds")["feeds"]
        answered = health["age_s"] is not None
        return health if health["healthy"] == healthy and (answered or not healthy) else None

    return until(look, "the feed's health")


def after_more_requests(feed, path, count=2):
    """Requests go one at a time, so after two more the answer to the first has been taken in."""
    target = len(feed.asked_for(path)) + count
    until(lambda: len(feed.asked_for(path)) >= target, f"requests for {path}")


def metric(daemon, name):
    return float(
        re.search(rf'tsunamid_feed_{name}{{feed="mock"}} (\S+)', daemon.get("/metrics").text)[1]
    )


def publish(feed, minute, products=None, **changes):
    feed.pages["/detail"] = Answer(feature("us1", minute, products=products, **changes))
    feed.pages["/list"] = Answer(
        collection(feature("us1", minute, detail=f"{feed.url}/detail", **changes))
    )


def slip_product(url):
    return {"finite-fault": [{"contents": {"complete_inversion.fsp": {"url": url}}}]}


def test_nothing_is_polled_unless_configured(daemon):
    assert daemon.json("/v1/feeds") == {"feeds": []}


def test_an_event_is_followed_to_its_tensor_its_slip_and_its_deletion(feed, poll):
    publish(feed, 10)
    daemon = poll()
    assert event_when(daemon, "us1")["author"] == "feed mock"
    until(lambda: feed.asked_for("/list")[-1].status == 304)

    publish(feed, 25, tensor())
    assert event_when(daemon, "us1", lambda e: "mechanism" in e)["revision"] == 2

    feed.pages["/model"] = Answer(status=503)
    publish(feed, 600, tensor() | slip_product(f"{feed.url}/model"))
    feed.pages["/list"] = Answer(collection())  # it has left the list of the past hour
    until(lambda: feed.asked_for("/model"))
    feed.pages["/model"] = Answer(slip_table())
    assert event_when(daemon, "us1", lambda e: "faults" in e)["revision"] == 3

    feed.pages["/detail"] = Answer("The requested event has been deleted.", 409)
    event_when(daemon, "us1", lambda e: e["assessment"]["status"] == "withdrawn")
    assert [asked.status for asked in feed.asked_for("/model")].count(200) == 1


def test_a_restart_does_not_put_the_feeds_model_back_over_an_operators(feed, poll):
    feed.pages["/model"] = Answer(slip_table())
    publish(feed, 600, slip_product(f"{feed.url}/model"))
    daemon = poll()
    event_when(daemon, "us1", lambda e: "faults" in e)
    own = daemon.post("/v1/events/us1/source", data=slip_table(13.2)).json()
    daemon.restart()
    until(lambda: len(feed.asked_for("/model")) == 2)
    after_more_requests(feed, "/list")
    assert daemon.json("/v1/events/us1")["revision"] == own["revision"]


def test_links_and_redirects_are_followed_only_on_the_feeds_own_host(feed, poll):
    with MockFeed() as other:
        listed = [
            feature("us1", detail=f"{feed.url}/moved"),
            feature("us2", longitude=20, detail=f"{other.url}/detail"),
            feature("us3", longitude=40, detail=f"{feed.url}/away"),
            feature("us4", longitude=60, detail=f"{feed.url}/small", mag=4),
        ]
        feed.pages = {
            "/list": Answer(collection(*listed)),
            "/moved": Answer(status=302, headers={"Location": "/detail"}),
            "/detail": Answer(
                feature("us1", products=tensor() | slip_product(f"{other.url}/model"))
            ),
            "/away": Answer(status=302, headers={"Location": f"{other.url}/detail"}),
        }
        daemon = poll()
        event_when(daemon, "us1", lambda e: "mechanism" in e)
        daemon.logged("detail of us2 is on another host")
        daemon.logged("slip model of us1 is on another host")
        daemon.logged("cannot follow us3: redirected to another host")
        after_more_requests(feed, "/list")
        assert other.asked == []
        assert feed.asked_for("/small") == []


@pytest.mark.parametrize(
    ("answer", "setting", "cause"),
    [
        (Answer("Error 400: no such parameter", 400), "", "HTTP 400 Error 400: no such parameter"),
        (Answer("<html>Down for maintenance</html>"), "", "not recognised"),
        (Answer(collection({})), "", "rejected"),
        (Answer(hangs=True), "timeout_s = 1", "timed out"),
        (Answer(" " * 20000), "max_mb = 0.01", "max_mb"),
        (
            Answer(gzip.compress(b" " * 20000), headers={"Content-Encoding": "gzip"}),
            "max_mb = 0.01",
            "max_mb",
        ),
    ],
)
def test_a_failing_feed_shows_and_recovers(feed, poll, answer, setting, cause):
    feed.pages["/list"] = answer
    daemon = poll(more=setting)
    assert cause in health_when(daemon, False)["error"]
    reply = daemon.get("/readyz")
    assert reply.status_code == 503
    assert [c["name"] for c in reply.json()["checks"] if not c["ok"]] == ["feed mock"]
    assert metric(daemon, "up") == 0
    assert metric(daemon, "failures_total") > 0

    publish(feed, 10, mag=5)
    event_when(daemon, "us1")
    health_when(daemon, True)
    assert metric(daemon, "revisions_total") == 1


def test_failures_back_off_and_retry_after_is_obeyed(feed, poll):
    waits = iter([{}, {}, {}, {"Retry-After": "1"}])
    feed.pages["/list"] = lambda _: Answer(status=503, headers=next(waits, {}))
    poll()
    until(lambda: len(feed.asked) >= 5)
    gaps = [b.at_s - a.at_s for a, b in pairwise(feed.asked[:5])]
    assert all(gap >= least for gap, least in zip(gaps, [0.03, 0.06, 0.12, 1], strict=True))


def test_a_feed_that_answers_but_never_changes_is_silent(feed, poll):
    stamp = "Wed, 01 Jan 2025 00:00:00 GMT"
    feed.pages["/list"] = Answer(collection(), headers={"Last-Modified": stamp}, tagged=False)
    daemon = poll(more="silent_after_s = 0.3")
    after_more_requests(feed, "/list")
    assert "silent" in health_when(daemon, False)["error"]
    assert feed.asked[-1].headers["If-Modified-Since"] == stamp


def test_a_reload_adds_and_removes_feeds_and_leaves_the_others_alone(feed, poll):
    feed.pages = {"/list": Answer(collection()), "/stuck": Answer(hangs=True)}
    daemon = poll()
    health_when(daemon, True)
    kept = daemon.config.read_text()
    for more, count in [(f"[feed stuck]\nurl = {feed.url}/stuck", 2), ("", 1)]:
        daemon.config.write_text(kept + more)
        daemon.process.send_signal(signal.SIGHUP)
        until(lambda count=count: len(daemon.json("/v1/feeds")["feeds"]) == count)
        until(lambda: feed.asked_for("/stuck"))
    after_more_requests(feed, "/list")
    assert [asked.status for asked in feed.asked_for("/list")].count(200) == 1


def test_the_daemon_stops_while_a_feed_hangs(feed, poll):
    feed.pages["/list"] = Answer(hangs=True)
    daemon = poll(more="timeout_s = 600")
    until(lambda: feed.asked)
    daemon.stop()


@pytest.mark.parametrize("first_offset", [1, 0])
def test_an_fdsn_service_is_read_page_by_page(feed, poll, first_offset):
    events = [(f"zz{n}", -100 * n, 5) for n in range(9)]

    def page(query):
        asked = {name: value for name, (value,) in parse_qs(query).items()}
        start = datetime.fromisoformat(asked["starttime"] + "Z")
        assert timedelta(hours=6) <= datetime.now(UTC) - start < timedelta(hours=7.1)
        assert asked["minmagnitude"] == "5"
        skipped = int(asked.get("offset", first_offset)) - first_offset
        rows = events[skipped : skipped + int(asked["limit"])]
        return Answer(fdsn_text(*rows)) if rows else Answer(status=204)

    feed.pages[QUERY] = page
    daemon = poll(QUERY + "?minmagnitude=5", "page_size = 3\nwindow_h = 6")
    health_when(daemon, True)
    assert len(daemon.json("/v1/events")["events"]) == len(events)


@pytest.mark.parametrize(
    ("status", "query", "healthy"),
    [(204, "", True), (409, "", True), (404, "?nodata=404", True), (404, "", False)],
)
def test_an_fdsn_service_with_no_events_is_well(feed, poll, status, query, healthy):
    feed.pages[QUERY] = Answer(status=status)
    assert (health_when(poll(QUERY + query), healthy)["error"] is None) == healthy


@pytest.mark.parametrize(
    ("config", "cure"),
    [
        ("[feed a]\nurl = ftp://127.0.0.1/", "https://"),
        ("[feed a]\ninterval_s = 5", "has no url"),
        ("[feed]\ntype = usgs", "[feed usgs]"),
        ("[feed a]\nintervall = 5", "interval_s"),
        ("[thresholds]\nmin_magnitude = 6,5", "a number from 0 to 10"),
    ],
)
def test_a_wrong_setting_is_refused_with_its_cure(tmp_path, config, cure):
    (tmp_path / "conf").write_text(config)
    places = ["--config", tmp_path / "conf", "--state", tmp_path, "--listen", "127.0.0.1:0"]
    result = run_program("tsunamid", *places)
    assert result.returncode == 1
    assert cure in result.stderr


def detail_as_of(final, updated_ms):
    """The detail that the USGS served at a moment, from one that holds all versions."""
    detail = copy.deepcopy(final)
    properties = detail["properties"]
    products = {
        kind: [p for p in properties["products"][kind] if p["updateTime"] <= updated_ms]
        for kind in ("origin", "moment-tensor", "finite-fault")
    }
    origins = [
        p["properties"]
        for p in sorted(products["origin"], key=lambda p: (p["preferredWeight"], p["updateTime"]))
    ]
    names = list(dict.fromkeys(o["eventsource"] + o["eventsourcecode"] for o in reversed(origins)))
    best = origins[-1]
    detail["id"] = names[0]
    detail["geometry"]["coordinates"] = [float(best[k]) for k in ("longitude", "latitude", "depth")]
    properties |= {
        "products": products,
        "updated": updated_ms,
        "time": 1000 * datetime.fromisoformat(best["eventtime"]).timestamp(),
        "mag": float(best["magnitude"]),
        "magType": best["magnitude-type"],
        "net": best["eventsource"],
        "ids": f",{','.join(names)},",
    }
    return detail


def test_bougainville_2017_version_by_version_is_one_event(feed, poll, shared_data):
    file = shared_data / "feeds/usgs-geojson/detail_bougainville2017_all_versions.geojson"
    final = json.loads(file.read_text().replace("https://earthquake.usgs.gov", feed.url))
    products = final["properties"]["products"]
    # The data holds no model of this earthquake, so one stands in for all of its own.
    for product in products["finite-fault"]:
        for name, content in product["contents"].items():
            if "10007mn3" not in name and "HAYE" not in name:
                feed.pages[content["url"].removeprefix(feed.url)] = Answer(
                    slip_table(-6.2, 155.1, 135)
                )

    feed.pages["/list"] = Answer(collection())
    daemon = poll()
    kinds = ("origin", "moment-tensor", "finite-fault")
    for updated_ms in sorted({p["updateTime"] for kind in kinds for p in products[kind]}):
        detail = detail_as_of(final, updated_ms)
        summary = {k: v for k, v in detail["properties"].items() if k != "products"}
        path = f"/detail/{updated_ms}"
        feed.pages[path] = Answer(detail)
        feed.pages["/list"] = Answer(
            collection(detail | {"properties": summary | {"detail": feed.url + path}})
        )
        until(lambda path=path: feed.asked_for(path))
        after_more_requests(feed, "/list")

    (event,) = daemon.json("/v1/events")["events"]
    assert (event["id"], event["mode"]) == ("at00ok5z6p", "exercise")
    assert event["aliases"] == ["pt17022050", "us10007uph"]
    path = f"/v1/events/{event['id']}/revisions"
    history = [daemon.json(f"{path}/{n + 1}") for n in range(event["revision"])]
    steps = [(r["depth_km"], r.get("mechanism", {}).get("strike"), "faults" in r) for r in history]
    assert [step for step, _ in groupby(steps)] == [
        (168, None, False),
        (167.5, None, False),
        (153.8, None, False),
        (153.8, 298, False),
        (136, 298, False),
        (136, 135, False),
        (136, 135, True),
        (135, 135, True),
        (135, 298.81, True),
    ]
    assert [r["magnitude"] for r in history[:5]] == [8, 8, 8, 8, 7.9]
    assert (history[-1]["latitude"], history[-1]["longitude"]) == (-6.2464, 155.1718)
    assert metric(daemon, "follow_failures_total") == 0

"""Revisions and deletions, as each kind of service really signals them."""

import signal
import time
from urllib.parse import parse_qs

import pytest
from service.agency import Answer, MockFeed, collection, feature, quakeml, quakeml_event
from service.harness import SEA, until

POND = SEA | {"size_m": 60000}
QUERY = "/fdsnws/event/1/query"


class Service:
    """An FDSN service that has a list, and answers by id in the formats that it knows."""

    def __init__(self, feed, known):
        self.listed, self.by_id, self.known = [], {}, known
        feed.pages[QUERY] = self.answer

    def answer(self, query):
        asked = {name: value for name, (value,) in parse_qs(query).items()}
        form = asked.get("format", "xml")
        if form not in self.known or {"includedeleted", "updatedafter"} & set(asked):
            return Answer("Error 400", 400)
        if "eventid" in asked:
            assert not {"minmagnitude", "starttime"} & set(asked)
            return self.by_id.get((asked["eventid"], form), Answer(status=204))
        return Answer(quakeml(*self.listed)) if self.listed else Answer(status=204)


@pytest.fixture
def feed():
    with MockFeed() as mock:
        yield mock


@pytest.fixture
def seiscomp(feed):
    return Service(feed, ["xml", "sc3ml"])


@pytest.fixture
def poll(feed, start_daemon):
    def start(path=QUERY + "?minmagnitude=5", more=""):
        config = f"[feed mock]\nurl = {feed.url}{path}\ninterval_s = 0.03\n{more}"
        return start_daemon(POND, config=config, environment={"no_proxy": "*"})

    return start


def becomes(daemon, name, status, magnitude=None):
    def look():
        event = daemon.get(f"/v1/events/{name}").json()
        fits = event.get("assessment", {}).get("status") == status
        return fits and magnitude in (None, event.get("magnitude")) and event

    return until(look, f"{name} to be {status}")


def a_while(feed):
    target = len(feed.asked) + 25
    until(lambda: len(feed.asked) > target)


def test_a_fresh_answer_is_the_present_view_whatever_its_times(seiscomp, poll):
    daemon = poll()
    for magnitude, changes in [
        (6.9, {"origin_made": 420, "magnitude_made": 420}),
        (8.7, {"origin_made": 180, "magnitude_made": 180}),
        (6.9, {"origin_made": 420, "magnitude_made": 420}),
        (6.5, {"scale": "mb", "magnitude_made": 240}),
        (8.5, {"magnitude_made": None}),
    ]:
        seiscomp.listed = [quakeml_event("ab2040kkkk", magnitude, **changes)]
        becomes(daemon, "ab2040kkkk", "forecast", magnitude)


def test_an_event_that_exists_again_has_a_forecast_again(seiscomp, poll):
    daemon = poll()
    for kind, status in [("earthquake", "forecast"), ("not existing", "withdrawn")] * 2:
        seiscomp.listed = [quakeml_event("ab2040llll", 7.8, kind=kind)]
        event = becomes(daemon, "ab2040llll", status)
    assert event["revision"] == 4


@pytest.mark.parametrize("restart", [False, True])
def test_an_event_that_leaves_the_usgs_list_is_asked_after(feed, poll, restart):
    usgs = Service(feed, ["xml", "geojson"])
    usgs.listed = [quakeml_event("us6000d", 7.6)]
    daemon = poll()
    becomes(daemon, "us6000d", "forecast")
    a_while(feed)
    assert not any("eventid" in asked.path for asked in feed.asked)

    if restart:
        daemon.stop(signal.SIGKILL)
    usgs.listed = []
    if restart:
        daemon.start()
    daemon.logged("cannot follow us6000d")
    assert daemon.json("/v1/events/us6000d")["revision"] == 1  # absence alone proves nothing
    usgs.by_id["us6000d", "geojson"] = Answer("The requested event has been deleted.", 409)
    becomes(daemon, "us6000d", "withdrawn")

    usgs.listed = [quakeml_event("us6000d", 7.6)]
    becomes(daemon, "us6000d", "forecast")


def test_an_event_that_falls_below_the_lists_magnitude_is_cancelled(seiscomp, poll):
    other = quakeml_event("ab2040r", 5.2, later_s=-900)
    seiscomp.listed = [quakeml_event("ab2040s", 6.8), other]
    daemon = poll()
    becomes(daemon, "ab2040s", "forecast")
    seiscomp.by_id["ab2040s", "xml"] = Answer(quakeml(quakeml_event("ab2040s", 4.1)))
    seiscomp.listed = [other]
    becomes(daemon, "ab2040s", "below_threshold", 4.1)
    assert "<msgType>Cancel" in daemon.get("/v1/events/ab2040s/best/cap.xml").text


@pytest.mark.parametrize(
    ("true_type", "status"),
    [("duplicate", "withdrawn"), ("outside of network interest", "forecast"), (None, "forecast")],
)
def test_the_true_type_of_an_other_event_is_asked_for(feed, seiscomp, poll, true_type, status):
    seiscomp.listed = [quakeml_event("ab2040t", 7.0)]
    daemon = poll()
    becomes(daemon, "ab2040t", "forecast")
    if true_type:
        own = quakeml_event("ab2040t", 7.0, kind=true_type).replace("20000", "20")
        seiscomp.by_id["ab2040t", "sc3ml"] = Answer(
            f"<seiscomp><EventParameters>{own}</EventParameters></seiscomp>"
        )
    seiscomp.listed = [quakeml_event("ab2040t", 7.0, kind="other event")]
    until(lambda: any("sc3ml" in asked.path for asked in feed.asked))
    seiscomp.listed += [quakeml_event("ab2040u", 5.1, later_s=-900)]
    becomes(daemon, "ab2040u", "below_threshold")
    a_while(feed)
    assert daemon.json("/v1/events/ab2040t")["assessment"]["status"] == status
    assert "other event" in daemon.json("/v1/events/ab2040t/revisions/2")["notes"][0]


def test_a_deletion_while_the_daemon_was_down_is_learnt(feed, poll):
    feed.pages["/detail"] = Answer(feature("us6000z", mag=7.7))
    listed = feature("us6000z", mag=7.7, detail=f"{feed.url}/detail")
    feed.pages["/list"] = Answer(collection(listed))
    daemon = poll("/list")
    becomes(daemon, "us6000z", "forecast")
    until(lambda: len(feed.asked_for("/detail")) > 1)
    daemon.stop(signal.SIGKILL)
    feed.pages = {"/list": Answer(collection()), "/detail": Answer("Deleted.", 409)}
    daemon.start()
    becomes(daemon, "us6000z", "withdrawn")


def summary(age_s):
    return Answer(collection() | {"metadata": {"generated": 1000 * (time.time() - age_s)}})


def test_a_summary_is_as_old_as_it_says(feed, poll):
    feed.pages["/list"] = summary(86400)
    daemon = poll("/list")
    until(lambda: "silent" in daemon.checks()["feed mock"]["detail"])
    assert daemon.get("/readyz").status_code == 503
    feed.pages["/list"] = summary(30)
    until(lambda: daemon.checks()["feed mock"]["ok"])


def test_two_stale_copies_served_in_turn_are_silence(feed, poll):
    copies = [summary(1200), summary(1500)]
    feed.pages["/list"] = lambda _: copies[len(feed.asked) % 2]
    daemon = poll("/list", "silent_after_s = 600")
    for _ in range(2):
        a_while(feed)
        assert "silent" in daemon.checks()["feed mock"]["detail"]

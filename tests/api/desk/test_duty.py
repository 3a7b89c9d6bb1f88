"""A centre speaks for its own coasts, and its officers have the last word."""

import hashlib
import json
import re
from xml.etree import ElementTree

import pytest
from api.strand import CAP, strip, write_region
from service.harness import ROOT, build_mesh, quake, run_program, until

EVENT = "/v1/events/q"
TOKENS = "".join(
    f"[token {role}]\nrole = {role}\nsha256 = {hashlib.sha256(role.encode()).hexdigest()}\n"
    for role in ("submit", "issue")
)


@pytest.fixture(scope="module")
def coast(tmp_path_factory):
    """Two overlapping regions, of which the finer holds only the area that faces the source."""
    folder = tmp_path_factory.mktemp("coast")
    region = write_region(folder, [strip("facing", 12, 14), strip("distant", 0.5, 1.5)])
    bounds = region["bounds"] | {"south": 10}
    return [
        build_mesh(region | {"size_m": 20000}, folder / "strand.nc"),
        build_mesh(region | {"name": "near", "bounds": bounds}, folder / "near.nc"),
    ]


def forecast(daemon, magnitude, **changes):
    event = quake(id="q", magnitude=magnitude, duration_s=None, members=0) | changes
    return [daemon.wait(run) for run in daemon.submit(event)["runs"]]


def decide(daemon, action, status=200, **more):
    reply = daemon.post(f"{EVENT}/decisions", json={"action": action} | more)
    assert reply.status_code == status, reply.text
    return reply.json()


def areas(standing):
    return {p["id"]: p for p in standing["places"] if p["kind"] == "area"}


def cap(daemon, path=f"{EVENT}/cap.xml"):
    return ElementTree.fromstring(daemon.get(path).content)


def words(daemon, **query):
    return " ".join(daemon.get(f"{EVENT}/bulletin.txt", params=query).text.split())


def test_overlapping_regions_give_one_forecast_one_bulletin_and_one_chain(start_daemon, coast):
    daemon = start_daemon(*coast)
    runs = forecast(daemon, 8.2)
    standing = daemon.json(f"{EVENT}/standing")
    assert sorted(p["id"] for p in standing["places"]) == ["distant", "facing", "funnel", "port"]
    assert {k: p["region"] for k, p in areas(standing).items()} == {
        "facing": "near",
        "distant": "strand",
    }
    for product in ("cap.xml", "bulletin.txt"):
        addresses = [f"/v1/runs/{run['id']}/{product}" for run in runs] + [f"{EVENT}/{product}"]
        assert len({daemon.get(address).text for address in addresses}) == 1
    first = cap(daemon).findtext(f"{CAP}identifier")
    assert daemon.get("/v1/alerts.atom").text.count("<entry>") == 1

    forecast(daemon, 6.5)
    assert [r.split(",")[1] for r in cap(daemon).findtext(f"{CAP}references").split()] == [first]
    bulletin = words(daemon)
    assert "MESSAGE NUMBER 2" in bulletin
    assert "The magnitude is now 6.5; it was 8.2." in bulletin
    assert re.search(r"Changed to No threat, from a higher level: [^*]*<Facing>", bulletin)


@pytest.mark.parametrize("how", ["areas = dist*", "polygons = own.geojson"])
def test_a_foreign_coast_puts_no_evacuation_into_a_national_alert(
    start_daemon, coast, tmp_path, how
):
    (tmp_path / "own.geojson").write_text(json.dumps(strip("any", 0, 12.1)["geometry"]))
    daemon = start_daemon(
        coast[0], config=f"[centre]\n{how.replace('own', str(tmp_path / 'own'))}\n"
    )
    [run] = forecast(daemon, 7.8, points=[{"id": "quay", "latitude": 1, "longitude": 155.4}])
    standing = daemon.json(f"{EVENT}/standing")
    assert (run["level_rank"] > 0, standing["level"]) == (True, "no_threat")
    assert {p["id"] for p in standing["places"] if p["ours"]} == {"distant", "quay"}
    assert [e.text for e in cap(daemon).iter(f"{CAP}responseType")] == ["None"]
    assert "Facing" not in daemon.get(f"{EVENT}/cap.xml").text
    ours, others = words(daemon).split("OTHER COASTS, FOR INFORMATION ONLY")
    assert ("Facing" in ours, "Facing" in others) == (False, True)
    assert daemon.json("/v1/standing")["events"] == []


def test_own_coasts_that_no_run_covers_are_not_calm(start_daemon, coast):
    daemon = start_daemon(*coast, config="[centre]\nareas = distant\n")
    forecast(daemon, 6.5, regions=["near"])
    assert daemon.json(f"{EVENT}/standing")["level"] == "undetermined"
    assert "No forecast so far covers the coasts" in words(daemon)


def test_what_was_issued_never_changes_and_a_forecast_only_proposes_less(start_daemon, coast):
    daemon = start_daemon(coast[0], config="[levels]\ncap_status = draft\n")
    forecast(daemon, 8.2)
    assert cap(daemon).findtext(f"{CAP}status") == "Draft"
    decide(daemon, "issue", 409, revision=2)
    issued = decide(daemon, "issue", revision=1)
    first = f"{EVENT}/issued/{issued['issued']['number']}"
    kept = [daemon.get(f"{first}/{name}").text for name in ("cap.xml", "bulletin.txt")]
    assert "draft" not in "".join(kept).lower()
    assert [cap(daemon).findtext(f"{CAP}{e}") for e in ("status", "msgType")] == ["Actual", "Alert"]

    forecast(daemon, 6.5)
    daemon.restart()
    held = daemon.json(f"{EVENT}/standing")
    assert (held["level"], held["proposed_level"]) == (issued["level"], "no_threat")
    assert areas(held)["facing"]["level_from"] == "issued"
    assert "Evacuate" in daemon.get(f"{EVENT}/cap.xml").text
    assert f"{first}/cap.xml" in daemon.get("/v1/alerts.atom").text

    assert decide(daemon, "issue", accept=True)["level"] == "no_threat"
    assert [daemon.get(f"{first}/{name}").text for name in ("cap.xml", "bulletin.txt")] == kept


def test_only_an_officer_calls_off_what_was_issued(start_daemon, coast):
    daemon = start_daemon(coast[0], config=TOKENS + "[levels]\ncap_status = draft\n")

    def become(role):
        daemon.session.headers["Authorization"] = f"Bearer {role}"

    become("submit")
    forecast(daemon, 8.2)
    assert decide(daemon, "acknowledge")["acknowledged"]["author"] == "submit"
    for action in ("issue", "end", "set_level"):
        assert "role issue" in decide(daemon, action, 403)["detail"]
    become("issue")
    level = decide(daemon, "issue")["level"]
    become("submit")
    assert forecast(daemon, 5.0) == []
    standing = daemon.json(f"{EVENT}/standing")
    assert (standing["status"], standing["level"]) == ("held", level)
    assert cap(daemon).findtext(f"{CAP}msgType") != "Cancel"
    assert "stand until this centre lifts them" in words(daemon)
    assert daemon.delete(EVENT).status_code == 403

    become("issue")
    assert decide(daemon, "withdraw", reason="It was <small>.")["status"] == "cancelled"
    assert [cap(daemon).findtext(f"{CAP}{e}") for e in ("status", "msgType")] == [
        "Actual",
        "Cancel",
    ]
    assert "<entry>" not in daemon.get("/v1/alerts.atom").text


def test_a_level_by_hand_holds_until_the_forecast_rises(start_daemon, coast):
    daemon = start_daemon(coast[0])
    forecast(daemon, 7.8)
    raised = decide(daemon, "set_level", area="distant", level="over_3_m")
    assert (raised["level"], areas(raised)["distant"]["forecast_level"]) == (
        "over_3_m",
        "no_threat",
    )
    assert "<Distant> & co (set by the centre)" in words(daemon)
    assert areas(decide(daemon, "set_level", area="distant"))["distant"]["level"] == "no_threat"

    lowered = decide(daemon, "set_level", area="facing", level="no_threat")
    assert {lowered["level"], *(p["level"] for p in lowered["places"])} == {"no_threat"}
    forecast(daemon, 8.8)
    assert areas(daemon.json(f"{EVENT}/standing"))["facing"]["level"] == "over_3_m"
    assert (
        "one of no_threat" in decide(daemon, "set_level", 422, area="facing", level="red")["detail"]
    )
    decide(daemon, "set_level", 422, area="nowhere", level="no_threat")


def test_an_event_from_the_alarm_to_the_all_clear_by_the_terminal(start_daemon, coast):
    daemon = start_daemon(coast[0])

    def command(*arguments):
        done = daemon.ctl(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def sounding():
        return [e["event"] for e in daemon.json("/v1/standing")["events"] if not e["acknowledged"]]

    forecast(daemon, 7.8)
    assert sounding() == ["q"]
    command("acknowledge", "q")
    assert sounding() == []
    forecast(daemon, 8.4)
    assert sounding() == ["q"]
    assert "not been issued" in command("level", "q", "distant", "1_to_3_m", "--reason=Seen.")
    assert "was issued" in command("issue", "q")
    assert "ended" in command("end", "q", "--reason=Calm & quiet.")
    assert daemon.json("/v1/standing")["events"] == []
    assert cap(daemon).findtext(f"{CAP}info/{CAP}responseType") == "AllClear"
    assert "The tsunami threat has ended. * Calm & quiet." in words(daemon)

    log = [e for e in daemon.json(f"{EVENT}/log")["entries"] if e["level"]]
    assert [(e["action"], e["revision"]) for e in log] == [
        ("acknowledged", 1),
        ("set_level", 2),
        ("issued", 2),
        ("ended", 2),
    ]
    report = command("report", "q")
    assert "where the forecast gave" in report
    assert report.count("ISSUED IT") == 2

    forecast(daemon, 8.3)
    assert daemon.json(f"{EVENT}/standing")["status"] == "ended"
    forecast(daemon, 9.3)
    assert sounding() == ["q"]


def test_the_stream_carries_levels(start_daemon, coast):
    daemon = start_daemon(coast[0])
    with daemon.get("/v1/stream", stream=True) as reply:
        [run] = forecast(daemon, 8.2)
        decide(daemon, "acknowledge")
        lines = (json.loads(x[5:]) for x in reply.iter_lines(1) if x.startswith(b"data:"))
        heard = [next(lines)]
        until(lambda: heard.append(next(lines)) or heard[-1].get("action"))
    assert [m["level"] for m in heard[-2:]] == [run["level"]] * 2
    assert all("level" in message for message in heard[1:])


def test_a_centre_has_its_own_languages_words_and_clock(start_daemon, coast, tmp_path):
    (tmp_path / "es.txt").write_text("# Ours\nwaves = Suba al cerro %s <ya>.\n")
    centre = f"languages = ja, es\ntemplates = {tmp_path}\ntime_zone = Asia/Tokyo\n"
    daemon = start_daemon(coast[0], config=f"[centre]\n{centre}")
    forecast(daemon, 8.2, time="2020-03-01T20:00:00Z", mode="exercise")
    assert {e.text for e in cap(daemon).iter(f"{CAP}language")} == {"ja", "es"}
    assert "Suba al cerro %s &lt;ya&gt;." in daemon.get(f"{EVENT}/cap.xml").text
    assert "20:00 UTC on 01 March 2020 (05:00 JST 02 Mar local time)" in words(
        daemon, language="en"
    )
    assert "訓練" in words(daemon)
    for language in ("en", "es", "fr", "ja"):
        text = daemon.get(f"{EVENT}/bulletin.txt", params={"language": language}).text
        assert "{" not in text
        assert max(len(line.encode("cp932", "replace")) for line in text.splitlines()[4:]) <= 74
    assert daemon.get(f"{EVENT}/bulletin.txt?language=xx").status_code == 422


def test_each_translation_has_every_phrase():
    def keys(language):
        text = (ROOT / f"api/products/phrases/{language}.txt").read_text()
        return {k for k in re.findall(r"^(\S+) =", text, re.M) if not k.startswith("level.")}

    assert keys("en") == keys("es") == keys("fr") == keys("ja")


@pytest.mark.parametrize(
    ("setting", "template", "cause"),
    [
        ("areas = fasing", "", "fasing"),
        ("time_zone = Asia/Tokio", "", "Asia/Tokio"),
        ("languages = de", "", "de.txt"),
        ("templates = .", "threat.over = Big waves.", "line 1: threat.over needs its blank {low}"),
        ("templates = .", "\nwafes = Big waves.", "line 2: there is no phrase 'wafes'"),
    ],
)
def test_a_mistake_in_the_centres_settings_is_named(coast, tmp_path, setting, template, cause):
    (tmp_path / "en.txt").write_text(template)
    (tmp_path / "c.conf").write_text(f"[centre]\n{setting}\n")
    done = run_program("tsunamid", "--check", "--config", tmp_path / "c.conf", "--mesh", coast[0])
    assert done.returncode == 1
    assert cause in done.stderr

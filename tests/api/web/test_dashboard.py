"""The dashboard in headless Chromium, against real daemons."""

import hashlib
import io

import pytest
from api.beach import HOSTILE_NAMES, beach_quake
from PIL import Image
from selenium.webdriver import ActionChains, Keys
from service.harness import until

pytestmark = pytest.mark.slow


def share_of_map(page, colours):
    picture = page.driver.find_element("id", "map").screenshot_as_png
    image = Image.open(io.BytesIO(picture)).convert("RGB")
    counts = image.getcolors(image.width * image.height)
    found = sum(n for n, rgb in counts if "#{:02x}{:02x}{:02x}".format(*rgb) in colours)
    return found / (image.width * image.height)


def test_an_operator_submits_an_earthquake_and_sees_the_town_flood(page, start_daemon):
    daemon = start_daemon("training", threads=2)
    page.open(daemon.url)
    page.wait_for(".welcome", "training")
    page.press("new")
    page.click("#map")  # its middle, which is out at sea
    page.fill({"magnitude": 8.8, "depth_km": 20, "duration_s": 2400})
    page.fill({"mechanism.strike": 0, "mechanism.dip": 15, "mechanism.rake": 90})
    page.click("#submit")
    page.wait_for(".run-state", "Done")

    [event] = daemon.json("/v1/events")["events"]
    assert (event["mode"], event["regions"]) == ("exercise", ["training"])
    assert (event["latitude"], event["longitude"]) == pytest.approx((0, 1), abs=0.02)
    assert page.texts(".ribbon") == ["exercise: not a real threat"]
    assert page.texts(".verdict h2") == ["Over 3 m"]
    assert any(text.startswith("in ") for text in page.texts(".due"))

    page.press("point", "harbour")
    page.wait_for("#chart .trace")
    highest_m = daemon.points(event["runs"][0])["harbour"]["max_height_m"]
    assert f"{int(100 * highest_m) / 100:.2f} m" in page.texts("#chart dd")

    layers = {layer["name"]: layer for layer in daemon.json("/v1/layers")["layers"]}
    flood = {stop["colour"] for stop in layers["flow_depth"]["stops"]}
    assert share_of_map(page, flood) < 0.001
    page.press("tab", "flooding")
    page.press("zoom", "town")
    until(lambda: share_of_map(page, flood) > 0.02, "the flood on the map")
    ActionChains(page.driver).move_to_element_with_offset(
        page.driver.find_element("id", "map"), -60, 40
    ).click().perform()
    page.wait_for(".probe", "Flow depth")

    assert page.errors() == []
    asked = page.run("return performance.getEntriesByType('resource').map(e => e.name)")
    assert all(address.startswith(daemon.url) for address in asked)


def test_a_refusal_appears_beside_its_field(page, beach):
    page.open(beach.url)
    page.press("new")
    page.fill({"magnitude": 8, "latitude": 0, "longitude": 180})
    page.fill({"mechanism.strike": 0, "mechanism.dip": 120, "mechanism.rake": 90})
    page.click("#submit")
    page.wait_for('[id="complaint-mechanism.dip"]', "0 to 90")
    assert page.driver.switch_to.active_element.get_attribute("name") == "mechanism.dip"


def test_a_revision_keeps_the_rest_of_the_event_and_shows_what_changed(page, beach):
    event = beach_quake(0.05, id="drill", mode="test", time="2026-02-03T00:00:00Z", duration_s=60)
    beach.forecast(event)
    before = beach.json("/v1/events/drill")
    page.open(f"{beach.url}/#event=drill")
    page.wait_for(".caution", "not an all-clear")
    page.press("revise")
    page.wait_for("#editor form")
    page.fill({"duration_s": 7200})
    page.click("#submit")
    page.wait_for(".verdict h2", "No threat")
    after = beach.json("/v1/events/drill")
    assert (after["revision"], after["mode"], after["faults"]) == (2, "test", before["faults"])
    page.press("tab", "source")
    page.wait_for(".changes tr", "Duration1 min→2 h")
    page.wait_for(".changes tr", "PōhāUndetermined→No threat")
    assert page.errors() == []


def test_hostile_names_stay_text(page, beach, beach_run):
    page.open(f"{beach.url}/#event=across")
    page.wait_for("h1", " ".join(HOSTILE_NAMES))
    assert set(HOSTILE_NAMES) < set(page.texts(".points tbody button"))
    page.press("point", HOSTILE_NAMES[0])
    page.wait_for("#chart h2", HOSTILE_NAMES[0])
    page.use(".place.chosen", lambda e: ActionChains(page.driver).move_to_element(e).perform())
    page.wait_for(".leaflet-tooltip", HOSTILE_NAMES[0])
    assert page.run("return [window.hacked, document.scripts.length]") == [None, 1]
    assert page.errors() == []


def test_the_keyboard_sorts_the_table_opens_a_chart_and_probes_the_map(page, beach, beach_run):
    def tab_to(selector):
        for _ in range(80):
            ActionChains(page.driver).send_keys(Keys.TAB).perform()
            if page.run("return document.activeElement.matches(arguments[0])", selector):
                return ActionChains(page.driver).send_keys(Keys.ENTER).perform()
        pytest.fail(f"the keyboard cannot reach {selector}")

    page.open(f"{beach.url}/#event=across")
    page.wait_for(".points")
    page.run("document.querySelector('[data-action=revise]').focus()")
    tab_to("#map")
    page.wait_for(".probe", "Sea depth")
    tab_to('[data-value="height"][data-action="sort"]')
    page.wait_for("th[aria-sort=descending]", "Height")
    heights = [float(text.split(" m")[0].strip("≈ ")) for text in page.texts("td.height")]
    assert heights == sorted(heights, reverse=True)
    tab_to(".points tbody button")
    page.wait_for("#chart .trace")
    assert page.run("return document.activeElement.matches('.chosen button')")


@pytest.mark.parametrize("size", [(1024, 768), (768, 1024), (390, 844)])
def test_a_small_screen_needs_no_sideways_scrolling(page, beach, beach_run, size):
    page.resize(*size)
    page.open(f"{beach.url}/#event=across")
    page.press("point", "east")
    page.wait_for("#chart .trace")
    boxes = "[...document.querySelectorAll('html, .tab')]"
    assert page.run(f"return {boxes}.filter(e => e.scrollWidth > e.clientWidth).length") == 0
    assert page.driver.find_element("id", "map").size["height"] > 200


def test_an_uncovered_event_does_not_look_calm(page, beach):
    beach.submit({"id": "aegean", "latitude": 36, "longitude": 25, "magnitude": 8})
    page.open(f"{beach.url}/#event=aegean")
    page.wait_for(".verdict", "Not covered")
    assert "not an all-clear" in page.texts(".caution")[0]
    assert page.errors() == []


def test_a_token_opens_the_data_tiles_stream_and_downloads_and_a_lost_daemon_is_plain(
    page, start_daemon, beach_mesh, tmp_path
):
    token = "a-token-for-this-test-alone"
    digest = hashlib.sha256(token.encode()).hexdigest()
    daemon = start_daemon(beach_mesh, config=f"[token desk]\nrole = submit\nsha256 = {digest}\n")
    daemon.session.headers["Authorization"] = f"Bearer {token}"
    page.open(daemon.url)
    page.wait_for("dialog[open]")
    page.use("#token", lambda field: field.send_keys(token, Keys.ENTER))
    page.wait_for(".welcome")
    assert all("401" in error for error in page.errors())

    run = daemon.forecast(beach_quake(id="e", duration_s=600))
    page.wait_for(".run-state", "Done")
    page.wait_for_tiles()
    until(lambda: "\ntsunamid_http_streams 1\n" in daemon.get("/metrics").text, "the page's stream")
    behaviour = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
    page.press("tab", "downloads")
    page.click('a[href$="cap.xml"]')
    saved = tmp_path / "e-r1-beach-cap.xml"
    served = daemon.get(f"/v1/runs/{run['id']}/cap.xml").content
    until(lambda: saved.exists() and saved.read_bytes() == served, "the download")
    assert page.errors() == []

    daemon.stop()
    page.wait_for(".notice.lost", "may be out of date")
    assert page.driver.title.startswith("NOT CONNECTED")

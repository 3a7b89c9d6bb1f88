"""A whole event, worked from the dashboard. Pictures of it are left in build/screenshots."""

import pytest
from api.strand import strip, write_region
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from service.harness import BUILD, build_mesh, quake, until

pytestmark = pytest.mark.slow

# A headless browser has neither a loudspeaker nor a desktop, so count what is asked of them.
LISTEN = """
window.tones = 0;
window.told = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) { window.tones++; start.call(this, at); };
window.Notification = class {
  static permission = "granted";
  static requestPermission() {}
  constructor(title) { window.told.push(title); }
  close() { window.told.push("closed"); }
};
"""


@pytest.fixture(scope="module")
def coast(tmp_path_factory):
    folder = tmp_path_factory.mktemp("coast")
    region = write_region(folder, [strip("facing", 12, 14), strip("distant", 0.5, 1.5)])
    return build_mesh(region, folder / "strand.nc")


@pytest.mark.parametrize("size", [(1440, 900), (390, 844)])
def test_from_the_first_alarm_to_the_all_clear(page, start_daemon, coast, size):
    def look(name):
        (BUILD / "screenshots").mkdir(exist_ok=True)
        page.driver.save_screenshot(BUILD / f"screenshots/{size[0]}-{name}.png")
        boxes = "[...document.querySelectorAll('html, .tab, .tabs, dialog')]"
        assert page.run(f"return {boxes}.filter(e => e.scrollWidth > e.clientWidth).length") == 0

    def confirm(**values):
        page.wait_for("#decision[open] form")
        page.fill(values)
        page.use("#decision .primary", lambda button: button.send_keys(Keys.ENTER))
        until(lambda: not page.texts("#decision[open]"), "the dialog to close")

    daemon = start_daemon(coast)
    page.resize(*size)
    page.open(daemon.url)
    page.run(LISTEN)
    page.press("alarm")
    page.wait_for(".lamp.good", "Alarm on")
    tried = page.run("return window.tones")

    daemon.forecast(quake(id="q", magnitude=7.8, duration_s=None))
    page.wait_for(".run-state", "Done")
    page.wait_for(".banner.sounding", "M 7.8")
    until(lambda: page.run("return window.tones") > tried, "the alarm")
    assert page.run("return window.told")[0].startswith("Tsunami: ")
    look("alarm")
    page.press("acknowledge")
    page.wait_for(".banner small", "Acknowledged by")
    assert page.run("return window.told")[-1] == "closed"
    silenced = page.run("return window.tones")

    page.press("tab", "areas")
    page.press("set-level", "distant")
    page.use("[name=level]", lambda field: Select(field).select_by_value("0.3_to_1_m"))
    confirm(reason="The harbour is draining.")
    page.wait_for(".areas .chip", "0.3 to 1 m (by hand)")
    page.press("decide", "issue")
    page.wait_for("#decision pre", "(set by the centre)")
    look("issue")
    confirm()
    page.wait_for(".decisions p", "was issued")

    daemon.forecast(quake(id="q", magnitude=6.5, duration_s=None))
    page.wait_for(".decisions p", "now proposes less")
    page.wait_for(".areas .chip", "(as issued)")
    page.use("[data-input=placeName]", lambda field: field.send_keys("fac"))
    page.wait_for(".filters", "1 hidden")
    look("areas")

    page.press("decide", "end")
    confirm(reason="Two hours of calm.")
    page.wait_for(".verdict h2", "The threat has ended")
    assert page.texts(".banner") == []
    page.press("tab", "log")
    page.wait_for(".log li", "Two hours of calm.")
    look("ended")
    assert daemon.json("/v1/events/q/standing")["issued"]["level"] == "no_threat"
    assert page.run("return window.tones") - silenced <= 6, "only its own change by hand may sound"
    assert page.errors() == []


def test_the_wave_plays_under_a_slider(page, beach, beach_run):
    veiled = """return [...document.querySelectorAll('.leaflet-layer[style*="102"] canvas')]
        .flatMap(c => [...c.getContext('2d').getImageData(0, 0, 256, 256).data])
        .filter((value, i) => i % 4 == 3 && value == 245).length"""
    page.open(f"{beach.url}/#event=across")
    page.press("play")
    page.use("[data-input=seek]", lambda slider: slider.send_keys(Keys.HOME))
    page.wait_for_tiles()
    at_first = until(lambda: page.run(veiled))
    ActionChains(page.driver).send_keys(Keys.END).perform()
    until(lambda: page.run(veiled) < 0.1 * at_first, "the veil to lift")
    assert page.errors() == []


def test_a_position_may_be_typed_as_on_a_chart(page, beach):
    page.open(beach.url)
    typed = {"38.1N": 38.1, "s 33 30": -33.5, "12°30′36″S": -12.51, "-0 30": -0.5, "5": 5}
    typed |= dict.fromkeys(["38.1E", "-3 S", "10 61", "1.5 30", "38,1", ""])
    script = """import("./web/format.js").then(m => arguments[1](
        arguments[0].map(text => m.parseDegrees(text, "NS"))))"""
    assert page.driver.execute_async_script(script, list(typed)) == list(typed.values())

"""The built-in regions hold every source and every coast."""

import json
import re

from service.harness import ROOT, quake

REGIONS = ROOT / "scenarios/regions"
BOUNDS = [
    region["bounds"]
    for region in (json.loads(path.read_text()) for path in REGIONS.glob("*.json"))
    if not region.get("invented")
]


def is_covered(x, y):
    return any(
        (x - b["west"]) % 360 <= (b["east"] - b["west"]) % 360 and b["south"] <= y <= b["north"]
        for b in BOUNDS
    )


def test_every_subduction_zone_lies_in_a_region():
    text = (ROOT / "scenarios/rupture/interfaces.inc").read_text()
    trench = [(float(x), float(y)) for x, y in re.findall(r"^{([-.\d]+), ([-.\d]+)", text, re.M)]
    assert len(trench) > 1000
    assert [at for at in trench if not is_covered(*at)] == []


def test_every_coast_but_the_caspians_lies_in_a_region():
    areas = json.loads((REGIONS / "coasts.geojson").read_text())["features"]
    assert len(areas) > 1000
    left_out = {
        area["properties"]["name"]
        for area in areas
        for polygon in area["geometry"]["coordinates"]
        for x, y in polygon[0]
        if not is_covered(x, y) and not (46 < x < 56 and 36 < y < 48)
    }
    assert left_out == set()


def test_an_event_names_the_oceans_that_it_leaves_out(start_daemon, mesh):
    daemon = start_daemon(mesh("japan"))
    event = daemon.submit(quake(latitude=38.3, longitude=142.4, duration_s=60, members=0))
    assert event["assessment"]["reason"].endswith(
        "not covered: the rest of the Pacific, the Indian Ocean, the Atlantic, "
        "the Mediterranean, the Arctic."
    )

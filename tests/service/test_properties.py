"""What must hold for any input, tried on seeded random ones. TSUNAMID_SEED draws others."""

import json
import math
import os
import random

import netCDF4
import numpy as np
import pytest
from service.agency import NOW_MS, deletion, feature, tensor
from service.harness import SEA

SEED = int(os.environ.get("TSUNAMID_SEED", "1"))
EVENTS = 10  # of each kind


@pytest.fixture(scope="module")
def coast(tmp_path_factory, mesh):
    """Across the date line: deep sea, an island, a shelf, a low plain and a cliff."""
    x, y = np.meshgrid(np.linspace(0, 1, 61), np.linspace(0, 1, 61))
    bed = np.interp(
        x + 0.04 * np.sin(9 * y), [0, 0.5, 0.65, 0.8, 0.9, 0.92], [-6000, -4000, -100, 0, 4, 300]
    )
    bed += 4700 * np.exp(-((x - 0.4) ** 2 + (y - 0.7) ** 2) / 0.004)
    file = tmp_path_factory.mktemp("coast") / "bed.asc"
    np.savetxt(
        file,
        bed,
        "%.2f",
        comments="",
        header="ncols 61\nnrows 61\nxllcenter 178.5\nyllcenter -21.5\ncellsize 0.05",
    )
    places = {"buoy": 179.2, "coast": 180.9, "land": 181.05}
    return mesh(
        {
            "name": "coast",
            "bounds": {"west": 178.5, "east": 181.5, "south": -21.5, "north": -18.5},
            "elevation": [str(file)],
            "size_m": 12000,
            "points": [
                {"id": k, "kind": k, "latitude": -20, "longitude": at} for k, at in places.items()
            ],
        }
    )


class Dice(random.Random):
    def within(self, low, high):
        """Often an end of the range, where formulas are most likely to break."""
        return self.choice([low, high, *(self.uniform(low, high) for _ in range(3))])

    def place(self, east=181.4):
        return {"latitude": self.within(-21.4, -18.6), "longitude": self.within(178.6, east)}

    def plane(self):
        return {
            "strike": self.within(0, 360),
            "dip": self.within(1, 90),
            "rake": self.within(-180, 180),
        }


def epicentre(dice):
    return dice.place() | {
        "magnitude": dice.within(4, 9.7),
        "depth_km": dice.choice([None, -1, dice.within(0, 300)]),
    }


def centroid_solution(dice):
    event = epicentre(dice) | {"mechanism": dice.plane() | {"nodal": dice.choice([True, False])}}
    return event | {"centroid": dice.place() | {"depth_km": dice.within(0, 100)}}


def faults(dice):
    def one():
        size = {"length_km": dice.within(0.5, 400), "width_km": dice.within(0.5, 150)}
        motion = {
            "slip_m": dice.within(0.01, 60),
            "start_s": dice.within(0, 200),
            "rise_s": dice.within(0, 100),
        }
        reference = dice.choice(["centroid", "top_center", "bottom_center"])
        return (
            dice.place()
            | dice.plane()
            | size
            | motion
            | {"depth_km": dice.within(0, 60), "reference": reference}
        )

    return dice.place() | {"faults": [one() for _ in range(dice.randint(1, 4))]}


def slide(dice):
    size = {"length_m": dice.within(1000, 40000), "width_m": dice.within(1000, 40000)}
    motion = {
        "thickness_m": dice.within(1, 300),
        "azimuth": dice.within(0, 360),
        "slope": dice.within(0.5, 20),
    }
    return dice.place(east=180.2) | {"slide": size | motion}


def uplift(dice):
    bounds = {"west": 179, "east": 181.4, "south": -21, "north": -19, "columns": 5, "rows": 4}
    return dice.place() | {"uplift": bounds | {"up_m": [dice.within(-20, 20) for _ in range(20)]}}


def check_forecast(daemon, run):
    assert math.isfinite(run["source"]["max_uplift_m"])
    for name, point in daemon.points(run).items():
        surface = daemon.json(f"/v1/runs/{run['id']}/points/{name}/series")["surface_m"]
        if name == "buoy":
            assert None not in surface
            assert abs(point["max_height_m"]) < 1000
    with netCDF4.Dataset(
        "fields", memory=daemon.get(f"/v1/runs/{run['id']}/fields.nc").content
    ) as file:
        values = {name: np.ma.compressed(v[:]) for name, v in file.variables.items() if v.ndim}
        assert all(np.isfinite(v).all() for v in values.values())
        assert values["max_depth_m"].size > 0
        assert values["max_depth_m"].min() >= 0


@pytest.mark.parametrize("kind", [epicentre, centroid_solution, faults, slide, uplift])
def test_any_valid_event_ends_with_finite_results_and_no_negative_depth(start_daemon, coast, kind):
    daemon = start_daemon(coast)
    dice = Dice(f"{SEED} {kind.__name__}")
    settings = {"mode": "test", "regions": ["coast"], "duration_s": 2400}
    runs = 0
    for _ in range(EVENTS):
        event = kind(dice) | settings | {"tide_m": dice.within(-3, 3)}
        print(json.dumps(event))
        for queued in daemon.submit(event)["runs"]:
            run = daemon.wait(queued)
            assert run["state"] == "done", run["error"]
            check_forecast(daemon, run)
            runs += 1
    assert runs >= EVENTS - 2


@pytest.mark.parametrize("deleted", [False, True])
def test_versions_in_any_order_and_repeated_end_at_the_newest(start_daemon, deleted):
    daemon = start_daemon(SEA | {"size_m": 60000})
    dice = Dice(SEED)
    for n in range(EVENTS):
        first, final, origin = f"at{n}", f"us{n}", NOW_MS - n * 100_000
        both = f",{final},{first},"
        versions = [
            feature(first, 10, time=origin, mag=5.0, magType="Mi"),
            feature(final, 19, time=origin, mag=5.2, magType="mwp", ids=both),
            feature(final, 25, time=origin, mag=5.3, ids=both, products=tensor(dip=30)),
            feature(final, 64, time=origin, mag=5.1, ids=both, products=tensor(dip=40)),
            *([deletion(final, 90, ids=both)] if deleted else []),
        ]
        for version in dice.sample(2 * versions, 2 * len(versions)):
            assert daemon.post("/v1/messages", json=version).ok

        reply = daemon.get(f"/v1/events/{final}")
        if deleted:  # or never stored, if the deletion came first
            assert reply.status_code == 404 or reply.json()["assessment"]["status"] == "withdrawn"
        else:
            assert (reply.json()["magnitude"], reply.json()["mechanism"]["dip"]) == (5.1, 40)
            assert daemon.json(f"/v1/events/{first}")["id"] == reply.json()["id"]

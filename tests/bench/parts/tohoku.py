"""Three hours of Tohoku on japan, beside ANUGA and beside ourselves without the savings."""

import numpy as np
from service.harness import Json
from validation.figures import at_least, at_most, reported
from validation.page import Section
from validation.results import Results

from .. import rivals
from ..bench import NO_SAVINGS, Bench, by_turns, changes_percent, cost

ANUGA_PART_S, EARTH_RADIUS_M = 1800, 6371e3


def anuga_on(run: Results) -> Json:
    """ANUGA has no sphere, so it gets the stereographic plane, and the uplift as its start."""
    longitude, latitude = (np.radians(run.field(f"mesh_node_{axis}")) for axis in "xy")
    east, middle = longitude - longitude.mean(), latitude.mean()
    outward = np.cos(latitude) * np.cos(east)
    scale = 2 * EARTH_RADIUS_M / (1 + np.sin(middle) * np.sin(latitude) + np.cos(middle) * outward)
    x = scale * np.cos(latitude) * np.sin(east)
    y = scale * (np.cos(middle) * np.sin(latitude) - np.sin(middle) * outward)
    lift_m = np.nan_to_num(run.field("uplift_m"))
    return rivals.anuga(
        nodes=np.column_stack([x, y]),
        triangles=run.field("mesh_face_nodes").astype(int),
        bed=run.bed_m + lift_m,
        surface=np.maximum(run.bed_m, 0) + lift_m,
        manning=0.025,
        every_s=300,
        end_s=ANUGA_PART_S,
    )


def measure(bench: Bench) -> Json:
    file = bench.write("tohoku.json", {"region": "japan", "event": bench.tohoku()})
    ours, plain = bench.run_on(file), bench.run_on(file, label="plain", scheme=NO_SAVINGS)
    found = {"anuga_s": anuga_on(ours)["wall_s"] * ours.run["duration_s"] / ANUGA_PART_S}
    for kind in ("buoy", "coast"):
        ids = [p["id"] for p in plain.points.values() if p["kind"] == kind and not p["doubt"]]
        for member in ("first_peak_m", "arrival_s"):
            found[f"{kind}_{member}"] = changes_percent(ours, plain, member, ids)
    ways = {
        "default": lambda: cost(bench.run_on(file)),
        "plain": lambda: cost(bench.run_on(file, scheme=NO_SAVINGS)),
        "one_thread": lambda: cost(bench.run_on(file, threads=1)),
    }
    return found | by_turns(ways, 5)


def describe(found: Json) -> Section:
    ours, plain = found["default"], found["plain"]
    wall_s = ours["wall_s"]
    figures = [
        reported("Time loop", wall_s, "s"),
        at_least("Tohoku: times as fast as ANUGA DE1", found["anuga_s"] / wall_s, "", 200),
        at_least("Tohoku: gain from both savings", plain["wall_s"] / wall_s, "", 2.5),
        at_least("Tohoku: two threads over one", found["one_thread"]["wall_s"] / wall_s, "", 1.8),
    ]
    for kind, places in (("buoy", "buoys"), ("coast", "ports")):
        for member, words, limit in (
            ("first_peak_m", "first peak", 2),
            ("arrival_s", "arrival", 1),
        ):
            changes = found[f"{kind}_{member}"]
            label = f"The savings' change to the {words}, {{}} of {len(changes)} {places}"
            worst = at_most(label.format("worst"), float(np.max(changes)), "%", limit)
            if kind == "coast":
                figures.append(
                    at_most(label.format("median"), float(np.median(changes)), "%", limit)
                )
                worst = worst.held_to(at_most(worst.label, worst.value, "%", 8 * limit))
            figures.append(worst)
    setup = f"""
        Three hours of the 2011 tsunami from UCSB's 190 subfaults, on the {ours["cells"]:,} cells of
        `japan`: {ours["updates"] / 1e6:.0f} million cell updates, or {plain["updates"] / 1e6:.0f}
        million with both savings off. ANUGA gets the same triangles on the stereographic plane,
        with the final uplift as its start. It runs the first {ANUGA_PART_S // 60} minutes, and its
        time is scaled up to {found["anuga_s"]:.0f} s.
        """
    ports = """
        At the worst ports the waves are one or two cells long, so a long local step
        gives another answer than the shortest. Both are far rougher than that difference,
        and are marked as not resolved. Where the coast is resolved, as at Okushiri, the difference
        is small.
        """
    return Section("Tohoku", setup, figures, [ports])

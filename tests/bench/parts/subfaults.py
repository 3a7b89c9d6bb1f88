"""What a finely divided fault costs."""

import os
import subprocess

import numpy as np
from service.harness import BUILD, Json
from validation.figures import at_most
from validation.page import Section

from ..bench import Bench, by_turns

ALONG, DOWN, KM_PER_DEGREE = 7, 6, 111.195


def divided(fault: Json) -> list[Json]:
    strike, dip = np.radians([fault["strike"], fault["dip"]])
    length_km, width_km = fault["length_km"] / ALONG, fault["width_km"] / DOWN
    pieces = []
    for along_km in (np.arange(ALONG) - (ALONG - 1) / 2) * length_km:
        for down_km in (np.arange(DOWN) - (DOWN - 1) / 2) * width_km:
            north_km = along_km * np.cos(strike) - down_km * np.cos(dip) * np.sin(strike)
            east_km = along_km * np.sin(strike) + down_km * np.cos(dip) * np.cos(strike)
            east_km /= np.cos(np.radians(fault["latitude"]))
            place = {
                "latitude": fault["latitude"] + north_km / KM_PER_DEGREE,
                "longitude": fault["longitude"] + east_km / KM_PER_DEGREE,
                "depth_km": fault["depth_km"] + down_km * np.sin(dip),
            }
            pieces.append(fault | place | {"length_km": length_km, "width_km": width_km})
    return pieces


def source_cost(bench: Bench, event: Json) -> Json:
    file = bench.write("subfaults.json", {"region": bench.mesh("japan").name, "event": event})
    command = [BUILD / "tsunamictl", "run", file, "-o", "subfaults", "--threads=2"]
    # GNU time, since a child of this process would start with all of its memory.
    timed = ["/usr/bin/time", "--format=%M", "--output=peak", *map(os.fspath, command)]
    subprocess.run(timed, cwd=bench.folder, check=True, capture_output=True)
    run = bench.read("subfaults/run.json")
    peak_mb = int((bench.folder / "peak").read_text()) / 1024
    return {"faults": len(event["faults"]), "source_s": run["source_wall_s"], "peak_mb": peak_mb}


def measure(bench: Bench) -> Json:
    few = bench.tohoku(hours=0.1)
    many = few | {"faults": [piece for fault in few["faults"] for piece in divided(fault)]}
    ways = {"few": lambda: source_cost(bench, few), "many": lambda: source_cost(bench, many)}
    return by_turns(ways, 5)


def describe(found: Json) -> Section:
    few, many = found["few"], found["many"]
    label = f"{many['faults']:,} subfaults over {few['faults']}"
    figures = [
        at_most(f"{label}: source time", many["source_s"] / few["source_s"], "", 10),
        at_most(f"{label}: peak memory", many["peak_mb"] / few["peak_mb"], "", 1.2),
    ]
    setup = f"""
        Tohoku's subfaults, whole and each cut into {ALONG} × {DOWN}, through `tsunamictl run` on
        `japan`. The source takes {few["source_s"]:.2f} and {many["source_s"]:.2f} s, and the
        program {few["peak_mb"]:.0f} and {many["peak_mb"]:.0f} MB.
        """
    return Section("Many subfaults", setup, figures)

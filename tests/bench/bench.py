"""What the parts of the benchmark work with."""

import json
import os
import subprocess
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from statistics import median
from typing import Any

import numpy as np
from service import tohoku
from service.harness import BUILD, Json
from validation.results import Results
from validation.study import Study

NO_SAVINGS: Json = {"local_steps": False, "skip_quiet": False}


class Bench(Study):
    def tohoku(self, hours: float = 3) -> Json:
        faults = tohoku.subfaults(self.data)
        return tohoku.EPICENTRE | {"faults": faults, "duration_s": 3600 * hours}

    def write(self, file: str, content: Json) -> str:
        (self.folder / file).write_text(json.dumps(content))
        return file

    def run_on(self, file: str, threads: int = 2, isa: str = "", **changes: Any) -> Results:
        self.threads = threads
        with instruction_set(isa):
            return self.run(file, **changes)


@contextmanager
def instruction_set(name: str) -> Iterator[None]:
    """Makes the programs use the named one, or with no name the best."""
    if name:
        os.environ["TSUNAMID_ISA"] = name
    try:
        yield
    finally:
        os.environ.pop("TSUNAMID_ISA", None)


def program(name: str, *arguments: object) -> Json:
    """Runs one of the benchmark's C programs."""
    found: Json = json.loads(
        subprocess.check_output([BUILD / "tests" / name, *map(str, arguments)])
    )
    return found


def by_turns(ways: Mapping[str, Callable[[], Json]], rounds: int) -> dict[str, Json]:
    """The median of every figure of each way. Taking turns shares out a busy host's slow spells."""
    runs = [{name: way() for name, way in ways.items()} for _ in range(rounds)]
    return {
        name: {key: median(run[name][key] for run in runs) for key in runs[0][name]}
        for name in ways
    }


def cost(run: Results) -> Json:
    return {"wall_s": run.run["wall_s"], "updates": run.run["cell_updates"], "cells": run.cells}


def changes_percent(ours: Results, plain: Results, member: str, ids: list[str]) -> list[float]:
    """How far a member of some points differs between two runs. NaN if only one has it."""
    pairs = [(ours.points[id_][member], plain.points[id_][member]) for id_ in ids]
    return [
        0.0 if a == b else 100 * abs((a or np.nan) / (b or np.nan) - 1)
        for a, b in pairs
        if (a, b) != (None, None)
    ]

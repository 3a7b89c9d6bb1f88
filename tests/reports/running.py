"""Runs the scenarios in this folder."""

import json
from pathlib import Path
from typing import Any

from service.harness import ctl

HERE = Path(__file__).parent


class Results:
    """What `tsunamictl run` left in a folder."""

    def __init__(self, scenario: str | Path, folder: Path) -> None:
        done = ctl("run", HERE / scenario, "-o", folder)
        assert done.returncode == 0, done.stderr
        self.folder = folder
        self.said = done.stdout + done.stderr
        self.run = self.read("run.json")
        self.points = {point["id"]: point for point in self.read("points.json")["points"]}

    def read(self, name: str) -> Any:
        return json.loads((self.folder / name).read_text())

"""Reads the folder that `tsunamictl run` writes."""

import json
from pathlib import Path

import netCDF4
import numpy as np
from service.harness import Json

from .figures import Array


class Results:
    def __init__(self, folder: Path, processor_s: float) -> None:
        self.folder = folder
        self.processor_s = processor_s  # of the whole program
        self.run: Json = json.loads((folder / "run.json").read_text())
        self.cells: int = self.run["cells"]
        self.zones = self._listed("inundation.json", "zones", "name")
        self.points = self._listed("points.json", "points", "id")
        self._fields: dict[str, Array] = {}
        self.x, self.y = self.field("mesh_face_x"), self.field("mesh_face_y")
        self.bed_m = self.field("elevation_m")

    def _listed(self, file: str, member: str, key: str) -> dict[str, Json]:
        return {item[key]: item for item in json.loads((self.folder / file).read_text())[member]}

    def field(self, name: str) -> Array:
        """A variable of fields.nc, with NaN where it has no value."""
        if name not in self._fields:
            with netCDF4.Dataset(self.folder / "fields.nc") as file:
                self._fields[name] = np.ma.filled(file[name][:].astype(float), np.nan)
        return self._fields[name]

    def snapshot(self, name: str, time_s: float) -> Array:
        (index,) = np.flatnonzero(np.isclose(self.field("time_s"), time_s, rtol=1e-4))
        return self.field(name)[index]

    def runup_m(self, zone: str | None = None) -> float:
        """In a zone or else the whole region, which is listed last. NaN if nothing flooded."""
        value = self.zones[zone or list(self.zones)[-1]]["max_runup_m"]
        return np.nan if value is None else value

    def series(self, point: str) -> tuple[Array, Array]:
        """Times, and the surface then; NaN while the point is dry."""
        path = self.folder / "series.csv"
        headings = path.read_text().partition("\n")[0].split(",")
        rows = np.genfromtxt(path, delimiter=",", skip_header=1, usecols=(0, headings.index(point)))
        return rows[:, 0], rows[:, 1]

    def corners(self) -> tuple[Array, Array]:
        """x and y, with a row of three for each cell."""
        nodes = self.field("mesh_face_nodes").astype(int)
        return self.field("mesh_node_x")[nodes], self.field("mesh_node_y")[nodes]

    def areas(self) -> Array:
        x, y = self.corners()
        return 0.5 * np.sum(x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1), axis=1)

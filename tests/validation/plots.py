"""The look that all plots share."""

import io
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure as Canvas
from PIL import Image

matplotlib.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "lines.linewidth": 1.3,
    }
)

# Keywords for Axes.plot.
MODEL: dict[str, Any] = {"color": "#0b62a4", "label": "tsunamid"}
EXACT: dict[str, Any] = {"color": "#d1495b", "linestyle": "--", "label": "analytic"}
MEASURED: dict[str, Any] = {
    "color": "#d1495b",
    "ls": "",
    "marker": ".",
    "ms": 4,
    "label": "measured",
}
GROUND: dict[str, Any] = {"color": "#9c8a6e", "linewidth": 1}


def panels(rows: int, columns: int, height: float = 2.5, **options: Any) -> tuple[Canvas, Any]:
    """A canvas as wide as the page, with rows `height` inches high, and its axes in a flat list."""
    canvas = Canvas(figsize=(9, rows * height), layout="constrained")
    return canvas, canvas.subplots(rows, columns, squeeze=False, **options).ravel()


def save(canvas: Canvas, path: Path) -> None:
    """Writes a PNG with a palette, which is a third of the size."""
    full = io.BytesIO()
    canvas.savefig(full, format="png", dpi=100)
    path.parent.mkdir(exist_ok=True)
    picture = Image.open(full).convert("RGB")
    picture.quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)

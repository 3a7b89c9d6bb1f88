"""Measured figures and their limits. A figure that is NaN meets no limit."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Figure:
    label: str
    value: float
    unit: str = ""
    reference: float | None = None
    limit: str = ""  # in words; empty if the figure is only reported
    met: bool = True
    others: str = ""  # what other codes have published
    fallback: "Figure | None" = None

    @property
    def fails(self) -> bool:
        return not self.met and not (self.fallback and self.fallback.met)

    def held_to(self, fallback: "Figure") -> "Figure":
        """For a limit beyond the converged equations, as the section must show. The terminal still
        calls it missed, but only the wider limit of `fallback` fails the run."""
        return replace(self, fallback=fallback)

    def cells(self) -> list[str]:
        """Label, value, reference, limit and verdict."""
        value, reference, limit = quantity(self.value, self.unit), "", self.limit
        if self.reference is not None:
            value += f" ({100 * (self.value / self.reference - 1):+.1f} %)"
            reference = quantity(self.reference, self.unit)
        if self.fallback and not self.met:
            limit += f"; held {self.fallback.limit}"
        verdict = "" if not self.limit else "met" if self.met else "**missed**"
        return [self.label, value, reference, limit, verdict]

    def __str__(self) -> str:
        return "{:<52} {:<22} {:<10} {} {}".format(*self.cells()).rstrip()


def quantity(value: float, unit: str = "") -> str:
    digits = f"{value:,.0f}" if abs(value) >= 99.95 or isinstance(value, int) else f"{value:#.3g}"
    return f"{digits} {unit}".rstrip()


def reported(
    label: str, value: float, unit: str = "", reference: float | None = None, others: str = ""
) -> Figure:
    return Figure(label, value, unit, reference, others=others)


def within(
    label: str, value: float, unit: str, reference: float, percent: float, others: str = ""
) -> Figure:
    met = bool(100 * abs(value / reference - 1) <= percent)
    return Figure(label, value, unit, reference, f"within {percent:g} %", met, others)


def at_most(label: str, value: float, unit: str, limit: float, others: str = "") -> Figure:
    words = f"at most {limit:g} {unit}".rstrip()
    return Figure(label, value, unit, None, words, bool(value <= limit), others)


def at_least(label: str, value: float, unit: str, limit: float, others: str = "") -> Figure:
    words = f"at least {limit:g} {unit}".rstrip()
    return Figure(label, value, unit, None, words, bool(value >= limit), others)


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def nrmsd_percent(model: Array, reference: Array) -> float:
    """RMS difference over the range of the reference, leaving out where that is dry (NaN)."""
    wet = ~np.isnan(reference)
    return 100 * rms(model[wet] - reference[wet]) / float(np.ptp(reference[wet]))

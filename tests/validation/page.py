"""Writes docs/validation.md, one section at a time."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from service.harness import ROOT

from .figures import Figure

PAGE = ROOT / "docs" / "validation.md"

OPENING = """\
# Validation

How tsunamid compares with exact solutions, laboratory tanks and real tsunamis. This page and its
plots are written by `scripts/validate`.

```sh
scripts/validate              # every case
scripts/validate monai        # one case, and only its section of this page
scripts/validate --coarse     # the quick versions that CI runs
```

The scenarios are in `scenarios/benchmarks/`. Their grids come from formulas or from the public
data in `TSUNAMID_DATA`, so the script copies each scenario to `build/validation/CASE/` and writes
its inputs beside it. There you can change it and run it again with `tsunamictl run`.

Every case uses the default forecast scheme, unless it compares schemes, and the same solver
constants. Mesh size, friction and the flood threshold are stated for each. Run-up is the
`max_runup_m` of a forecast: the highest water at the edge of the flood. NRMSD is the RMS
difference from the reference over the reference's range; where only the model is dry, its bed
stands for the surface.

Other codes' figures are as their authors published them: GeoClaw's in the NTHMP benchmark report
of González, LeVeque and others (2011), SWALS's in `GeoscienceAustralia/ptha`, Celeris's in
`plynett/plynett.github.io`, and VOLNA's in Dutykh, Poncet and Dias (2011). Celeris's laboratory
results include dispersion, which the shallow-water equations lack.
"""


@dataclass(frozen=True)
class Section:
    """Shown as the title, the setup, a table of the figures, and then the rest."""

    title: str
    setup: str
    figures: Sequence[Figure]
    rest: Sequence[str] = ()  # paragraphs, tables and the images of Study.publish

    @property
    def failures(self) -> list[Figure]:
        return [figure for figure in self.figures if figure.fails]


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table, without the columns that are empty."""
    columns = [column for column in zip(headings, *rows, strict=True) if any(column[1:])]
    lines = ["| " + " | ".join(row) + " |" for row in zip(*columns, strict=True)]
    return "\n".join([lines[0], "|---" * len(columns) + "|", *lines[1:]])


def tidy(text: str) -> str:
    """Refills the paragraphs of an indented string, and leaves tables, images and lists alone."""
    return "\n\n".join(
        block
        if block.startswith(("|", "![", "- ", "```", "#"))
        else textwrap.fill(" ".join(block.split()), 100, break_on_hyphens=False)
        for block in textwrap.dedent(text).strip().split("\n\n")
    )


def render(section: Section) -> str:
    figures = table(
        ["Figure", "tsunamid", "Reference", "Other codes"],
        [[*figure.cells()[:3], figure.others] for figure in section.figures],
    )
    blocks = [f"## {section.title}", section.setup, figures, *section.rest]
    return "\n\n".join(map(tidy, blocks))


def rewrite(name: str, section: Section, order: Sequence[str]) -> None:
    """Replaces one case's section, and keeps the others that are named in `order`."""
    parts = re.split(r"<!-- case: (\w+) -->", PAGE.read_text() if PAGE.exists() else "")
    sections = dict(zip(parts[1::2], parts[2::2], strict=True)) | {name: render(section)}
    kept = [f"<!-- case: {n} -->\n{sections[n].strip()}\n" for n in order if n in sections]
    PAGE.write_text("\n".join([OPENING, *kept]))

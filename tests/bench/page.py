"""Writes docs/performance.md and its plot."""

import re
from pathlib import Path

from service.harness import ROOT, Json
from validation import plots
from validation.page import render, tidy

from . import rivals
from .parts import PARTS, hump

OPENING = """
# Performance

This page and its plot are written by `scripts/bench`. Speeds are
ratios between runs made side by side on one machine. Our own times are medians of runs that take
turns, on two threads unless stated. *Both savings* are `local_steps` and `skip_quiet`, which are on
by default; [the method](method.md#savings) explains them.

```sh
scripts/bench               # everything, in about half an hour
scripts/bench tohoku        # one part, leaving this page alone
```

The machine: {processor}, {threads} virtual processors on a shared host, using {isa}. Its times vary
by a quarter from run to run.

![Time loops beside other codes', on a logarithmic scale](images/performance.png)
"""


def draw(found: dict[str, Json]) -> None:
    flat, tohoku, okushiri = found["hump"], found["tohoku"], found["okushiri"]
    anuga, off = f"ANUGA {rivals.ANUGA_VERSION}", "savings off"
    others = {
        "Hump": {anuga: flat["anuga"]["wall_s"]}
        | ({"GeoClaw, equal error": hump.geoclaw_s(flat)} if flat["geoclaw"] else {}),
        "Tohoku, 3 hours": {anuga: tohoku["anuga_s"]},
        "Okushiri, 8 minutes": {},
    }
    canvas, axes = plots.panels(3, 1, height=1.3, sharex=True, height_ratios=[4, 3, 2])
    for ax, (title, times_s), ours in zip(
        axes, others.items(), (flat, tohoku, okushiri), strict=True
    ):
        bars = times_s | {off: ours["plain"]["wall_s"], "tsunamid": ours["default"]["wall_s"]}
        colours = ["#a0a0a0"] * len(times_s) + ["#8db8dc", plots.MODEL["color"]]
        drawn = ax.barh(list(bars), list(bars.values()), color=colours, log=True)
        ax.bar_label(drawn, [f"{seconds:.3g} s" for seconds in bars.values()], padding=3)
        ax.set_title(title, loc="left", fontweight="bold")
    axes[-1].set(xlabel="seconds in the time loop, on two threads", xlim=(0.2, 1000))
    plots.save(canvas, ROOT / "docs" / "images" / "performance.png")


def write(found: dict[str, Json]) -> None:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    isa = found["kernel"]["machine"]["isa"].upper().replace("512", "-512")
    processor = re.sub(r"\((R|TM)\)", "", names[0]) if names else "an unnamed processor"
    opening = OPENING.format(processor=processor, threads=len(names), isa=isa)
    sections = [render(part.describe(found[name])) for name, part in PARTS.items()]
    draw(found)
    text = "\n\n".join([tidy(opening), *sections])
    (ROOT / "docs" / "performance.md").write_text(text + "\n")

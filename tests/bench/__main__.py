"""The command line behind scripts/bench."""

import argparse
import json
import os
import shutil
import sys
import time
from pathlib import Path

from service.harness import BUILD, ROOT

from . import page
from .bench import Bench
from .parts import PARTS


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench", add_help=False)
    parser.add_argument("names", nargs="*", metavar="PART")
    parser.add_argument("--page", action="store_true")
    options = parser.parse_args()
    for name in set(options.names) - set(PARTS):
        parser.error(f"there is no part '{name}'; choose from {', '.join(PARTS)}")
    data = Path(os.environ.get("TSUNAMID_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not (data / "events").is_dir():
        parser.error(f"{data} holds no events/; set TSUNAMID_DATA to the reference data")

    kept = {name: BUILD / "bench" / f"{name}.json" for name in PARTS}
    bench = Bench("bench", BUILD / "bench" / "work", data, coarse=False, threads=2)
    missed = []
    for name in options.names or ([] if options.page else PARTS):
        print(f"\n== {name}", flush=True)
        start_s = time.monotonic()
        found = PARTS[name].measure(bench)
        kept[name].write_text(json.dumps(found))
        section = PARTS[name].describe(found)
        print(*section.figures, f"({time.monotonic() - start_s:.0f} s)", sep="\n")
        missed += [figure.label for figure in section.failures]
    shutil.rmtree(bench.folder)

    if options.page or not options.names:
        for name in (name for name, path in kept.items() if not path.exists()):
            parser.error(f"'{name}' has not been measured; run scripts/bench {name} first")
        page.write({name: json.loads(path.read_text()) for name, path in kept.items()})
    if missed:
        print("\nbench: goals were missed:", *missed, sep="\n  ", file=sys.stderr)
    return 1 if missed else 0


sys.exit(main())

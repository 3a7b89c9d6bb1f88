"""The command line behind scripts/validate."""

import argparse
import os
import shutil
import sys
import time
from pathlib import Path

from service.harness import BUILD, ROOT

from . import cases, page
from .study import Study


def main() -> int:
    known = cases.load()
    parser = argparse.ArgumentParser(prog="scripts/validate", add_help=False)
    parser.add_argument("names", nargs="*", metavar="CASE")
    parser.add_argument("--coarse", action="store_true")
    parser.add_argument("--threads", type=int, metavar="N")
    options = parser.parse_args()
    for name in set(options.names) - set(known):
        parser.error(f"there is no case '{name}'; choose from {', '.join(known)}")
    data = Path(os.environ.get("TSUNAMID_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not (data / "benchmarks").is_dir():
        parser.error(f"{data} holds no benchmarks/; set TSUNAMID_DATA to the reference data")

    usual = [n for n, case in known.items() if not options.coarse or getattr(case, "IN_CI", True)]
    failed = []
    for name in options.names or usual:
        print(f"\n== {name}", flush=True)
        start_s = time.monotonic()
        folder = BUILD / "validation" / (f"{name}-coarse" if options.coarse else name)
        shutil.rmtree(folder, ignore_errors=True)
        study = Study(name, folder, data, coarse=options.coarse, threads=options.threads)
        section = known[name].validate(study)
        print(*section.figures, f"({time.monotonic() - start_s:.0f} s)", sep="\n")
        if not options.coarse:
            page.rewrite(name, section, list(known))
        if section.failures:
            failed.append(name)
    if failed:
        print(f"\nvalidate: limits were missed in {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


sys.exit(main())

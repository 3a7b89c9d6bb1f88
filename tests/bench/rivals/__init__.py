"""Installs and runs the codes that we are compared with, in an environment of their own."""

import json
import os
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import Any

import numpy as np
from service.harness import BUILD, Json

ANUGA_VERSION, CLAWPACK_VERSION = "4.2.0", "5.14.0"
HERE, HOME = Path(__file__).parent, BUILD / "rivals"
PYTHON, CLAW = HOME / "bin" / "python", HOME / f"clawpack-{CLAWPACK_VERSION}"

GEOCLAW_MAKEFILE = """\
CLAW_PKG = geoclaw
EXE = xgeoclaw
FFLAGS = -O3 -march=native -fopenmp
GEOLIB = $(CLAW)/geoclaw/src/2d/shallow
include $(GEOLIB)/Makefile.geoclaw
SOURCES = $(addprefix $(CLAW)/riemann/src/,rpn2_geoclaw.f rpt2_geoclaw.f geoclaw_riemann_utils.f)
include $(CLAW)/clawutil/src/Makefile.common
"""


class RivalError(RuntimeError):
    pass


def call(*command: object) -> str:
    """Runs a command in the rivals' folder, on two threads, and returns its last line."""
    HOME.mkdir(parents=True, exist_ok=True)
    settings = {"OMP_NUM_THREADS": "2", "OMP_STACKSIZE": "256M", "FC": "gfortran"}
    settings |= {"CLAW": str(CLAW), "CLAW_PYTHON": str(PYTHON), "PYTHONPATH": str(CLAW)}
    words = list(map(str, command))
    done = subprocess.run(
        words, cwd=HOME, env=os.environ | settings, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise RivalError(f"{' '.join(words)} failed:\n{done.stderr[-2000:]}")
    return done.stdout.strip().rpartition("\n")[2]


def install() -> None:
    if not PYTHON.exists():
        call(sys.executable, "-m", "venv", HOME)
    call(PYTHON, "-m", "pip", "install", f"anuga=={ANUGA_VERSION}")


def anuga(**given: Any) -> Json:
    """The time loop's `wall_s` and `steps`. See anuga_run.py for what must be given."""
    install()
    np.savez(HOME / "anuga.npz", **given)
    found: Json = json.loads(call(PYTHON, HERE / "anuga_run.py", "anuga.npz"))
    return found


def geoclaw(columns: int) -> Json:
    """The hump on so many squares a side: `wall_s`, and `surface_m` at `time_s` 100 km east."""
    install()
    if not CLAW.exists():  # only the source release has the Fortran
        wanted = f"clawpack=={CLAWPACK_VERSION}"
        call(PYTHON, "-m", "pip", "download", "--no-deps", "--no-binary=clawpack", wanted)
        with tarfile.open(HOME / f"{CLAW.name}.tar.gz") as archive:
            archive.extractall(HOME)
    if not (HOME / "xgeoclaw").exists():
        (HOME / "Makefile").write_text(GEOCLAW_MAKEFILE)
        call("make", ".exe")
    found: Json = json.loads(call(PYTHON, HERE / "geoclaw_run.py", columns))
    return found

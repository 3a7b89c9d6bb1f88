"""Writes a small store with the programs that are built, to stand for their format in tests."""

import gzip
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from service.harness import SEA, Daemon, build_mesh, quake


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        mesh = build_mesh(SEA | {"size_m": 40000}, folder / "sea.nc")
        with Daemon(folder, [mesh], config="[self_test]\ninterval_h = 0") as daemon:
            daemon.forecast(quake(id="kept", magnitude=8.3))
        file = daemon.state / "tsunamid.db"
        with closing(sqlite3.connect(file, isolation_level=None)) as store:
            # Dated far ahead, so that retention never finds it old.
            store.execute("UPDATE runs SET ended_at = 4e9")
            store.execute("UPDATE events SET updated_at = 4e9")
            store.execute("VACUUM")
            [(number,)] = store.execute("PRAGMA user_version")
        kept = Path(__file__).with_name(f"format-{number}.db.gz")
        kept.write_bytes(gzip.compress(file.read_bytes(), mtime=0))
        print(f"Wrote {kept}")


if __name__ == "__main__":
    main()

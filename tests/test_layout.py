"""Folders depend one way."""

import re

import pytest
from service.harness import ROOT

# Each may include itself and those that it lists.
SCIENCE = {"solver", "scenarios"}
DESK = SCIENCE | {"db", "api/common", "api/feeds", "api/products", "api/desk"}
MAY_USE = {
    "solver": set(),
    "scenarios": {"solver"},
    "db": SCIENCE,
    "api/common": {"solver/status.h", "scenarios/text", "scenarios/event/iso_time.h"},
    "api/feeds": SCIENCE | {"api/common"},
    "api/products": SCIENCE | {"api/common"},
    "api/desk": DESK,
    "api/http": {"solver/status.h", "scenarios/text", "api/common"},
    "api/routes": DESK | {"api/http"},
    "daemon": DESK | {"api/http", "api/routes"},
}
ONLY_IN = {"microhttpd.h": "api/http", "sqlite3.h": "db"}


def is_within(path, place):
    return path == place or path.startswith(place + "/")


def strays(folder, text):
    allowed = MAY_USE[folder] | {folder}
    own = re.findall(r'#\s*include "(.*)"', text)
    outside = re.findall(r"#\s*include <(.*)>", text)
    return [p for p in own if ".." in p or not any(is_within(p, a) for a in allowed)] + [
        p for p in outside if ONLY_IN.get(p, folder) != folder or (ROOT / p).exists()
    ]


@pytest.mark.parametrize("folder", MAY_USE)
def test_a_folder_includes_only_what_it_may(folder):
    files = list((ROOT / folder).rglob("*.[ch]"))
    assert files
    assert {str(f): found for f in files if (found := strays(folder, f.read_text()))} == {}


def test_every_source_in_api_is_in_one_of_those_folders():
    for file in (ROOT / "api").rglob("*.[ch]"):
        assert any(is_within(str(file.relative_to(ROOT)), folder) for folder in MAY_USE), file


def test_a_wrong_include_is_found():
    assert strays("api/desk", '#include "api/http/http.h"\n#include <microhttpd.h>') == [
        "api/http/http.h",
        "microhttpd.h",
    ]
    assert strays("api/http", '#include "scenarios/event/event.h"')

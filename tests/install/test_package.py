"""The package, built from a clone and used with the clone gone, as an administrator would."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from service import harness
from service.harness import BUILD, ROOT, Daemon

pytestmark = pytest.mark.slow


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """The .deb of what is committed. TSUNAMID_TEST_PACKAGE names one to test instead."""
    if given := os.environ.get("TSUNAMID_TEST_PACKAGE"):
        return Path(given)
    folder = tmp_path_factory.mktemp("package")
    clone = folder / "clone"
    run("git", "clone", "--quiet", ROOT.as_uri(), clone)
    run("cmake", "-B", "build", "-DBUILD_TESTING=OFF", "-DTSUNAMID_WERROR=ON", cwd=clone)
    cached = os.environ | {"CCACHE_BASEDIR": str(clone)}
    run("cmake", "--build", "build", "--parallel", os.cpu_count(), cwd=clone, env=cached)
    run("cpack", "-B", folder, cwd=clone / "build")
    shutil.rmtree(clone)
    (deb,) = folder.glob("*.deb")
    return deb


@pytest.fixture(scope="module")
def root(package, tmp_path_factory):
    """A folder that stands for / after the package has been installed."""
    folder = tmp_path_factory.mktemp("root")
    run("dpkg-deb", "--raw-extract", package, folder)
    run(folder / "DEBIAN/postinst", "configure", env=os.environ | {"DPKG_ROOT": str(folder)})
    return folder


def test_the_package_declares_what_it_needs_and_makes_its_user(package, root):
    needs = run("dpkg-deb", "--field", package, "Depends").stdout
    assert all(name in needs for name in ("gmsh", "ferret-datasets", "libgdal", "libsqlite3"))
    assert (root / "DEBIAN/conffiles").read_text() == "/etc/tsunamid/tsunamid.conf\n"
    assert re.match(r"tsunamid:x:[1-9].*nologin", (root / "etc/passwd").read_text())


def test_it_meshes_japan_and_forecasts_tohoku_with_the_checkout_gone(root, tmp_path, monkeypatch):
    monkeypatch.setattr(harness, "BUILD", root / "usr/bin")
    monkeypatch.chdir(tmp_path)
    harness.build_mesh("japan", root / "var/lib/tsunamid/meshes/japan.nc")
    shipped = (root / "etc/tsunamid/tsunamid.conf").read_text()
    with Daemon(tmp_path, config=shipped.replace("= /var/", f"= {root}/var/"), threads=2) as daemon:
        tohoku = root / "usr/share/tsunamid/events/tohoku-2011.json"
        result = daemon.ctl("submit", tohoku, "--wait", "--json")
        assert result.returncode == 0, result.stderr
        buoy = daemon.points(json.loads(result.stdout)["runs"][0])["21418"]
        assert (
            1.87 / 2.2 < buoy["first_peak_m"] < 1.87 * 2.2
        )  # as recorded, from a centroid solution
        assert "<html" in daemon.get("/").text


def test_the_unit_is_sound_and_confined(root, tmp_path):
    unit = tmp_path / "tsunamid.service"
    text = (root / "usr/lib/systemd/system/tsunamid.service").read_text()
    assert text == (ROOT / "systemd/tsunamid.service").read_text()
    unit.write_text(text.replace("=/usr/bin/", f"={root}/usr/bin/"))
    verdict = run(
        "systemd-analyze", "verify", unit, env=os.environ | {"MANPATH": f"{root}/usr/share/man"}
    )
    assert verdict.stdout + verdict.stderr == ""
    run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)


def test_the_man_pages_set_cleanly_and_give_every_option(root):
    def page(name):
        done = run(
            "man",
            "--warnings",
            name,
            env=os.environ
            | {"MANPATH": f"{root}/usr/share/man", "MANWIDTH": "120", "MANROFFOPT": "-rHY=0"},
        )
        assert done.stderr == ""
        return done.stdout

    for program, *command in (["tsunamid"], ["tsunamictl", "mesh"], ["tsunamictl", "submit"]):
        options = re.findall(
            r"--[a-z-]+", run(root / "usr/bin" / program, *command, "--help").stdout
        )
        text = page(program)
        assert options
        assert [option for option in options if option not in text] == []
    assert "min_magnitude" in page("tsunamid.conf")


def test_every_setting_that_the_configuration_shows_is_accepted(root, tmp_path):
    shipped = (root / "etc/tsunamid/tsunamid.conf").read_text().replace("= /var/", f"= {root}/var/")
    (tmp_path / "wording").mkdir()
    ring = [[150, 10], [160, 10], [160, 16], [150, 10]]
    (tmp_path / "responsibility.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [ring]})
    )
    shipped = re.sub(r"= /etc/tsunamid/(?=wording|responsibility)", f"= {tmp_path}/", shipped)
    (tmp_path / "conf").write_text(re.sub(r"^#(?=\S)", "", shipped, flags=re.MULTILINE))
    shape = {"type": "Polygon", "coordinates": [ring]}
    areas = [
        {"type": "Feature", "properties": {"id": id_, "name": id_}, "geometry": shape}
        for id_ in ("CHL-1", "PER-3")
    ]
    region = harness.SEA | {"areas": {"type": "FeatureCollection", "features": areas}}
    sea = harness.build_mesh(region, tmp_path / "sea.nc")
    run(root / "usr/bin/tsunamid", "--check", "--config", tmp_path / "conf", "--mesh", sea)


def test_the_library_builds_its_example(root, tmp_path):
    (description,) = root.glob("usr/lib/**/tsunami.pc")
    flags = run("pkg-config", "--cflags", "--libs", description).stdout.split()
    example = root / "usr/share/doc/tsunamid/docs/example.c"
    run(
        "cc", "-std=c11", "-Wall", "-Wextra", "-Werror", example, *flags, "-o", tmp_path / "example"
    )
    uplift_m, crest_m, crest_s = map(float, re.findall(r"[\d.]+", run(tmp_path / "example").stdout))
    # Half of a long ridge goes each way at sqrt(g h), from its top, 122 km from the gauge.
    assert 0.35 * uplift_m < crest_m < 0.55 * uplift_m
    assert crest_s == pytest.approx(122e3 / (9.81 * 4000) ** 0.5, rel=0.1)


def test_installing_under_a_prefix_points_the_unit_there_and_keeps_a_configuration(tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path)
    configuration = tmp_path / "etc/tsunamid/tsunamid.conf"
    unit = (tmp_path / "lib/systemd/system/tsunamid.service").read_text()
    assert f"ExecStart={tmp_path}/bin/tsunamid --config {configuration}\n" in unit
    configuration.write_text("# mine\n")
    run("cmake", "--install", BUILD, "--prefix", tmp_path)
    assert configuration.read_text() == "# mine\n"

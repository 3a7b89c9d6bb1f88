"""Elevation as people have it. A cell's mean of a plane is the plane at its centre."""

import gzip
import re
import subprocess

import netCDF4
import numpy as np
import pytest
from meshing import box, build, refusal, write_esri, write_msh

# Far from any coast, where ETOPO5 has nothing to say against an invented slope.
BOUNDS = box(-150.9, -150.1, 40.1, 40.5)
X, Y = np.linspace(-151, -150, 21), np.linspace(40, 40.6, 13)


def slope(x, y):
    return -3000 + 900 * (x + 151) - 500 * (y - 40)


Z = slope(*np.meshgrid(X, Y))


def write_netcdf(
    path,
    x=X,
    y=Y,
    z=Z,
    names=("lon", "lat"),
    by_column=False,
    kind="f4",
    file_format="NETCDF3_CLASSIC",
    **attributes,
):
    with netCDF4.Dataset(path, "w", format=file_format) as file:
        for name, values, units in zip(
            names, (x, y), ("degrees_east", "degrees_north"), strict=True
        ):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
            if name not in ("lon", "lat"):
                file[name].units = units
        fill = attributes.pop("fill", None)
        variable = file.createVariable(
            "relief", kind, names if by_column else names[::-1], fill_value=fill
        )
        variable.setncatts(attributes)
        variable[:] = z.T if by_column else z
    return path.name


def gdal(folder, *command):
    subprocess.run([*command, "-q"], cwd=folder, check=True)
    return command[-1]


def gzipped(folder, name):
    (folder / f"{name}.gz").write_bytes(gzip.compress((folder / name).read_bytes()))
    return f"{name}.gz"


def geotiff(folder, *options):
    return gdal(folder, "gdal_translate", *options, write_esri(folder / "z.asc", X, Y, Z), "z.tif")


def xyz(folder):
    rows = np.column_stack([a.ravel() for a in (*np.meshgrid(X + 360, Y), Z)])
    np.savetxt(folder / "z.xyz", rows[::-1], fmt="%.5f", header="lon lat z")
    return "z.xyz"


UNEVEN_Y = 40 + 0.6 * np.linspace(0, 1, 13) ** 1.3
FORMS = {
    "south first": lambda d: write_netcdf(d / "z.nc"),
    "north first": lambda d: write_netcdf(d / "z.nc", y=Y[::-1], z=Z[::-1]),
    "lon, lat": lambda d: write_netcdf(d / "z.nc", by_column=True),
    "other names, east first": lambda d: write_netcdf(
        d / "z.nc", x=X[::-1], z=Z[:, ::-1], names=("j", "i"), by_column=True
    ),
    "0 to 360, gzipped": lambda d: gzipped(d, write_netcdf(d / "z.nc", x=X + 360)),
    "packed NetCDF-4": lambda d: write_netcdf(
        d / "z.nc",
        kind="i2",
        file_format="NETCDF4",
        fill=-32768,
        scale_factor=0.05,
        add_offset=-2500.0,
    ),
    "says down, in feet": lambda d: write_netcdf(
        d / "z.nc", z=-Z / 0.3048, positive="down", units="ft"
    ),
    "uneven rows": lambda d: write_netcdf(
        d / "z.nc", y=UNEVEN_Y, z=slope(*np.meshgrid(X, UNEVEN_Y))
    ),
    "depths": lambda d: {"file": write_esri(d / "z.asc", X, Y, -Z), "positive": "down"},
    "xyz, gzipped": lambda d: gzipped(d, xyz(d)),
    "GeoTIFF, gzipped": lambda d: gzipped(d, geotiff(d)),
    "scaled GeoTIFF": lambda d: geotiff(
        d,
        "-ot",
        "Int16",
        "-scale",
        "-3000",
        "-2000",
        "0",
        "20000",
        "-a_scale",
        "0.05",
        "-a_offset",
        "-3000",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_one_slope_gives_the_same_depths_however_it_is_stored(tmp_path, form):
    mesh = build(tmp_path, mesh=write_msh(tmp_path, BOUNDS), elevation=[FORMS[form](tmp_path)])
    assert mesh.bed == pytest.approx(slope(mesh.x, mesh.y), abs=0.03)


@pytest.mark.parametrize("form", ["GeoTIFF", "AAIGrid", "netCDF", "crs"])
def test_a_projected_grid_lands_in_its_place(tmp_path, form):
    source = geotiff(tmp_path, "-a_srs", "EPSG:4326")
    warp = [
        "-t_srs",
        "EPSG:32605",
        "-tr",
        "500",
        "500",
        "-r",
        "bilinear",
        "-et",
        "0",
        "-dstnodata",
        "-99999",
    ]
    layer = gdal(tmp_path, "gdalwarp", *warp, source, "utm.tif")
    if form != "GeoTIFF":
        driver = "AAIGrid" if form == "crs" else form
        layer = gdal(
            tmp_path,
            "gdal_translate",
            "-of",
            driver,
            layer,
            "utm.nc" if form == "netCDF" else "utm.asc",
        )
    lattice = write_msh(tmp_path, BOUNDS)
    if form == "crs":
        (tmp_path / "utm.prj").unlink()
        (tmp_path / "utm.asc.aux.xml").unlink(missing_ok=True)
        assert '"crs"' in refusal(tmp_path, mesh=lattice, elevation=[layer])
        layer = {"file": layer, "crs": "EPSG:32605"}
    mesh = build(tmp_path, mesh=lattice, elevation=[layer])
    assert mesh.bed == pytest.approx(slope(mesh.x, mesh.y), abs=0.05)  # 5 m across the slope


@pytest.mark.parametrize("form", ["NetCDF", "GeoTIFF"])
def test_a_global_grid_is_cropped_past_180_without_a_seam(tmp_path, form):
    x, y = np.arange(-179.5, 180), np.arange(-89.5, 90)
    z = np.tile(-6000 + 10 * (x % 360), (len(y), 1))
    layer = write_netcdf(tmp_path / "z.nc", x, y, z)
    if form == "GeoTIFF":
        layer = gdal(tmp_path, "gdal_translate", layer, "z.tif")
    mesh = build(tmp_path, bounds=box(-190, -60, -5, 5), size_m=200e3, elevation=[layer])
    assert mesh.bed == pytest.approx(-6000 + 10 * (mesh.x % 360), abs=0.01)


@pytest.mark.parametrize("form", ["NetCDF", "ESRI", "GeoTIFF"])
def test_minus_9999_is_water_unless_declared_missing(tmp_path, form):
    z = np.full_like(Z, -9999)

    def layer(fill):
        if form == "NetCDF":
            return write_netcdf(tmp_path / "z.nc", z=z, fill=fill)
        name = write_esri(tmp_path / "z.asc", X, Y, z, fill)
        return name if form == "ESRI" else gdal(tmp_path, "gdal_translate", name, "z.tif")

    lattice = write_msh(tmp_path, BOUNDS)
    assert "has a hole" in refusal(tmp_path, mesh=lattice, elevation=[layer(-9999)])
    assert (build(tmp_path, mesh=lattice, elevation=[layer(None)]).bed == -9999).all()


def test_a_hole_is_named_and_an_earlier_layer_fills_it(tmp_path):
    z = np.full_like(Z, -100)
    z[6, 10] = 32767  # 40.3 N, 150.5 W
    region = {"mesh": write_msh(tmp_path, BOUNDS)}
    name = write_esri(tmp_path / "z.asc", X, Y, z)
    assert "32767 at 40.3000 N 150.5000 W" in refusal(tmp_path, **region, elevation=[name])
    layer = {"file": name, "nodata": 32767}
    assert re.search(
        r"z.asc has a hole .* at 40.(2[7-9]|3[0-2])\d+ N 150.(4[7-9]|5[0-2])\d+ W",
        refusal(tmp_path, **region, elevation=[layer]),
    )
    bed = build(tmp_path, **region, elevation=[-200, layer]).bed
    assert -200 < bed.min() < -110
    assert np.median(bed) == -100


def test_a_grid_reaches_half_a_cell_past_its_nodes_and_no_further(tmp_path):
    layer = write_esri(tmp_path / "z.asc", X, Y, Z)
    message = refusal(tmp_path, bounds=box(-151, -149, 40, 40.6), size_m=9000, elevation=[layer])
    assert re.search(r"no elevation data covers 40.\d+ N 149.\d+ W", message)
    mesh = build(
        tmp_path, bounds=box(-151.025, -149.975, 39.975, 40.625), size_m=9000, elevation=[layer]
    )
    assert mesh.bed == pytest.approx(slope(mesh.x, mesh.y), abs=10)


def test_a_bed_is_the_mean_over_its_cell(tmp_path):
    x = np.arange(0.0, 321.0)
    ripples = -50 + 20 * np.cos(np.pi * x / 2) * np.ones((321, 1))  # ten to a cell
    mesh = build(
        tmp_path,
        coordinates="cartesian",
        mesh=write_msh(tmp_path, box(0, 320, 0, 320)),
        elevation=[write_esri(tmp_path / "z.asc", x, x, ripples)],
    )
    assert mesh.bed == pytest.approx(-50, abs=0.2)


def test_a_grid_upside_down_in_sign_is_noticed(tmp_path):
    lattice = write_msh(tmp_path, BOUNDS)
    wide = write_netcdf(tmp_path / "wide.nc")
    depths = write_esri(tmp_path / "depths.asc", X[5:12], Y[4:9], -Z[4:9, 5:12])
    message = refusal(tmp_path, mesh=lattice, elevation=[wide, depths])
    assert re.search(r"depths.asc looks upside down in sign: at 40.\d+ N 150.\d+ W", message)
    assert '"positive": "down"' in refusal(
        tmp_path, mesh=lattice, elevation=[write_esri(tmp_path / "all.asc", X, Y, -Z)]
    )


def test_datums_are_recorded_and_reconciled(tmp_path):
    region = {"mesh": write_msh(tmp_path, BOUNDS), "datum": "MSL"}
    layer = {"file": write_esri(tmp_path / "z.asc", X, Y, Z - 0.8), "datum": "MHW"}
    assert (
        "on the datum MHW, but the region is on MSL"
        in build(tmp_path, **region, elevation=[layer]).warnings
    )
    mesh = build(tmp_path, **region, elevation=[layer | {"offset_m": 0.8}])
    assert mesh.bed == pytest.approx(slope(mesh.x, mesh.y), abs=0.001)
    assert (mesh.settings["datum"], mesh.settings["elevation"], mesh.warnings) == (
        "MSL",
        "z.asc on MHW +0.8 m",
        "",
    )


def test_a_file_cut_short_is_not_read_as_sea_level(tmp_path):
    lattice = write_msh(tmp_path, BOUNDS)
    for name in (write_netcdf(tmp_path / "z.nc"), geotiff(tmp_path), "z.asc"):
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-600])
        assert re.search("damaged|cut short", refusal(tmp_path, mesh=lattice, elevation=[name]))


# Each file's outer nodes and range of heights, as its publisher gives them.
REAL = {
    "japan/etopo1min139E147E34N41N.asc.gz": (139, 147, 34, 41, -9231, 2285),
    "japan/japan_dem.tif japan/japan_dem.nc": (122.033, 184.967, 14.033, 54.967, -9685, 2395),
    "hawaii/hawaii_1min.asc.gz": (-162.983, -153.017, 17.017, 23.983, -6134, 4079),
    "hawaii/hilo_grid_1_3_arcsec.tif hawaii/hilo_grid_1_3_arcsec.nc": (
        204.9004,
        204.965,
        19.7101,
        19.7739,
        -30,
        109,
    ),
    "hawaii/kahului_sample_1s.tt2": (203.5190, 203.5370, 20.8901, 20.9027, -16.7, 13.3),
    "crescent_city/cresc1secm_mod.asc": (235.7655, 235.8405, 41.7165, 41.7696, -43.8, 25.8),
    "okushiri/OK24.tif okushiri/OK24.nc": (137.537, 141.530, 39.537, 44.263, -3920, 1335),
    "okushiri/OK03.tif okushiri/OK03.nc": (139.3893, 139.6641, 41.9959, 42.2707, -1432, 100),
    "okushiri/AO15.tif okushiri/AO15.nc": (139.4342, 139.4999, 42.0312, 42.0725, -87, 50),
    "okushiri/MO01.tif okushiri/MO01.nc": (139.4112, 139.4332, 42.0779, 42.1458, -27, 50),
    "okushiri/MO01.xyz": (139.4112, 139.4332, 42.0779, 42.1458, -34, 50),
    "okushiri/MB05.tif okushiri/MB05.nc": (139.4139, 139.4263, 42.0946, 42.1034, -21, 50),
    "chile/etopo10min120W60W60S0S.asc": (-120, -60, -60, 0, -7939, 5614),
    "azores/azores_1min.nc": (-33, -23, 35.5, 43, -5158, 1117),
}


@pytest.mark.slow
@pytest.mark.parametrize("names", REAL)
def test_real_grids_mesh_and_their_conversions_agree(tmp_path, shared_data, names):
    *edges, lowest, highest = REAL[names]
    lattice = write_msh(tmp_path, box(*edges), squares=60)
    beds = []
    for name in names.split():
        layer = {"file": str(shared_data / "bathymetry" / name)} | (
            {"positive": "down"} if "cresc" in name else {}
        )
        mesh = build(tmp_path, mesh=lattice, elevation=[layer])
        assert mesh.warnings == ""
        assert lowest - 1 <= mesh.bed.min() < 0.6 * lowest
        assert 0 < mesh.bed.max() <= highest + 1
        beds.append(mesh.bed)
    assert beds[0] == pytest.approx(beds[-1], abs=1e-3 * highest)


def test_real_depths_taken_for_heights_are_noticed(tmp_path, shared_data):
    lattice = write_msh(tmp_path, box(235.77, 235.84, 41.72, 41.76))
    depths = str(shared_data / "bathymetry" / "crescent_city/cresc1secm_mod.asc")
    assert "upside down" in build(tmp_path, mesh=lattice, elevation=[depths]).warnings

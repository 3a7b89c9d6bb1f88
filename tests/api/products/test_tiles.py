"""Map tiles, read back pixel by pixel."""

import io
import math

import pytest
from api.beach import beach_quake
from PIL import Image, ImageColor

CLEAR = (0, 0, 0, 0)


def tile_and_pixel(daemon, folder, latitude, longitude, zoom):
    x = (longitude + 180) % 360 / 360 * 2**zoom
    y = (1 - math.asinh(math.tan(math.radians(latitude))) / math.pi) / 2 * 2**zoom
    reply = daemon.get(f"{folder}/{zoom}/{int(x)}/{int(y)}.png")
    assert reply.headers["Content-Type"] == "image/png", reply.text
    return Image.open(io.BytesIO(reply.content)), (int(x % 1 * 256), int(y % 1 * 256))


def colour_at(*where):
    tile, pixel = tile_and_pixel(*where)
    return tile.getpixel(pixel)


def legend_colours(daemon, layer, value):
    """The colours that a value, give or take the smoothing between cells, has in the legend."""
    stops = next(x for x in daemon.json("/v1/layers")["layers"] if x["name"] == layer)["stops"]
    found = ([s for s in stops if s["from"] <= value * scale][-1] for scale in (0.9, 1.1))
    return {ImageColor.getcolor(stop["colour"], "RGBA") for stop in found}


@pytest.mark.parametrize("longitude", [179.7, 179.999, -179.999, -179.4])
@pytest.mark.parametrize(("layer", "name"), [("height", "max_height_m"), ("arrival", "arrival_s")])
def test_the_sea_has_its_legends_colour_either_side_of_180(
    beach, beach_run, layer, name, longitude
):
    run = f"/v1/runs/{beach_run['id']}"
    value = beach.json(f"{run}/at", latitude=0.2, longitude=longitude)[name]
    colour = colour_at(beach, f"{run}/tiles/{layer}", 0.2, longitude, 9)
    assert colour in legend_colours(beach, layer, value)


def test_flow_depth_is_drawn_on_flooded_land_alone(daemon, flooded_run):
    folder, points = f"/v1/runs/{flooded_run['id']}/tiles/flow_depth", daemon.points(flooded_run)
    town, hill, buoy = (
        colour_at(daemon, folder, points[name]["latitude"], points[name]["longitude"], 15)
        for name in ("town", "hill", "shelf-buoy")
    )
    assert town in legend_colours(daemon, "flow_depth", points["town"]["max_depth_m"])
    assert hill == buoy == CLEAR


def test_the_base_map_has_blue_sea_and_brown_land_and_ends_with_the_mesh(beach):
    sea, land, beyond = (
        colour_at(beach, "/v1/regions/beach/tiles", y, 179.5, 7) for y in (-0.5, 0.95, 1.2)
    )
    assert sea[2] > sea[0]
    assert land[0] > land[2]
    assert (sea[3], land[3], beyond) == (255, 255, CLEAR)


def test_sea_that_the_wave_had_no_time_to_reach_is_hatched(beach):
    def drawn_share(duration_s):
        run = beach.forecast(beach_quake(0.01, duration_s=duration_s))
        tile, _ = tile_and_pixel(beach, f"/v1/runs/{run['id']}/tiles/height", 0.3, 179.2, 13)
        return tile.getchannel("A").histogram()[255] / 256**2

    assert (drawn_share(30), drawn_share(7200)) == (1 / 8, 0)


@pytest.mark.parametrize("tile", ["depth/1/0/0", "height/23/0/0", "height/1/2/0", "height/1/0/-1"])
def test_a_tile_that_cannot_exist_is_refused_with_what_can(beach, beach_run, tile):
    reply = beach.get(f"/v1/runs/{beach_run['id']}/tiles/{tile}.png")
    assert reply.status_code == 404
    assert "; give " in reply.json()["detail"]

"""An invented seismic agency: its messages, and a web server on loopback that offers them."""

import hashlib
import json
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from service.harness import Json

NOW_MS = 1000 * int(time.time()) - 600_000  # ten minutes ago, so that it is live


def feature(name: str, minute: float = 10, **changes: Any) -> Json:
    """A USGS feature for an earthquake under SEA, as it stood some minutes after its origin."""
    place = [changes.pop("longitude", 152.5), changes.pop("latitude", 13), changes.pop("depth", 20)]
    properties = {
        "mag": 8.0,
        "magType": "mww",
        "time": NOW_MS,
        "updated": changes.get("time", NOW_MS) + 60_000 * minute,
        "net": name[:2],
        "ids": f",{name},",
        "status": "reviewed",
    }
    return {
        "type": "Feature",
        "id": name,
        "properties": properties | changes,
        "geometry": {"type": "Point", "coordinates": place},
    }


def deletion(name: str, minute: float, **changes: Any) -> Json:
    """As the USGS writes it: with no time or magnitude, and zeros for a position."""
    gone = feature(name, minute, status="deleted", mag=None, longitude=0, latitude=0, depth=None)
    gone["properties"] |= {"time": None} | changes
    return gone


def collection(*features: Json) -> Json:
    return {"type": "FeatureCollection", "features": features}


def tensor(strike: float = 0, dip: float = 20, moment: float = 1.26e21) -> Json:
    """The products of a detail that has a moment tensor."""
    properties = {
        "nodal-plane-1-strike": strike,
        "nodal-plane-1-dip": dip,
        "nodal-plane-1-rake": 90,
        "scalar-moment": moment,
        "derived-latitude": 13.1,
        "derived-longitude": 152.4,
        "derived-depth": 18,
    }
    return {"moment-tensor": [{"properties": {k: str(v) for k, v in properties.items()}}]}


def fdsn_text(*events: tuple[str, float, float], contributor: str = "ZZ") -> str:
    """A list of events under SEA, each an id, seconds after NOW_MS, and a magnitude."""
    lines = ["#EventID|Time|Latitude|Longitude|Depth/km|Contributor|MagType|Magnitude"]
    for name, later_s, magnitude in events:
        lines.append(f"{name}|{iso(later_s)}|13|152.5|20|{contributor}|Mw|{magnitude}")
    return "\n".join(lines) + "\n"


def iso(later_s: float) -> str:
    return datetime.fromtimestamp(NOW_MS / 1000 + later_s, UTC).isoformat()


def quakeml_event(name: str, magnitude: float, **changes: Any) -> str:
    """An event under SEA as SeisComP exports it: with times of creation, but not of modification.

    Times are seconds after NOW_MS, and a part made at None has none.
    """
    given: dict[str, Any] = {"made": 60, "origin_made": 60, "magnitude_made": 60, "later_s": 0}
    given |= {"latitude": 13}
    given |= {"kind": "earthquake", "scale": "Mw", "agency": name[:2].upper()} | changes

    def created(later_s: Any) -> str:
        inner = f"<agencyID>{given['agency']}</agencyID><creationTime>{iso(later_s or 0)}"
        return "" if later_s is None else f"<creationInfo>{inner}</creationTime></creationInfo>"

    return f"""<event publicID="smi:org.gfz-potsdam.de/geofon/{name}">
      <type>{given["kind"]}</type>{created(given["made"])}
      <origin publicID="o/{name}"><time><value>{iso(float(given["later_s"]))}</value></time>
        <latitude><value>{given["latitude"]}</value></latitude>
        <longitude><value>152.5</value></longitude><depth><value>20000</value></depth>
        {created(given["origin_made"])}</origin>
      <magnitude publicID="m/{name}"><mag><value>{magnitude}</value></mag>
        <type>{given["scale"]}</type>{created(given["magnitude_made"])}</magnitude></event>"""


def quakeml(*events: str) -> str:
    return f"""<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2"
      xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
      <eventParameters publicID="smi:local/all">{"".join(events)}</eventParameters></q:quakeml>"""


def slip_table(latitude: float = 13, longitude: float = 152.5, depth_km: float = 20) -> str:
    """A model of two subfaults, of about Mw 8 at 20 km."""
    rows = [f"{longitude},{latitude + d},{depth_km},100,60,0,20,90,3\n" for d in (-0.45, 0.45)]
    return "lonc,latc,depth_km,length_km,width_km,strike,dip,rake,slip_m\n" + "".join(rows)


@dataclass
class Answer:
    body: bytes | str | Json = b""
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)
    tagged: bool = True  # with an ETag, which is honoured
    hangs: bool = False


@dataclass
class Asked:
    path: str  # with its query
    headers: dict[str, str]
    status: int
    at_s: float


class MockFeed:
    """Answers each path as `pages` says, and records in `asked` what it was asked."""

    def __init__(self) -> None:
        self.pages: dict[str, Answer | Callable[[str], Answer]] = {}
        self.asked: list[Asked] = []
        self.closing = threading.Event()
        feed = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                feed.answer(self)

            def log_message(self, *_: Any) -> None:
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server.server_port}"

    def answer(self, request: BaseHTTPRequestHandler) -> None:
        path, _, query = request.path.partition("?")
        page = self.pages.get(path, Answer(status=404))
        answer = page(query) if callable(page) else page
        body = json.dumps(answer.body) if isinstance(answer.body, dict) else answer.body
        data = body.encode() if isinstance(body, str) else body
        status, headers = answer.status, dict(answer.headers)
        if answer.tagged and status == 200:
            headers["ETag"] = f'"{hashlib.sha256(data).hexdigest()}"'
            if request.headers["If-None-Match"] == headers["ETag"]:
                status, data = 304, b""
        self.asked.append(Asked(request.path, dict(request.headers), status, time.monotonic()))
        if answer.hangs:
            self.closing.wait()
            return
        try:
            request.send_response(status)
            for name, value in (headers | {"Content-Length": str(len(data))}).items():
                request.send_header(name, value)
            request.end_headers()
            request.wfile.write(data)
        except ConnectionError:  # the daemon has had enough, or has stopped
            pass

    def asked_for(self, path: str) -> list[Asked]:
        return [asked for asked in self.asked if asked.path.partition("?")[0] == path]

    def __enter__(self) -> "MockFeed":
        threading.Thread(target=self.server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.closing.set()
        self.server.shutdown()
        self.server.server_close()

"""A mock of Geofabrik's server, written from download.geofabrik.de/technical.html.

The index is GeoJSON with each region's outline, id, parent and addresses. A file has its MD5 sum
beside it, and the address of the latest is redirected to that of a day.
"""

import hashlib
import json
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

REGIONS = {  # by path: the name, and west, south, east and north
    "south-america": ("South America", (-85, -57, -30, 14)),
    "south-america/brazil": ("Brazil", (-74, -34, -32, 6)),
    "south-america/brazil/sul": ("Sul<br />*(Brasil)*", (-58, -34, -47, -22)),
    "europe": ("Europe", (-30, 34, 46, 81)),
    "europe/monaco": ("Monaco", (7.40, 43.71, 7.45, 43.76)),
    "europe/atlantis": ("Atlantis", None),
}


@dataclass
class Mock:
    data: bytes
    """Each region's file."""
    index: str = ""
    asked: list = field(default_factory=list)
    sent: bytes | None = None
    """What arrives in place of the data."""
    size: int | None = None
    going_on: threading.Event = field(default_factory=threading.Event)
    """While it is cleared, a download trickles."""


def index_of(url):
    def feature(path, name, box):
        *parents, region = path.split("/")
        about = {"id": region, "name": name, "urls": {"pbf": f"{url}/{path}-latest.osm.pbf"}}
        about |= {"parent": parents[-1]} if parents else {}
        ring = box and [(box[x], box[y]) for x, y in ((0, 1), (2, 1), (2, 3), (0, 3), (0, 1))]
        outline = box and {"type": "MultiPolygon", "coordinates": [[ring]]}
        return {"type": "Feature", "properties": about, "geometry": outline}

    features = [feature(path, *region) for path, region in REGIONS.items()]
    return {"type": "FeatureCollection", "features": features}


@contextmanager
def geofabrik(data):
    mock = Mock(data)
    mock.going_on.set()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mock.asked.append(f"{self.command} {self.path}")
            if self.path.endswith("-latest.osm.pbf"):
                return self.answer(b"", 302, Location=self.path.replace("latest", "270101"))
            if self.path.endswith(".md5"):
                name = self.path.rpartition("/")[2].removesuffix(".md5")
                return self.answer(f"{hashlib.md5(mock.data).hexdigest()}  {name}\n".encode())
            if self.path.endswith(".osm.pbf"):
                return self.answer(mock.sent or mock.data, size=mock.size or len(mock.data))
            return self.answer(json.dumps(index_of(url)).encode())

        def answer(self, body, status=200, size=None, **headers):
            self.send_response(status)
            for header in {**headers, "Content-Length": size or len(body)}.items():
                self.send_header(*header)
            self.end_headers()
            with suppress(OSError):
                for at in range(0, len(body) * (self.command == "GET"), 2**13):
                    self.wfile.write(body[at : at + 2**13])
                    if size:
                        mock.going_on.wait(0.1)

        def log_message(self, *_):
            pass

        do_HEAD = do_GET  # noqa: N815

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        url = f"http://127.0.0.1:{http.server_port}"
        mock.index = f"{url}/index-v1.json"
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield mock
        finally:
            mock.going_on.set()
            http.shutdown()

import dataclasses
import http.server
import json
import threading
from pathlib import Path

import pytest

from creg_tools.datasets import command, download


@dataclasses.dataclass
class Outcome:
    code: int
    out: str
    err: str


class Suite:
    """The command, over a catalog and a cache of the test's own."""

    def __init__(self, root: Path, capsys):
        self.catalog = root / "catalog"
        self.catalog.mkdir()
        self.file = root / "cache" / "datasets" / "tiny.hdf5"
        self._capsys = capsys

    def describe(self, recipe, **changes):
        entry = {"title": "Tiny", "credit": "", "licence": "", "metric": "l2", "recipe": recipe}
        shape = {"dimension": 4, "rows": 10, "queries": 3}
        (self.catalog / "tiny.json").write_text(json.dumps({**entry, **shape, **changes}))

    def run(self, *arguments):
        code = command.main([str(argument) for argument in arguments], self.catalog)
        return Outcome(code, *self._capsys.readouterr())

    def get(self, *options):
        return self.run("get", "tiny", *options)


@pytest.fixture
def suite(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("CREG_CACHE", str(tmp_path / "cache"))
    return Suite(tmp_path, capsys)


class Handler(http.server.BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        server = self.server
        server.ranges.append(self.headers["Range"])
        if not self.headers["User-Agent"].startswith("Mozilla/"):
            return self.send_error(403)
        if server.errors:
            return self.send_error(server.errors.pop(0))
        start, size = 0, len(server.body)
        unchanged = self.headers["If-Range"] in (None, server.tag)
        if self.headers["Range"] and server.honours_range and unchanged:
            start = int(self.headers["Range"][len("bytes=") : -1]) + server.range_error
            self.send_response(206 if start < size else 416)
            span = f"{start}-{size - 1}" if start < size else "*"
            self.send_header("Content-Range", f"bytes {span}/{size}")
        else:
            self.send_response(200)
        body = server.body[start:]
        self.send_header("ETag", server.tag)
        if server.tells_length:
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: server.cuts.pop(0)] if server.cuts else body)


class Server(http.server.HTTPServer):
    """Serves `body` on loopback. Each answer uses up one of `errors`, or else one of `cuts`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/tiny"
        self.body = b""
        self.tag = '"1"'
        self.honours_range = self.tells_length = True
        self.range_error = 0
        self.errors, self.cuts, self.ranges = [], [], []


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "_PAUSE_SECONDS", 0)
    with Server() as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.005,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()

"""A station whose state a test sets, behind the real web server."""

import io
import json
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from http.client import HTTPConnection

from PIL import Image

from scanwright.daemon.errors import RefusedError
from scanwright.daemon.settings.schema import WebSettings
from scanwright.daemon.station.oversight.view import Delivered, Status
from scanwright.daemon.web.server import start_web
from tests.pages import PROSE, Sheet

MARKUP = "<img src=x onerror=\"document.title='ran'\"> & Sons"


def jpeg(height):
    Image.fromarray(Sheet(300, height).text(20, 30, PROSE, size=9).pixels).save(data := io.BytesIO(), "JPEG")
    return data.getvalue()


class FakeStation:
    def __init__(self, folder):
        self.now = Status("ready", "Acme Flatbed 9", ("default", "photo"), 0, 0, ())
        self.asked, self.rows = [], 0
        self.delivered = []
        for name, title, text in [("b-2", "Harbour dues", PROSE), ("a-1", MARKUP, f"Invoice from {MARKUP}")]:
            (path := folder / f"Reçu {name}.pdf").write_bytes(b"%PDF-" + name.encode())
            time, notes = datetime(2031, 5, 4, 9, 30, tzinfo=UTC), (f"Keep {MARKUP}",) * (name == "a-1")
            self.delivered.append(Delivered(name, time, "default", title, 2, {"pdf": path}, text, notes))

    def become(self, **changes):
        self.now = replace(self.now, **changes)

    def status(self):
        return self.now

    def scan(self, profile="default"):
        if profile not in self.now.profiles:
            raise RefusedError(f"there is no profile {profile}")
        self.asked.append(profile)
        self.become(state="scanning")

    def finish(self):
        self.asked.append("finish")
        self.become(open_pages=0)

    def preview(self):
        return jpeg(self.rows) if self.rows else None

    def documents(self, search="", limit=50):
        return [document for document in self.delivered if search.lower() in document.excerpt.lower()][:limit]

    def document(self, document_id):
        return next((document for document in self.delivered if document.id == document_id), None)

    def text(self, document_id):
        return self.document(document_id).excerpt

    def thumbnail(self, document_id):
        return jpeg(420)

    def counters(self):
        return {"pages_total": 1234567, "waiting_documents": 0}


@contextmanager
def served(station, **settings):
    server = start_web(station, WebSettings(**{"port": 0, **settings}))
    try:
        yield server
    finally:
        server.stop()


def ask(server, path, method="GET", body=None, **headers):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=20)
    connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
    response = connection.getresponse()
    response.body = response.read()
    response.json = json.loads(response.body) if response.getheader("Content-Type") == "application/json" else None
    connection.close()
    return response

"""The JSON API, health and metrics. docs/web.md describes them; what is under /api/v1 may grow but never change."""

import dataclasses
import os
import stat
import typing
from pathlib import Path
from typing import Any, BinaryIO

from flask import Blueprint, Response, abort, request, send_file, url_for

from scanwright.daemon.station.oversight.view import Delivered, ScannerState, StationView

_MOST_DOCUMENTS = 500
_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "txt": "text/plain",
    "json": "application/json",
    "md": "text/markdown",
    "csv": "text/csv",
}
_TAKEN = "The file is no longer in the drop folder."


def text_field(name: str, default: str) -> str:
    """From the request's JSON object, whatever content type it claims. No body is an empty object."""
    body = request.get_json(force=True, silent=True) if request.get_data() else {}
    if not isinstance(body, dict) or body.keys() - {name} or not isinstance(body.get(name, default), str):
        abort(400, f'The body must be JSON like {{"{name}": "..."}}.')
    return body.get(name, default)


def api(station: StationView) -> Blueprint:
    routes = Blueprint("api", __name__)

    def known(document_id: str) -> Delivered:
        return station.document(document_id) or abort(404, "There is no such document.")

    @routes.get("/api/v1/status")
    def status() -> dict[str, Any]:
        return dataclasses.asdict(station.status())

    @routes.post("/api/v1/scan")
    def scan() -> tuple[dict[str, Any], int]:
        station.scan(text_field("profile", "default"))
        return status(), 202

    @routes.post("/api/v1/finish")
    def finish() -> tuple[dict[str, Any], int]:
        station.finish()
        return status(), 202

    @routes.get("/api/v1/preview")
    def preview() -> Response:
        jpeg = station.preview()
        return Response(jpeg, mimetype="image/jpeg") if jpeg else Response(status=204)

    @routes.get("/api/v1/documents")
    def documents() -> dict[str, Any]:
        limit = request.args.get("limit", type=int) if "limit" in request.args else 50
        if limit is None or not 1 <= limit <= _MOST_DOCUMENTS:
            abort(400, f"The limit must be a number from 1 to {_MOST_DOCUMENTS}.")
        return {"documents": [_described(found) for found in station.documents(request.args.get("search", ""), limit)]}

    @routes.get("/api/v1/documents/<document_id>")
    def document(document_id: str) -> dict[str, Any]:
        return _described(known(document_id)) | {"text": station.text(document_id) or ""}

    @routes.get("/api/v1/documents/<document_id>/thumbnail")
    def thumbnail(document_id: str) -> Response:
        jpeg = station.thumbnail(known(document_id).id) or abort(404, "The document has no thumbnail.")
        return Response(jpeg, mimetype="image/jpeg", headers={"Cache-Control": "private, max-age=3600"})

    @routes.get("/api/v1/documents/<document_id>/files/<kind>")
    def file(document_id: str, kind: str) -> Response:
        path = known(document_id).files.get(kind) or abort(404, "The document was not made in that format.")
        media_type = _MEDIA_TYPES.get(kind, "application/octet-stream")
        return send_file(_opened(path), media_type, as_attachment=True, download_name=path.name)

    @routes.get("/health")
    def health() -> tuple[dict[str, Any], int]:
        problems = station.status().problems
        return {"healthy": not problems, "problems": problems}, 503 if problems else 200

    @routes.get("/metrics")
    def metrics() -> Response:
        return Response(_metrics(station), content_type="text/plain; version=0.0.4; charset=utf-8")

    return routes


def _described(document: Delivered) -> dict[str, Any]:
    # Whether the files are still there is not looked up: a drop folder on a dead share would hang the list.
    files = {
        kind: {"name": path.name, "url": url_for("api.file", document_id=document.id, kind=kind)}
        for kind, path in document.files.items()
    }
    return {
        "id": document.id,
        "time": document.time.astimezone().isoformat(timespec="seconds"),
        "profile": document.profile,
        "title": document.title,
        "pages": document.pages,
        "excerpt": document.excerpt,
        "notes": document.notes,
        "thumbnail": url_for("api.thumbnail", document_id=document.id),
        "files": files,
    }


def _opened(path: Path) -> BinaryIO:
    """Others can write to the drop folder, so a link or a pipe that has taken the file's place is not served."""
    try:
        descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
    except OSError:
        abort(410, _TAKEN)
    if not stat.S_ISREG(os.fstat(descriptor).st_mode):
        os.close(descriptor)
        abort(410, _TAKEN)
    return os.fdopen(descriptor, "rb")


def _metrics(station: StationView) -> str:
    status = station.status()
    lines = ["# TYPE scanwright_state gauge"]
    lines += [
        f'scanwright_state{{state="{state}"}} {state == status.state:d}' for state in typing.get_args(ScannerState)
    ]
    for name, value in sorted({"healthy": int(not status.problems), **station.counters()}.items()):
        kind = "counter" if name.endswith("_total") else "gauge"
        lines += [f"# TYPE scanwright_{name} {kind}", f"scanwright_{name} {value}"]
    return "\n".join(lines) + "\n"

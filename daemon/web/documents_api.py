"""The routes for finished documents."""

import dataclasses
from typing import Any

from flask import Blueprint, Response, abort, request, send_file, url_for

from scanwright.daemon.station.controls import Controls
from scanwright.daemon.station.spool.stored_document import media_type
from scanwright.daemon.station.view import Document
from scanwright.daemon.web.bodies import flag, json_fields

Json = dict[str, Any]
_MOST_DOCUMENTS = 500


def documents_api(controls: Controls) -> Blueprint:
    routes = Blueprint("documents", __name__, url_prefix="/api/v1/documents")

    @routes.get("")
    def documents() -> Json:
        limit = request.args.get("limit", type=int) if "limit" in request.args else 50
        if limit is None or not 1 <= limit <= _MOST_DOCUMENTS:
            abort(400, f"The limit must be a number from 1 to {_MOST_DOCUMENTS}.")
        found = controls.archive.documents(
            request.args.get("search", ""), limit + 1, request.args.get("before"), flag("waiting")
        )
        return {"documents": [_described(each) for each in found[:limit]], "more": len(found) > limit}

    @routes.get("/<document_id>")
    def document(document_id: str) -> Json:
        return _described(controls.archive.document(document_id)) | {"text": controls.archive.text(document_id)}

    @routes.delete("/<document_id>")
    def delete(document_id: str) -> Response:
        controls.archive.delete(document_id)
        return Response(status=204)

    @routes.post("/<document_id>/reopen")
    def reopen(document_id: str) -> tuple[Json, int]:
        job = controls.archive.reopen(document_id)
        return dataclasses.asdict(controls.status()) | {"job": job}, 202

    @routes.post("/<document_id>/remake")
    def remake(document_id: str) -> tuple[Json, int]:
        fields = json_fields(language=str, compression=str)
        if any(sign in fields.get("language", "") for sign in "/.~$"):
            abort(400, "A language is named by its code here, such as `deu`. Trained packs are named in the settings.")
        job = controls.archive.remake(document_id, fields.get("language"), fields.get("compression"))
        return dataclasses.asdict(controls.status()) | {"job": job}, 202

    @routes.get("/<document_id>/thumbnail")
    def thumbnail(document_id: str) -> Response:
        return _picture(controls.archive.thumbnail(document_id))

    @routes.get("/<document_id>/pages/<int:place>")
    def page(document_id: str, place: int) -> Response:
        return _picture(controls.archive.page_picture(document_id, place, flag("large")))

    @routes.get("/<document_id>/files/<kind>")
    def file(document_id: str, kind: str) -> Response:
        opened, name = controls.archive.file(document_id, kind)
        return send_file(
            opened, media_type(kind), as_attachment=True, download_name=name.encode(errors="replace").decode()
        )

    return routes


def _picture(jpeg: bytes) -> Response:
    return Response(jpeg, mimetype="image/jpeg", headers={"Cache-Control": "private, max-age=3600"})


def _described(document: Document) -> Json:
    # Whether the files are still there is not looked up: a drop folder on a dead share would hang the list.
    files = {
        kind: {"name": name, "url": url_for(".file", document_id=document.id, kind=kind)}
        for kind, name in document.files.items()
    }
    return vars(document) | {
        "time": document.time.astimezone().isoformat(timespec="seconds"),
        "thumbnail": url_for(".thumbnail", document_id=document.id),
        "files": files,
    }

"""The routes for the scanner and the drafts. What is under /api/v1 may grow, but never change its meaning."""

import dataclasses
import os
import typing
from typing import Any

from flask import Blueprint, Response, abort, request, url_for

from scanwright.daemon.station.controls import Controls
from scanwright.daemon.station.drafts.editing import Action, Edit
from scanwright.daemon.station.drafts.uploads import Upload
from scanwright.daemon.web.bodies import flag, json_fields

Json = dict[str, Any]
UPLOAD_PATH = "/api/v1/upload"


def station_api(controls: Controls) -> Blueprint:
    routes = Blueprint("station", __name__)

    @routes.get("/api/v1/status")
    def status() -> Json:
        return dataclasses.asdict(controls.status())

    @routes.post("/api/v1/scan")
    def scan() -> tuple[Json, int]:
        controls.scan(**json_fields(profile=str, draft=str))
        return status(), 202

    @routes.post("/api/v1/finish")
    def finish() -> tuple[Json, int]:
        # This route has always ignored its body, so only a JSON object is looked at.
        controls.finish(**json_fields(draft=str) if b'"draft"' in request.get_data() else {})
        return status(), 202

    @routes.post("/api/v1/cancel")
    def cancel() -> tuple[Json, int]:
        controls.cancel()
        return status(), 202

    @routes.post("/api/v1/undo")
    def undo() -> tuple[Json, int]:
        controls.undo(**json_fields(draft=str))
        return status(), 202

    @routes.post("/api/v1/discard")
    def discard() -> tuple[Json, int]:
        controls.discard(**json_fields(draft=str))
        return status(), 202

    @routes.post("/api/v1/retry")
    def retry() -> tuple[Json, int]:
        controls.retry()
        return status(), 202

    @routes.post(UPLOAD_PATH)
    def upload() -> tuple[Json, int]:
        if not controls.status().upload_megabytes:
            abort(409, "Uploads are turned off: `web.upload_megabytes` is 0.")
        files = [file for _, file in request.files.items(multi=True)]
        uploads = [Upload(file.filename or "", file.stream, _size(file.stream)) for file in files]
        job = controls.upload(uploads, request.form.get("profile"), request.form.get("draft"))
        return status() | {"job": job}, 202

    @routes.delete("/api/v1/events/<event_id>")
    def dismiss(event_id: str) -> Response:
        controls.dismiss(event_id)
        return Response(status=204)

    @routes.get("/api/v1/preview")
    def preview() -> Response:
        jpeg = controls.preview()
        return Response(jpeg, mimetype="image/jpeg") if jpeg else Response(status=204)

    @routes.get("/api/v1/drafts/<draft_id>")
    def draft(draft_id: str) -> Json:
        found, pages = controls.draft(draft_id)
        page_list = [
            dataclasses.asdict(page) | {"picture": url_for(".picture", draft_id=draft_id, number=page.number)}
            for page in pages
        ]
        return dataclasses.asdict(found) | {"page_list": page_list}

    @routes.post("/api/v1/drafts/<draft_id>")
    def edit(draft_id: str) -> Json:
        fields, actions = json_fields(action=str, page=int, to=int, degrees=int, revision=int), typing.get_args(Action)
        if fields.get("action") not in actions or "page" not in fields:
            abort(400, f"An edit needs a `page`, and an `action` that is one of {', '.join(actions)}.")
        controls.edit(draft_id, Edit(**fields))
        return draft(draft_id)

    @routes.get("/api/v1/drafts/<draft_id>/pages/<int:number>")
    def picture(draft_id: str, number: int) -> Response:
        return Response(controls.page_picture(draft_id, number, flag("large")), mimetype="image/jpeg")

    return routes


def _size(stream: typing.IO[bytes]) -> int:
    size = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    return size

"""A stand-in for paperless-ngx that answers as real servers of the versions 2.20 and 3.0 were seen to.

It has what delivery uses: tokens and permissions, uploads, tasks, checksums, duplicates, tags and correspondents.
"""

import hashlib
import re
import threading
import uuid
from datetime import date
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, jsonify, make_response, redirect, request
from jinja2 import TemplateError
from jinja2.sandbox import SandboxedEnvironment

from tools.rig.servers import LOOPBACK, Authority, WebServer, secret_file

Json = dict[str, Any]
PAGE_ROWS = 25


class PaperlessServer(WebServer):
    TOKEN = "5f0c" * 10

    def __init__(self, folder: Path, major: int, authority: Authority | None = None) -> None:
        self.major, self.api_versions = major, (9, 10) if major == 3 else tuple(range(1, 10))
        self.documents: list[Json] = []
        self.tasks: list[Json] = []
        self.named: dict[str, list[Json]] = {"tags": [], "correspondents": []}
        self.may_add, self.may_view = True, True
        self._lock, self._authority = threading.Lock(), authority
        self._token_file = secret_file(folder / "paperless.secret", self.TOKEN)
        app = Flask(__name__)
        app.before_request(self._admit)
        app.after_request(self._with_versions)
        app.post("/api/documents/post_document/")(self._upload)
        app.get("/api/tasks/")(self._list_tasks)
        app.get("/api/documents/")(self._list_documents)
        app.route("/api/<any(tags, correspondents):kind>/", methods=["GET", "POST"])(self._names)
        super().__init__(app, authority)

    def settings(self, port: int | None = None) -> Json:
        scheme, trust = ("https", {"ca_file": str(self._authority.file)}) if self._authority else ("http", {})
        url = f"{scheme}://{LOOPBACK}:{port or self.port}"
        return {"type": "paperless", "url": url, "token_file": self._token_file, **trust}

    def work(self) -> None:
        """Move each task a step on, but one that is marked `lost`. This happens whenever tasks are listed."""
        with self._lock:
            for task in self.tasks:
                if task["status"] == "STARTED":
                    self._consume(task)
                elif task["status"] == "PENDING" and not task.get("lost"):
                    task["status"] = "STARTED"

    def _admit(self) -> Any:
        request.files  # noqa: B018 (the whole request is read before any answer)
        if not request.path.endswith("/"):
            return redirect("/accounts/login/") if request.method == "GET" else ("<html>", 403)
        if request.headers.get("Authorization") != f"Token {self.TOKEN}":
            return jsonify(detail="Invalid token."), 401, {"WWW-Authenticate": "Token"}
        if self._api_version() not in self.api_versions:
            return jsonify(detail="Invalid version in Accept header."), 406
        if not self.may_view and "post_document" not in request.path:
            return jsonify(detail="You do not have permission to perform this action."), 403
        return None

    def _api_version(self) -> int:
        named = re.search(r"version=(\d+)", request.headers.get("Accept", ""))
        return int(named[1]) if named else max(self.api_versions)

    def _with_versions(self, response: Response) -> Response:
        if response.status_code not in (401, 406):
            response.headers["X-Version"] = "3.0.5" if self.major == 3 else "2.20.15"
            response.headers["X-Api-Version"] = str(max(self.api_versions))
        return response

    def _upload(self) -> Any:
        if not self.may_add:
            return "Insufficient permissions", 403
        file, form = request.files.get("document"), request.form
        content = file.read() if file else b""
        if not file or not content or content.startswith(b"PK"):
            return jsonify(document=["No file of a known type was submitted."]), 400
        fields = {"tags": self._ids("tags", "tags"), "correspondent": self._ids("correspondent", "correspondents")}
        try:
            created = date.fromisoformat(form["created"]).isoformat() if "created" in form else None
        except ValueError:
            return jsonify(created=["Wrong format."]), 400
        name = file.filename or ""
        document = {"content": content, "file_name": name, "title": form.get("title", ""), "created": created, **fields}
        task = {"task_id": str(uuid.uuid4()), "task_file_name": re.sub("[:?]", "", name), "status": "PENDING"}
        self.tasks.append({**task, "result": None, "related_document": None, "upload": document})
        return jsonify(task["task_id"])

    def _ids(self, field: str, kind: str) -> list[int]:
        known = {str(each["id"]) for each in self.named[kind]}
        if not known.issuperset(values := request.form.getlist(field)):
            abort(make_response(jsonify({field: ["Incorrect type or unknown id."]}), 400))
        return list(map(int, values))

    def _consume(self, task: Json) -> None:
        document = task["upload"]
        twin = next((each for each in self.documents if each["content"] == document["content"]), None)
        if twin and self.major == 2:
            task |= {
                "status": "FAILURE",
                "result": f"Not consuming: It is a duplicate of {twin['title']} (#{twin['id']}).",
            }
            task["related_document"] = twin["id"]
        elif not document["content"].startswith(b"%PDF"):
            task |= {"status": "FAILURE", "result": "Error while consuming: the file is damaged"}
        else:
            title = document["title"][:127] or document["file_name"].removesuffix(".pdf")
            try:
                title = SandboxedEnvironment().from_string(title).render()
            except TemplateError:
                title = "a broken template"
            self.documents.append(document | {"id": len(self.documents) + 1, "title": title})
            task |= {"status": "SUCCESS", "result": "Success.", "related_document": len(self.documents)}

    def _list_tasks(self) -> Any:
        self.work()
        wanted, part = request.args.get("task_id"), request.args.get("name", "") if self.major == 3 else ""
        tasks = [task for task in self.tasks if wanted in (None, task["task_id"]) and part in task["task_file_name"]]
        if self._api_version() == 10:
            return _paged([_as_version_10(task) for task in tasks])
        rows = [{key: value for key, value in task.items() if key not in ("upload", "lost")} for task in tasks]
        for row in rows:
            if self.major == 2 and row["related_document"]:
                row["related_document"] = str(row["related_document"])
        return jsonify(rows)

    def _list_documents(self) -> Json:
        wanted, digest = request.args.get("checksum__iexact"), hashlib.sha256 if self.major == 3 else hashlib.md5
        found = [each for each in self.documents if not wanted or digest(each["content"]).hexdigest() == wanted.lower()]
        return _paged([{"id": each["id"]} for each in found])

    def _names(self, kind: str) -> Any:
        rows = self.named[kind]
        if request.method == "GET":
            wanted = request.args.get("name__iexact", "").encode().lower()  # SQLite folds only ASCII letters
            return _paged([row for row in rows if not wanted or row["name"].encode().lower() == wanted])
        name = request.get_json()["name"].strip()
        if len(name) > 128 or any(row["name"] == name for row in rows):
            return jsonify(name=["Too long, or taken."]), 400
        rows.append({"id": len(rows) + 1, "name": name, "owner": request.get_json().get("owner", 3)})
        return jsonify(rows[-1]), 201


def _paged(rows: list[Json]) -> Json:
    return {"count": len(rows), "next": None, "previous": None, "results": rows[:PAGE_ROWS]}


def _as_version_10(task: Json) -> Json:
    stored = task["status"] == "SUCCESS"
    return {
        "task_id": task["task_id"],
        "status": task["status"].lower(),
        "input_data": {"filename": task["task_file_name"]},
        "result_data": {"document_id": task["related_document"]} if stored else {"error_message": task["result"]},
        "related_document_ids": [task["related_document"]] if stored else [],
    }

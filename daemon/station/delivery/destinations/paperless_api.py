"""The calls of paperless-ngx's REST API that delivery needs, with the differences between its versions 2 and 3."""

import hashlib
import re
from pathlib import Path
from typing import Any, NamedTuple

import httpx

from scanwright.daemon.station.delivery.destinations.destination import UnavailableError
from scanwright.daemon.station.delivery.destinations.http import failure_of

LONGEST_TITLE = 127
_ACCEPT = "application/json; version=9"  # the one version of the API that both accept
_TEMPLATE_OPENING = re.compile(r"\{(?=[{%#])")


class NotAllowedError(UnavailableError):
    """The token's user may not see or make this kind of thing."""


class Task(NamedTuple):
    id: str
    status: str
    """In small letters: pending, started, success, failure or revoked."""
    file_name: str
    document: str | None
    result: str

    @property
    def is_duplicate(self) -> bool:
        return self.status == "failure" and (self.document is not None or "duplicate of" in self.result)


class PaperlessApi:
    def __init__(self, client: httpx.Client) -> None:
        self._client = client
        self._client.headers["Accept"] = _ACCEPT
        self.version = ""
        """The server's release, once it has answered."""

    @property
    def stores_duplicates(self) -> bool:
        return not self.version.startswith("2.")

    def upload(self, file: Path, name: str, fields: dict[str, Any]) -> str:
        """Return the id of the task that will take the file in."""
        with file.open("rb") as content:
            task = self._ask("POST", "documents/post_document/", data=fields, files={"document": (name, content)})
        if not isinstance(task, str):
            raise _not_paperless()
        return task

    def try_empty_upload(self) -> None:
        """Raise unless the user may upload. A form without a file stores nothing, and is answered with 400."""
        response = self._send("POST", "documents/post_document/", files={"title": (None, "")})
        if response.status_code != httpx.codes.BAD_REQUEST or not self.version:
            raise _not_paperless() if response.is_success else failure_of(response, "token")

    def task(self, task_id: str) -> Task | None:
        return next((task for task in self._tasks(task_id=task_id) if task.id == task_id), None)

    def tasks_named(self, part: str) -> list[Task]:
        # Version 2 ignores the filter.
        return [task for task in self._tasks(name=part) if part in task.file_name]

    def document_with(self, file: Path) -> str | None:
        """Return the id of a document that has the file's very bytes. Version 2 knows their MD5, 3 their SHA-256."""
        for method in ("sha256", "md5"):
            with file.open("rb") as content:
                digest = hashlib.file_digest(content, method)
            if found := self._list("documents/", checksum__iexact=digest.hexdigest(), fields="id"):
                return str(found[0]["id"])
        return None

    def find(self, kind: str, name: str) -> int | None:
        """Return the id of one of the `tags` or `correspondents`. Of several, that with the same letter case wins."""
        found = [each for each in self._list(f"{kind}/", name__iexact=name) if each["name"].lower() == name.lower()]
        return min(found, key=lambda each: each["name"] != name)["id"] if found else None

    def find_or_make(self, kind: str, name: str) -> int:
        if (known := self.find(kind, name)) is not None:
            return known
        return self._ask("POST", f"{kind}/", json={"name": name, "owner": None})["id"]  # so that everybody sees it

    def _tasks(self, **filters: str) -> list[Task]:
        return [_task(fields) for fields in self._list("tasks/", **filters)]

    def _list(self, path: str, **filters: str) -> list[dict[str, Any]]:
        answer = self._ask("GET", path, params=filters)
        return answer if isinstance(answer, list) else answer["results"]

    def _ask(self, method: str, path: str, **arguments: Any) -> Any:
        response = self._send(method, path, **arguments)
        if response.status_code == httpx.codes.FORBIDDEN and self.version and "post_document" not in path:
            raise NotAllowedError(f"its user lacks a permission for {path.rstrip('/')}")
        if not response.is_success:
            raise failure_of(response, "token")
        try:
            return response.json()
        except ValueError:
            raise _not_paperless() from None

    def _send(self, method: str, path: str, **arguments: Any) -> httpx.Response:
        response = self._client.request(method, path, **arguments)
        if response.status_code == httpx.codes.NOT_ACCEPTABLE:  # a later release has given up that version
            self._client.headers["Accept"] = "application/json"
            response = self._client.request(method, path, **arguments)
        self.version = response.headers.get("X-Version", self.version)
        return response


def literal_title(title: str) -> str:
    """Return a template that gives the title, or as much of it as fits. paperless-ngx runs every title as one."""
    while len(template := _TEMPLATE_OPENING.sub('{{"{"}}', title)) > LONGEST_TITLE:
        title = title[:-1]
    return template


def _task(fields: dict[str, Any]) -> Task:
    """Read a task as version 9 or 10 of the API describes it."""
    outcome = fields.get("result_data") or {}
    document = fields.get("related_document") or outcome.get("document_id") or outcome.get("duplicate_of")
    return Task(
        fields["task_id"],
        fields["status"].lower(),
        fields.get("task_file_name") or (fields.get("input_data") or {}).get("filename") or "",
        None if document is None else str(document),
        str(fields.get("result") or outcome.get("error_message") or ""),
    )


def _not_paperless() -> UnavailableError:
    return UnavailableError("it does not answer as paperless-ngx does", "set `url` to the address of its web page")

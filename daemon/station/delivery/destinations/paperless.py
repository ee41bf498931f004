"""paperless-ngx as a destination. An upload is only queued there, so its task is followed to the end.

Version 3 stores the same file as often as it is sent. So the file's name carries the document's own mark, and after
an upload whose answer was lost, its task and its checksum are looked for before it is sent again.
"""

import contextlib
import time
from collections.abc import Iterator
from typing import Any

import httpx

from scanwright.daemon.settings.destinations import DestinationSettings
from scanwright.daemon.station.delivery.destinations.destination import (
    NotYetError,
    RejectedError,
    Shipment,
    UnavailableError,
)
from scanwright.daemon.station.delivery.destinations.paperless_api import (
    NotAllowedError,
    PaperlessApi,
    Task,
    literal_title,
)
from scanwright.daemon.station.delivery.destinations.remote import Remote

POLL_SECONDS = (1.0, 30.0)
SLOW_SECONDS = 600.0  # after which people are told of a task that has not ended
OVERTAKEN_SECONDS = 60.0  # its queue takes tasks in order, so one that a much later one has passed has been lost


class Paperless(Remote):
    def __init__(self, name: str, settings: DestinationSettings) -> None:
        super().__init__(name, settings)
        self._latest_stored = 0.0
        """When the latest of the uploads that it has stored was sent."""

    def transfer(self, shipment: Shipment, secret: str) -> str:
        progress = shipment.progress
        with self._api(secret) as api:
            try:
                if progress.get("task") and (task := api.task(progress["task"])):
                    return self._follow(task, shipment)
                if progress.get("sent_at") and (receipt := self._find_earlier(api, shipment)):
                    return receipt
            except NotAllowedError:
                if progress.get("task"):
                    shipment.warn(f"`{self.name}` has taken the document, but its user may not see what became of it")
                    return f"task {progress['task']}"
            fields = self._fields(api, shipment)
            shipment.remember(sent_at=time.time(), task=None, failure_seen=False)
            name = f"{shipment.name().name} {_mark(shipment)}.pdf"
            shipment.remember(task=api.upload(shipment.document.file("pdf"), name, fields))
        raise NotYetError(POLL_SECONDS[0])

    def probe(self, secret: str) -> str:
        with self._api(secret) as api:
            api.try_empty_upload()
            try:
                api.task("00000000-0000-0000-0000-000000000000")
                api.find("correspondents", "Scanwright")
                missing = [tag for tag in self.settings.tags if api.find("tags", tag) is None]
            except NotAllowedError as error:
                remedy = "let that user view tasks and documents, and view and add tags and correspondents"
                raise UnavailableError(f"it takes uploads, but {error}", remedy) from None
        return f"paperless-ngx {api.version} takes uploads" + (f"; it will get the tags {missing}" if missing else "")

    @contextlib.contextmanager
    def _api(self, secret: str) -> Iterator[PaperlessApi]:
        if not (secret.isascii() and secret.isalnum()):
            raise UnavailableError("`token_file` holds more than a token", "put the 40 letters and digits alone there")
        with httpx.Client(
            base_url=f"{self.settings.url.removesuffix('/api')}/api/",
            headers={"Authorization": f"Token {secret}"},
            verify=self.tls_context,
            timeout=self.settings.timeout,
        ) as client:
            yield PaperlessApi(client)

    def _find_earlier(self, api: PaperlessApi, shipment: Shipment) -> str | None:
        """Find out what became of an upload whose task is not known. Return None if it has left no trace."""
        tasks = [task for task in api.tasks_named(_mark(shipment)) if task.id not in shipment.progress.get("dead", [])]
        # A task that was never queued stays pending. Where a second upload can do no harm, none is waited for.
        tasks = [task for task in tasks if task.status != "pending" or api.stores_duplicates]
        if tasks:
            task = max(tasks, key=lambda task: (task.status == "success", task.status != "failure"))
            shipment.remember(task=task.id)
            return self._follow(task, shipment)
        found = api.document_with(shipment.document.file("pdf"))
        return found and f"document {found}"

    def _follow(self, task: Task, shipment: Shipment) -> str:
        sent_at = shipment.progress["sent_at"]
        if task.status == "success":
            self._latest_stored = max(self._latest_stored, sent_at)
            return f"document {task.document}" if task.document else "stored, and split into documents"
        if task.is_duplicate:
            if "trash" in task.result:
                shipment.warn(f"`{self.name}` has this very file in its trash, and did not store it again")
            return f"document {task.document}, which it had already" if task.document else "it had it already"
        if task.status in ("failure", "revoked"):
            if not shipment.progress.get("failure_seen"):  # version 2 fills in the cause a moment later
                shipment.remember(failure_seen=True)
                raise NotYetError(POLL_SECONDS[0])
            _give_up(task, shipment)
            raise RejectedError(f"it could not take the document in: {task.result or task.status}", "see its log")
        if task.status == "pending" and self._latest_stored > sent_at + OVERTAKEN_SECONDS:
            _give_up(task, shipment)
            raise NotYetError(0)
        if (waited := time.time() - sent_at) > SLOW_SECONDS:
            raise UnavailableError("it has received the document, but not yet taken it in", "check its task queue")
        raise NotYetError(min(POLL_SECONDS[1], max(POLL_SECONDS[0], waited / 4)))

    def _fields(self, api: PaperlessApi, shipment: Shipment) -> dict[str, Any]:
        record = shipment.document.record
        fields: dict[str, Any] = {"title": literal_title(record.title or shipment.name().name), "tags": []}
        if record.document_date:
            fields["created"] = record.document_date
        wanted = [("tags", tag.strip()) for tag in self.settings.tags]
        if record.sender:
            wanted.append(("correspondents", record.sender))
        for kind, name in wanted:
            try:
                number = api.find_or_make(kind, name)
            except (NotAllowedError, RejectedError):
                what = f"the tag `{name}`" if kind == "tags" else "its sender"
                shipment.warn(f"`{self.name}` gets the document without {what}, as its user may not see or add {kind}")
                continue
            if kind == "tags":
                fields["tags"].append(number)
            else:
                fields["correspondent"] = number
        return fields


def _mark(shipment: Shipment) -> str:
    """Return the random end of the document's id, with its place in its job."""
    return "-".join(shipment.document.id.split("-")[-2:])


def _give_up(task: Task, shipment: Shipment) -> None:
    shipment.remember(task=None, dead=[*shipment.progress.get("dead", []), task.id])

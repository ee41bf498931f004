"""What people can see of the finished documents, and do to them. Every method is safe from any thread."""

import contextlib
from collections.abc import Collection
from typing import BinaryIO

from scanwright.daemon.errors import NotFoundError, RefusedError
from scanwright.daemon.station.drafts.remaking import job_from
from scanwright.daemon.station.history.describing import described, file_names
from scanwright.daemon.station.history.downloads import open_file
from scanwright.daemon.station.history.history import text_of
from scanwright.daemon.station.history.index import Query
from scanwright.daemon.station.history.search_text import terms_of
from scanwright.daemon.station.spool.stored_document import StoredDocument
from scanwright.daemon.station.station import Station
from scanwright.daemon.station.view import Document


class Archive:
    def __init__(self, station: Station, profiles: Collection[str] | None = None) -> None:
        """With `profiles`, the documents of other profiles are not there."""
        self._station, self._history, self._profiles = station, station.history, profiles

    def documents(
        self, search: str = "", limit: int = 50, before: str | None = None, waiting_too: bool = False
    ) -> list[Document]:
        """Return documents, newest first; with `search`, those that hold all its words and quoted phrases."""
        terms, events = terms_of(search), self._station.events.current()
        with self._history.lock:
            return [
                described(each, terms, events)
                for each in self._history.find(Query(terms, limit, before, waiting_too, self._profiles))
            ]

    def last(self) -> str:
        """Return the id of the latest document."""
        if self._station.reading.is_busy() and any(each.job.source != "inbox" for each in self._station.queue.all()):
            raise RefusedError("the last document is still being made; try again in a moment")
        for document in self._history.find(Query([], 1, waiting_too=True, profiles=self._profiles)):
            return document.id
        raise NotFoundError("there is no document yet")

    def document(self, document_id: str) -> Document:
        with self._history.lock:
            return described(self._stored(document_id), [], self._station.events.current())

    def text(self, document_id: str) -> str:
        with self._history.lock:
            return text_of(self._stored(document_id))

    def thumbnail(self, document_id: str) -> bytes:
        with self._history.lock:
            document = self._stored(document_id)
            with contextlib.suppress(OSError):
                return document.thumbnail.read_bytes()
        if document.file("pdf").exists():  # a typeset page has no pixels of its own
            return self.page_picture(document_id, 1, large=False)
        raise NotFoundError("the document has no thumbnail")

    def page_picture(self, document_id: str, place: int, large: bool) -> bytes:
        document = self._stored(document_id)
        if not 1 <= place <= document.record.pages:
            raise NotFoundError(f"the document has no page {place}")
        return self._station.viewer.document_page(document, place - 1, large)

    def file(self, document_id: str, key: str) -> tuple[BinaryIO, str]:
        """Return one of a document's files, opened, and its name. This may hang if the drop folder does."""
        name = file_names(self._stored(document_id)).get(key, "")
        return open_file(self._history, document_id, key), name

    def reopen(self, document_id: str) -> str:
        """Open a copy of a document for more pages and for edits, and return the draft's id."""
        queue, desk = self._station.queue, self._station.desk
        with queue.lock:
            desk.require_free()
            with self._history.lock:
                queued = job_from(queue, self._stored(document_id), "open")
            desk.reopen(queued)
        self._station.events.clear_document(document_id)
        return queued.job.id

    def remake(self, document_id: str, language: str | None, compression: str | None) -> str:
        """Make a document again from its scans, and return the new job's id."""
        with self._history.lock:
            queued = job_from(self._station.queue, self._stored(document_id), "closed", language, compression)
        self._station.events.clear_document(document_id)
        return queued.job.id

    def delete(self, document_id: str) -> None:
        """Remove all that the station has of a document. What has been delivered stays where it is."""
        self._station.delivery.delete(self._stored(document_id).id)
        if not self._station.desk.drafts():
            self._station.preview.show(None)

    def _stored(self, document_id: str) -> StoredDocument:
        document = self._history.document(document_id)
        if self._profiles is not None and document.record.profile not in self._profiles:
            raise NotFoundError("there is no such document")
        return document

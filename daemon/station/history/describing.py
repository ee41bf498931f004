"""A finished document as people see it."""

from collections.abc import Sequence

from scanwright.daemon.station.events.kinds import Event
from scanwright.daemon.station.history.history import text_of
from scanwright.daemon.station.history.search_text import EXCERPT_CHARACTERS, excerpt_of, marks_in, running_text
from scanwright.daemon.station.spool.naming import document_name
from scanwright.daemon.station.spool.stored_document import StoredDocument, file_ending
from scanwright.daemon.station.view import DeliveryState, Document


def described(document: StoredDocument, terms: list[str], events: Sequence[Event]) -> Document:
    """Describe a document that a search for `terms` has found. Of the events, its own join its notes."""
    record, names = document.record, file_names(document)
    main = record.formats[0]
    title = running_text(record.title or names[main].removesuffix(file_ending(main)))
    excerpt = excerpt_of(running_text(text_of(document, -1 if terms else 8 * EXCERPT_CHARACTERS)), terms)
    standing = [event.note for event in events if event.document == document.id and not event.kind.noted]
    deliveries = {name: document.delivery(name) for name in record.destinations}
    return Document(
        id=document.id,
        time=document.created,
        profile=record.profile,
        title=title,
        pages=record.pages,
        files=names,
        excerpt=excerpt,
        marks=marks_in(excerpt, terms),
        title_marks=marks_in(title, terms),
        notes=(*document.notes(), *standing),
        delivered=document.has_arrived(),
        destinations=tuple(DeliveryState(name, each.state, each.detail) for name, each in deliveries.items()),
        files_kept=document.file(main).exists(),
        scans_kept=document.scans.exists(),
    )


def file_names(document: StoredDocument) -> dict[str, str]:
    """Return its files' names in the drop folder, or else those that its template gives."""
    targets = document.targets()
    stem = "" if targets else document_name(document, document.counter() or 0).name
    return {key: targets[key].name if key in targets else stem + file_ending(key) for key in document.record.formats}

"""Finished documents, made without the engine."""

import hashlib
import io
from dataclasses import replace

from PIL import Image

from scanwright.daemon.station.spool.stored_document import DocumentRecord, StoredDocument

RECORD = DocumentRecord(
    "default", "2026-03-04T05:06:07+01:00", 0.0, 1, ["pdf", "txt"], "", None, "", "/", "scan", 0o644
)


def document_with(folder, **fields):
    return StoredDocument(folder, replace(RECORD, **fields))


def written(folder, text="", content=None, **fields):
    """A document with its files, as the reader leaves it in the outbox."""
    content = content or b"%PDF-" + folder.name.encode()
    document = document_with(folder, **{"formats": ["pdf"], **fields})
    folder.mkdir(parents=True)
    for key in document.record.formats:
        document.file(key).write_bytes(content)
    digests = dict.fromkeys(document.record.formats, hashlib.sha256(content).hexdigest())
    document = replace(document, record=replace(document.record, digests=digests))
    document.text.write_text(text)
    Image.new("L", (30, 42), 200).save(picture := io.BytesIO(), "JPEG")
    document.thumbnail.write_bytes(picture.getvalue())
    document.save()
    return document


def delivered(state_dir, document_id, text="", file_name=None, **fields):
    """One in the history, whose PDF lies in the folder `drop` beside the state folder."""
    document = written(state_dir / "history" / document_id, text, **fields)
    (drop := state_dir.parent / "drop").mkdir(exist_ok=True)
    (target := drop / (file_name or f"{document_id}.pdf")).write_bytes(document.file("pdf").read_bytes())
    document.set_targets(drop, {"pdf": target})
    document.in_drop_folder.touch()
    return document

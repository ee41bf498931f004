"""File names from a template. Whatever a page says, its name stays inside the folder and works on any share."""

import re
import unicodedata
from pathlib import PurePath

from scanwright.daemon.station.spool.stored_document import StoredDocument
from scanwright.engine.language.catalogue import NON_JOINER

NAME_BYTES = 200  # of the usual 255, which leaves room for a number and a suffix
_UNSAFE = re.compile(r'[/\\:*?"<>|]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_FALLBACK = "{date}_{time}"


def document_name(document: StoredDocument, counter: int) -> PurePath:
    """Return a relative name without a suffix. Only a slash in the template itself makes a subfolder."""
    record, created = document.record, document.created
    fields = {
        "date": f"{created:%Y-%m-%d}",
        "time": f"{created:%H-%M-%S}",
        "profile": record.profile,
        "counter": f"{counter:04}",
        "title": record.title,
        "document_date": record.document_date or f"{created:%Y-%m-%d}",
        "original": record.original,
    }
    *folders, stem = (_safe(part.format_map(fields)) for part in record.name.split("/"))
    stem = _safe(re.sub(r"\.pdf$", "", stem, flags=re.IGNORECASE))
    return PurePath(*filter(None, folders), stem or _FALLBACK.format_map(fields))


def _safe(text: str) -> str:
    text = "".join(
        sign if sign.isprintable() or sign == NON_JOINER else " " for sign in unicodedata.normalize("NFC", text)
    )
    text = " ".join(_UNSAFE.sub(" ", text).split())
    # A dot in front would hide the file, and a dash would make it an option to other commands.
    text = text.encode()[:NAME_BYTES].decode(errors="ignore").strip(" ._-")
    return f"_{text}" if _WINDOWS_DEVICE.match(text) else text

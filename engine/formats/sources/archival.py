"""The description of a document that holds parts of other PDFs, and the level of PDF/A that it may claim.

The claim rests on pikepdf's validator, which approves only what it knows to conform. Nothing is given up for it.
"""

import contextlib
import logging
from collections.abc import Iterator
from typing import BinaryIO

import pikepdf
from pikepdf.models.metadata import PdfMetadata

from scanwright.engine.formats.facts import Facts, writable

# Else it prints a traceback for XMP that is no XML, which it replaces.
logging.getLogger("pikepdf").addHandler(logging.NullHandler())

_CLAIMS = ("http://www.aiim.org/pdfa/ns/id/", "http://www.aiim.org/pdfua/ns/id/", "http://www.npes.org/pdfx/ns/id/")
_DESCRIBED = {"/Title": "dc:title", "/Author": "dc:creator", "/Subject": "dc:description", "/Keywords": "pdf:Keywords"}
_EDITING_HISTORY = "xmpMM:"
"""XMP about the making of the earlier file, not about the document."""


def describe(pdf: pikepdf.Pdf, own: pikepdf.Pdf, facts: Facts) -> None:
    """Describe the result. The input's title and the like stand, our own file fills gaps, and its claims end."""
    with _description(pdf) as description:
        for key in [key for key in description if key.lstrip("{").startswith(_CLAIMS)]:
            del description[key]
        stated = {"/Title": description.get("dc:title"), "/CreationDate": description.get("xmp:CreateDate")}
    for key, value in own.docinfo.items():
        if key not in stated or not (stated[key] or str(pdf.docinfo.get(key, ""))):
            pdf.docinfo[key] = value
    with _description(pdf) as description:
        for key, name in _DESCRIBED.items():
            if (text := writable(str(pdf.docinfo.get(key, "")))) and not description.get(name):
                description[name] = [text] if key == "/Author" else text
    if "/Lang" in own.Root and "/Lang" not in pdf.Root:
        pdf.Root.Lang = own.Root.Lang
    _sign_off(pdf, str(own.docinfo.Producer), facts)


def save_as_archival(pdf: pikepdf.Pdf, file: BinaryIO, facts: Facts) -> str | None:
    """Write it as PDF/A-2b, or 3b if it has attachments. If it cannot be, leave `file` alone and return the reason."""
    from pikepdf import pdfa

    level = "3b" if _has_attachments(pdf) else "2b"
    information = dict(pdf.docinfo.items())
    changes = pdfa.prepare(pdf, level)
    if changes.annotations_removed:
        return "it has hidden annotations"
    if changes.document_javascript_removed or changes.alternate_presentations_removed:
        return "it has scripts"
    if unknown := [name for name in changes.xmp_dropped if not name.startswith(_EDITING_HISTORY)]:
        return f"its metadata has the property {unknown[0]}"
    if changes.xmp_unreadable:
        return "its metadata is not in the form that PDF/A asks for"
    for key, value in information.items():
        pdf.docinfo[key] = value
    _sign_off(pdf, str(information["/Producer"]), facts)
    try:
        pdfa.save(pdf, file, level, repair=False)
    except pdfa.PdfaError as error:
        return (error.report.violations or error.report.findings)[0].message
    return None


def _has_attachments(pdf: pikepdf.Pdf) -> bool:
    annotations = (item for page in pdf.pages for item in page.obj.get("/Annots", ()))
    return bool(pdf.attachments) or any(isinstance(item, pikepdf.Dictionary) and "/FS" in item for item in annotations)


def _sign_off(pdf: pikepdf.Pdf, producer: str, facts: Facts) -> None:
    with _description(pdf) as description:
        description["pdf:Producer"] = producer
        description["xmp:ModifyDate"] = description["xmp:MetadataDate"] = facts.created.isoformat()


@contextlib.contextmanager
def _description(pdf: pikepdf.Pdf) -> Iterator[PdfMetadata]:
    with pdf.open_metadata(set_pikepdf_as_editor=False, update_docinfo=False) as description:
        yield description

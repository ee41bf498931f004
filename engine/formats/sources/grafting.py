"""Puts the picture and the text of one of our pages into the page that they were read from.

That page keeps its identity and its coordinates, so whatever points to it or lies on it stays right: bookmarks, links,
annotations, form fields and the crop box.
"""

import math
from typing import NamedTuple

import pikepdf
from pikepdf import Array, Dictionary, Matrix, Name, Rectangle

from scanwright.engine.formats.pdf_file import reals
from scanwright.engine.formats.sources.source_page import Replaced

_DEEPEST_FORMS = 16
"""Forms within forms, beyond which one is taken to hold itself."""


class Graft(NamedTuple):
    number: int
    """Of our page in our own file, from 0. Its content is two streams: the picture and the text."""
    matrix: Matrix
    """From our page's space to the other's."""
    matrix_as_it_lay: Matrix
    """The same with any straightening undone, for text that goes over the page's own picture."""
    replaces: Replaced
    reframed: bool
    """True if our page is cropped or straightened, so that its box is the one to show."""
    cut_out: bool = False
    """True if our page's box is all that is left of the other."""


def graft(pdf: pikepdf.Pdf, page: pikepdf.Page, own: pikepdf.Pdf, how: Graft) -> None:
    ours = own.pages[how.number].obj
    picture, text = (stream.read_bytes() for stream in ours.Contents)
    replaces = "nothing" if _may_hide_layers(pdf) and how.replaces != "text" else how.replaces
    if replaces in ("text", "nothing"):
        picture, ours.Resources.XObject = b"", Dictionary()
    resources = pdf.copy_foreign(own.make_indirect(ours.Resources))
    matrix = how.matrix if replaces == "content" else how.matrix_as_it_lay
    placing = f"q {reals(*matrix.shorthand, digits=7)} cm\n".encode()
    if replaces == "content":
        page.obj.Resources, page.obj.Contents = resources, pdf.make_stream(placing + picture + text + b"Q\n")
    else:
        theirs = page.obj.get("/Resources", Dictionary())
        page.obj.Resources = _copied(pdf, theirs, _DEEPEST_FORMS if replaces == "images" else 0)
        name = next(f"/Scan{n}" for n in range(1 << 30) if f"/Scan{n}" not in page.obj.Resources.XObject)
        page.obj.Resources.XObject[name] = _form(pdf, picture + text, resources, Array(list(ours.MediaBox)))
        if replaces == "text":  # The old letters are still drawn, but are said to stand for a space.
            page.contents_add(b"/Span<</ActualText( )>>BDC\n", prepend=True)
            page.contents_add(b"\nEMC\n")
        # Ours goes first: it then lies below the stamp, and no state that the page leaves behind can move it.
        page.contents_add(placing + f"{name} Do Q\n".encode(), prepend=True)
    turn = 90 * round(math.atan2(how.matrix.b, how.matrix.a) / (math.pi / 2))
    page.obj.Rotate = (int(ours.get("/Rotate", 0)) + turn) % 360
    if replaces == "content" and how.cut_out:
        page.obj.MediaBox = page.obj.CropBox = how.matrix.transform(
            Rectangle(own.pages[how.number].mediabox)
        ).as_array()
        for box in {"/TrimBox", "/BleedBox", "/ArtBox"} & set(page.obj.keys()):
            del page.obj[box]
    elif replaces == "content" and how.reframed:
        shown, sheet = how.matrix.transform(Rectangle(own.pages[how.number].mediabox)), Rectangle(page.mediabox)
        page.obj.CropBox = shown.as_array()
        lower, upper = map(min, shown.lower_left, sheet.lower_left), map(max, shown.upper_right, sheet.upper_right)
        page.obj.MediaBox = Array([*lower, *upper])


def _may_hide_layers(pdf: pikepdf.Pdf) -> bool:
    """Return whether a layer may be switched off, and so be missing from our picture."""
    default = pdf.Root.get("/OCProperties", Dictionary()).get("/D", Dictionary())
    return len(default.get("/OFF", ())) > 0 or default.get("/BaseState") == Name.OFF


def _copied(pdf: pikepdf.Pdf, resources: pikepdf.Object, depth: int) -> Dictionary:
    """Return resources for one page alone, since pages share theirs. Down to `depth` forms, images draw nothing."""
    copy = Dictionary(dict(resources.items()))
    copy.XObject = Dictionary(dict(resources.get("/XObject", Dictionary()).items()))
    for name, item in list(copy.XObject.items()) if depth else ():
        if item.get("/Subtype") == Name.Image:
            copy.XObject[name] = _form(pdf, b"", Dictionary(), Array([0, 0, 1, 1]))
        elif "/XObject" in item.get("/Resources", ()):
            entries = {key: value for key, value in item.items() if key != "/Length"}
            entries["/Resources"] = _copied(pdf, item.Resources, depth - 1)
            copy.XObject[name] = pdf.make_stream(item.read_raw_bytes(), entries)
    return copy


def _form(pdf: pikepdf.Pdf, content: bytes, resources: pikepdf.Object, box: Array) -> pikepdf.Stream:
    return pdf.make_stream(content, Type=Name.XObject, Subtype=Name.Form, BBox=box, Resources=resources)

"""Takes digital signatures out of a PDF that is being rewritten: they vouch for its bytes, and would be invalid.

What a signature showed on its page stays there as a plain stamp, as it would on a print.
"""

import pikepdf
from pikepdf import Array, Dictionary, Name

_DEEPEST_FIELDS = 32
"""Beyond this, a field is taken to be its own parent."""


def remove_signatures(pdf: pikepdf.Pdf) -> bool:
    """Remove the signatures, and return whether there were any. Fields that still wait for one stay."""
    signed = "/DocMDP" in pdf.Root.get("/Perms", ())
    for page in pdf.pages:
        annotations = page.obj.get("/Annots")
        if isinstance(annotations, Array) and any(map(_is_signed, annotations)):
            signed = True
            left = (_as_stamp(pdf, item) if _is_signed(item) else item for item in annotations)
            page.obj.Annots = Array([item for item in left if item is not None])
    form = pdf.Root.get("/AcroForm")
    if isinstance(form, Dictionary):
        signed |= _prune(form, "/Fields", _DEEPEST_FIELDS)
        if signed and "/SigFlags" in form:
            del form.SigFlags
        if signed and not len(form.get("/Fields", ())) and "/XFA" not in form:
            del pdf.Root.AcroForm
    for key in ("/Perms", "/DSS"):  # what the signatures allowed, and the certificates to check them with
        if key in pdf.Root:
            del pdf.Root[key]
    return signed


def _is_signed(field: object) -> bool:
    kind = value = None
    for _ in range(_DEEPEST_FIELDS):
        if not isinstance(field, Dictionary):
            break
        kind = field.get("/FT") if kind is None else kind
        value = field.get("/V") if value is None else value
        field = field.get("/Parent")
    return kind == Name.Sig and isinstance(value, Dictionary)


def _prune(parent: pikepdf.Object, key: str, depth: int) -> bool:
    """Remove the signed fields below a node of the form, and say whether there were any."""
    fields = parent.get(key)
    if not isinstance(fields, Array) or not depth:
        return False
    kept, found = [], False
    for field in fields:
        if _is_signed(field):
            found = True
            if "/V" in field:
                del field.V  # a tag or an action may still point to the field
        else:
            kept.append(field)
            found |= isinstance(field, Dictionary) and _prune(field, "/Kids", depth - 1)
    if len(kept) < len(fields):
        parent[key] = Array(kept)
    return found


def _as_stamp(pdf: pikepdf.Pdf, widget: pikepdf.Object) -> pikepdf.Object | None:
    left, bottom, right, top = widget.get("/Rect", [0] * 4)
    if "/AP" not in widget or left == right or bottom == top:
        return None
    shown = {key: widget[key] for key in ("/Rect", "/AP", "/F") if key in widget}
    return pdf.make_indirect(Dictionary({"/Type": Name.Annot, "/Subtype": Name.Stamp, **shown}))

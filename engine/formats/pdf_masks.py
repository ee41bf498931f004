"""The ink masks of a PDF. Neighbouring pages share a dictionary of symbols where that makes them smaller.

A group is bounded, so that writing holds only a few pages' shapes and a viewer decodes only a small dictionary.
"""

from scanwright.engine.compress.coded import Mask
from scanwright.engine.formats.pdf_file import PdfFile

GROUP_PAGES = 16
GROUP_WORDS = 1_500_000
"""Of the shapes' bitmaps, at 8 bytes each: twenty pages of a book, or five of a newspaper."""


class MaskWriter:
    def __init__(self, pdf: PdfFile) -> None:
        self._pdf = pdf
        self._group: list[tuple[int, tuple[int, int], Mask]] = []
        self._words = 0

    def add(self, mask: Mask, size: tuple[int, int]) -> int:
        """Return the object number of the mask, which may be written only with the next `flush`."""
        number = self._pdf.reserve()
        if mask.glyphs is None:
            self._write(number, size, mask.segments)
            return number
        self._group.append((number, size, mask))
        self._words += len(mask.glyphs.shapes.words)
        if len(self._group) >= GROUP_PAGES or self._words >= GROUP_WORDS:
            self.flush()
        return number

    def flush(self) -> None:
        group, self._group, self._words = self._group, [], 0
        coded, parameters = [mask.segments for _, _, mask in group], ""
        if len(group) > 1:
            from scanwright.engine.compress.masks import code_together  # it loads Numba, which unread pages must not

            shared, together = code_together([mask.glyphs for _, _, mask in group if mask.glyphs])
            if shared and len(shared) + sum(map(len, together)) < sum(map(len, coded)):
                coded, parameters = together, f"/DecodeParms<</JBIG2Globals {self._pdf.add('', shared)} 0 R>>"
        for (number, size, _), segments in zip(group, coded, strict=True):
            self._write(number, size, segments, parameters)

    def _write(self, number: int, size: tuple[int, int], segments: bytes, parameters: str = "") -> None:
        image = f"/Type/XObject/Subtype/Image/Width {size[0]}/Height {size[1]}/ImageMask true/BitsPerComponent 1"
        self._pdf.add(f"{image}/Filter/JBIG2Decode{parameters}", segments, reserved=number)

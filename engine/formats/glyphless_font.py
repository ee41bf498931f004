"""The font of the text layer: one glyph that draws nothing and stands for every character.

A document numbers its characters as it meets them, and a ToUnicode map turns the numbers back into text. So any
language works, and the font takes a few hundred bytes.
"""

import struct

from scanwright.engine.formats.pdf_file import PdfFile

EM, ADVANCE, ASCENT, DESCENT = 1000, 500, 780, -220
"""In font units. Selection boxes reach from the descent to the ascent, in the proportion of common typefaces."""
_NAME = "Glyphless"
_MADE = 3_850_070_400
"""The start of 2026, in seconds since 1904."""
_MAP_ENTRIES = 100
"""The most that one section of a CMap may hold."""


class _Codes(dict[int, str]):
    """From code points to the document's numbers in hexadecimal, as `str.translate` takes them."""

    def __missing__(self, point: int) -> str:
        return self.setdefault(point, f"{len(self) + 1:04x}")


class GlyphlessFont:
    def __init__(self, pdf: PdfFile, name: str = "F") -> None:
        """`name` is its name among a page's resources."""
        self._pdf, self.name = pdf, name
        self._codes = _Codes()
        self.number = pdf.reserve()

    def encode(self, text: str) -> str:
        return f"<{text.translate(self._codes)}>"

    def finish(self) -> None:
        pdf, program = self._pdf, _true_type()
        file = pdf.add_deflated(f"/Length1 {len(program)}", program)
        descriptor = pdf.add(
            f"/Type/FontDescriptor/FontName/{_NAME}/Flags 5/FontBBox[0 {DESCENT} {ADVANCE} {ASCENT}]/ItalicAngle 0"
            f"/Ascent {ASCENT}/Descent {DESCENT}/CapHeight {ASCENT}/StemV 80/FontFile2 {file} 0 R"
        )
        glyphs = pdf.add_deflated("", b"\0\0" + b"\0\1" * len(self._codes))
        descendant = pdf.add(
            f"/Type/Font/Subtype/CIDFontType2/BaseFont/{_NAME}/FontDescriptor {descriptor} 0 R/DW {ADVANCE}"
            f"/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>/CIDToGIDMap {glyphs} 0 R"
        )
        to_unicode = pdf.add_deflated("", self._to_unicode().encode())
        pdf.add(
            f"/Type/Font/Subtype/Type0/BaseFont/{_NAME}/Encoding/Identity-H/DescendantFonts[{descendant} 0 R]"
            f"/ToUnicode {to_unicode} 0 R",
            reserved=self.number,
        )

    def _to_unicode(self) -> str:
        entries = [f"<{code}><{chr(point).encode('utf-16-be').hex()}>\n" for point, code in self._codes.items()]
        sections = (entries[start : start + _MAP_ENTRIES] for start in range(0, len(entries), _MAP_ENTRIES))
        return (
            "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n"
            "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def\n"
            "/CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n"
            "1 begincodespacerange\n<0000><ffff>\nendcodespacerange\n"
            + "".join(f"{len(section)} beginbfchar\n{''.join(section)}endbfchar\n" for section in sections)
            + "endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend\n"
        )


def _true_type() -> bytes:
    """Return the tables that a PDF needs of a TrueType font, for an empty .notdef and the one glyph."""
    bounds = struct.pack(">4h", 0, DESCENT, ADVANCE, ASCENT)
    # A contour that runs along the diagonal and back encloses nothing, but gives viewers a box to select.
    glyph = struct.pack(">h8sHH2B4h", 1, bounds, 1, 0, 1, 1, 0, ADVANCE, DESCENT, ASCENT - DESCENT)
    tables = {
        b"glyf": glyph,
        b"head": struct.pack(">4I2H2Q8s2Hh4x", 1 << 16, 1 << 16, 0, 0x5F0F3CF5, 3, EM, _MADE, _MADE, bounds, 0, 8, 2),
        b"hhea": struct.pack(">I3hH6h10xH", 1 << 16, ASCENT, DESCENT, 0, ADVANCE, 0, 0, ADVANCE, 1, 0, 0, 2),
        b"hmtx": struct.pack(">HhHh", ADVANCE, 0, ADVANCE, 0),
        b"loca": struct.pack(">3H", 0, 0, len(glyph) // 2),
        b"maxp": struct.pack(">I6H16x", 1 << 16, 2, 2, 1, 0, 0, 1),
    }
    directory, body, offsets = struct.pack(">I4H", 1 << 16, len(tables), 64, 2, 16 * len(tables) - 64), b"", {}
    for tag, table in tables.items():
        offsets[tag] = 12 + 16 * len(tables) + len(body)
        padded = table + bytes(-len(table) % 4)
        directory += struct.pack(">4s3I", tag, _checksum(padded), offsets[tag], len(table))
        body += padded
    font = bytearray(directory + body)
    struct.pack_into(">I", font, offsets[b"head"] + 8, (0xB1B0AFBA - _checksum(bytes(font))) % 2**32)
    return bytes(font)


def _checksum(data: bytes) -> int:
    return sum(struct.unpack(f">{len(data) // 4}I", data)) % 2**32

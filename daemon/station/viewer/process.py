"""The child process that draws pages as JPEGs. A decoder that crashes or hangs here costs one picture."""

import io
from pathlib import Path

from PIL import Image

from scanwright.daemon.station.spool.page_file import PageFile
from scanwright.daemon.station.supervision import Parent

QUALITY = 80
_BAND_BYTES = 1 << 22
Crop = tuple[int, int, int, int] | None


class ViewerHost:
    def scan(self, path: Path, crop: Crop, rotation: int, longest: int) -> bytes:
        """Draw a page of the spool. It is reduced band by band, as a whole one may be hundreds of megabytes."""
        with PageFile(path) as file:
            header, height = file.header, max(1, file.lines())
            factor = max(1, max(header.width, height) // (2 * longest))
            mode = "RGB" if header.channels == 3 else "L"
            image = Image.new(mode, (-(-header.width // factor), -(-height // factor)))
            step = max(1, _BAND_BYTES // (header.line_bytes * factor)) * factor
            for top in range(0, height, step):
                lines = min(step, height - top)
                band = Image.frombytes(mode, (header.width, lines), file.read(top, lines))
                image.paste(band.reduce(factor), (0, top // factor))
        if crop:
            left, top, right, bottom = (side // factor for side in crop)
            image = image.crop((left, top, right + 1, bottom + 1))
        return _jpeg(image, rotation, longest)

    def file_page(self, path: Path, index: int, rotation: int, longest: int) -> bytes:
        from scanwright.drivers.images.files import ImageFile
        from scanwright.drivers.images.pages import Scan

        with ImageFile(path) as file:
            page = file.page(index)
        if isinstance(page, Scan):
            return _jpeg(Image.fromarray(page.pixels), rotation, longest)
        return self.pdf_page(path, index, rotation, longest)

    def pdf_page(self, path: Path, index: int, rotation: int, longest: int) -> bytes:
        import pypdfium2

        pdf = pypdfium2.PdfDocument(path)
        try:
            page = pdf[index]
            return _jpeg(page.render(scale=longest / max(page.get_size())).to_pil(), rotation, longest)
        finally:
            pdf.close()


def _jpeg(image: Image.Image, rotation: int, longest: int) -> bytes:
    image.thumbnail((longest, longest))
    buffer = io.BytesIO()
    image = image.rotate(-rotation, expand=True)
    (image if image.mode == "L" else image.convert("RGB")).save(buffer, "JPEG", quality=QUALITY)
    return buffer.getvalue()


if __name__ == "__main__":
    Parent().serve(ViewerHost())

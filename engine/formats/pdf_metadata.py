"""What makes a PDF an archival one: its description in XMP, and the meaning of its colours."""

import struct
from collections.abc import Sequence

from scanwright.engine.formats.facts import RELEASE, Facts, writable, xml_escaped
from scanwright.engine.formats.pdf_file import PdfFile, text_string

LONGEST_TITLE = 4000
"""Characters. PDF/A limits a string to 32,767 bytes."""
PROFILE_DATE = struct.pack(">6H", 2000, 1, 1, 0, 0, 0)
"""In place of the moment at which the colour profile was made, so that the same pages make the same file."""


def write_information(pdf: PdfFile, facts: Facts) -> int:
    offset = f"{facts.created:%z}"
    date = f"(D:{facts.created:%Y%m%d%H%M%S}{offset[:3]}'{offset[3:5]}')"
    title = f"/Title{text_string(writable(facts.title[:LONGEST_TITLE]))}" if facts.title else ""
    return pdf.add(f"/Producer(Scanwright {RELEASE})/CreationDate{date}/ModDate{date}{title}")


def write_description(pdf: PdfFile, facts: Facts, languages: Sequence[str]) -> int:
    date = facts.created.isoformat()
    claim = ' xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" pdfaid:part="2" pdfaid:conformance="B"'
    elements = ""
    if facts.title:
        title = xml_escaped(facts.title[:LONGEST_TITLE])
        elements += f'<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{title}</rdf:li></rdf:Alt></dc:title>'
    if languages:
        items = "".join(f"<rdf:li>{xml_escaped(tag)}</rdf:li>" for tag in languages)
        elements += f"<dc:language><rdf:Bag>{items}</rdf:Bag></dc:language>"
    packet = (
        '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about=""'
        ' xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:xmp="http://ns.adobe.com/xap/1.0/"'
        f' xmlns:pdf="http://ns.adobe.com/pdf/1.3/"{claim} pdf:Producer="Scanwright {RELEASE}"'
        f' xmp:CreateDate="{date}" xmp:ModifyDate="{date}">{elements}'
        '</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="r"?>'
    )
    return pdf.add("/Type/Metadata/Subtype/XML", packet.encode())


def write_output_intent(pdf: PdfFile) -> int:
    """Declare the document's greys and colours to be sRGB, which scanners deliver by default."""
    from PIL import ImageCms

    made = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    profile = pdf.add_deflated("/N 3", made[:24] + PROFILE_DATE + made[36:])
    return pdf.add(f"/Type/OutputIntent/S/GTS_PDFA1/OutputConditionIdentifier(sRGB)/DestOutputProfile {profile} 0 R")

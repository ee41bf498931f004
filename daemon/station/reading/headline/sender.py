"""A page's sender: a firm that names itself near the top, with its legal form. Otherwise there is none.

A wrong sender would become a correspondent in paperless-ngx, so no guess is made. A firm further down is more likely
the addressee, and so is one after "To" or "Bill to".
"""

import re

from scanwright.daemon.station.reading.headline.titling import is_prose
from scanwright.engine.records import Page
from scanwright.engine.structure.phrases import phrases_in

SENDER_LINES = 4
TOP_SHARE = 0.16  # of a letter's height, above the window of an envelope
LEAST_CONFIDENCE = 0.8
_LONGEST = 60
_LEGAL_FORM = (
    r"g?GmbH(?: & Co\.? KG)?|AG|KG|OHG|e\. ?V\.|eG|SE|(?i:Ltd\.?|Limited|Inc\.?|Incorporated|Corp\.?|Corporation)"
    r"|LLC|LLP|PLC|plc|SARL|SAS|S\.A\.S\.|S\.A\.|S\.L\.|S\.p\.A\.|S\.r\.l\.|Lda\.?|B\.V\.|N\.V\.|AB|A/S|ApS|Oyj?"
    r"|s\.r\.o\.|(?i:Sp\. z o\.o\.)|Kft\.|(?i:Sdn\.? Bhd\.?)"
)
_FIRM = re.compile(rf"([^\W_][\w&'’.+ -]*?\w\.?,? (?:{_LEGAL_FORM}))(?:$|\s*[,·•|(–-])")
_ADDRESSEE = re.compile(r"^(to|bill to|ship to|sold to|attn|an|firma|herrn?|frau|mr|mrs|ms|messrs)\b", re.IGNORECASE)


def sender_of(page: Page) -> str:
    lines = sorted(phrases_in(page), key=lambda line: line[0].top)[:SENDER_LINES]
    width, height = (page.height, page.width) if page.rotation % 180 else (page.width, page.height)
    for line in lines:
        if _ADDRESSEE.match(line[0].text):
            break
        if is_prose(line) or line[0].top - lines[0][0].top > TOP_SHARE * max(height, 1.4 * width):
            continue
        for phrase in line:
            if (firm := _FIRM.match(phrase.text)) and len(firm[1]) <= _LONGEST:
                words = phrase.words[: len(firm[1].split())]
                return firm[1] if min(one.word.confidence for one in words) >= LEAST_CONFIDENCE else ""
    return ""

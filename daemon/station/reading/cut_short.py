"""Notices a sheet that the feeder may have cut short. SANE does not say: the page just ends at the length asked for.

Many backends send that length for every sheet, filled up with their backing. Then only print near the end tells.
"""

from scanwright.daemon.settings.schema import ScanSettings
from scanwright.drivers.scanner import LengthLimit
from scanwright.engine.records import Dpi, Pixels
from scanwright.engine.sheet.running_on import ends_in_print

SLACK_MM = 1.5  # backends round a length to their motor's steps
A4_MM, PAST_A4_MM = 297, 50  # the last 50 mm of a Legal scan are reached by no shorter size of paper
MARGIN_MM = 8  # at the foot of a sheet of the expected size, in which even a footer does not lie


def cut_at(pixels: Pixels, dpi: Dpi, limit: LengthLimit | None, wanted: ScanSettings) -> int | None:
    """Return the length in millimetres at which the sheet seems to have been cut, if it does."""
    length = len(pixels) * 25.4 / dpi[1]
    if limit is None or abs(length - limit.millimetres) > SLACK_MM:
        return None
    if wanted.paper != "auto" or limit.millimetres < A4_MM + PAST_A4_MM:  # ordinary sheets fill such a scan
        cut = ends_in_print(pixels, dpi, MARGIN_MM)
    else:
        cut = limit.ends_with_sheet or ends_in_print(pixels, dpi, PAST_A4_MM)
    return round(length) if cut else None

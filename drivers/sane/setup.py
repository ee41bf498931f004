"""Turns a `ScanRequest` into a backend's own options.

SANE fixes the options' names but hardly their values, so modes and sources are recognised by the words in them. The
order matters: the source decides which modes, resolutions and page sizes there are, and the page size bounds the scan
area. Setting the area first is what cuts A4 to Letter on many feeders.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from scanwright.drivers.errors import ScanError
from scanwright.drivers.sane.options import STRING, UNIT_PIXEL, Options
from scanwright.drivers.scanner import ScanRequest

MM_PER_INCH = 25.4
PAPER_MM = {"a3": (297, 420), "a4": (210, 297), "a5": (148, 210), "a6": (105, 148)}
PAPER_MM |= {"letter": (216, 280), "legal": (216, 356)}
# A feeder may offer metres of length and pad every page to it. Legal holds A4 and Letter; Ledger holds A3.
LONGEST_SHEET_MM, LONGEST_WIDE_SHEET_MM, WIDE_FEEDER_MM = 356, 432, 279

# For each meaning, patterns from the surest to the last resort.
_SOURCES = {
    "flatbed": ("flatbed|document table|platen|glass", "^(normal|reflective|fb)$"),
    "feeder": (r"^(?!.*(duplex|back|rear|card|both)).*(adf|feeder|sheet)", r"^(?!.*(back|rear|card)).*(adf|feeder)"),
    "duplex": (r"^(?!.*card).*(duplex|both|two.?sided)",),
}
_COLOUR = (r"^(24.?bit )?colou?r$", r"^(?!.*(lineart|halftone|negative|48)).*(colou?r|rgb)", "colou?r")
_GREY = (r"^(true )?gr[ae]y(scale)?$", r"^(?!.*(diffusion|dither|halftone|negative|infrared|16)).*gr[ae]y", "gr[ae]y")
_MODES = {"colour": _COLOUR + _GREY, "grey": _GREY + _COLOUR}
_DUPLEX_SWITCHES = ("adf-mode", "adf_mode", "ScanMode", "duplex")


class Setup(NamedTuple):
    dpi: tuple[float, float]
    feeder: bool
    duplex: bool
    length_mm: float | None = None
    """Of the scan area, if the backend tells."""


def best_match(offered: Sequence[str], patterns: Sequence[str]) -> str | None:
    matches = (name for pattern in patterns for name in offered if re.search(pattern, name.strip(), re.IGNORECASE))
    return next(matches, None)


def sources_to_try(options: Options, request: ScanRequest, glass: str | None = None) -> list[str | None]:
    """Return the backend's names for the source, to be tried until one has paper. None stands for its only source.

    `glass` is the name to use if no other says "flatbed".
    """
    option = options.settable("source")
    offered = option.constraint if option and option.type == STRING else None
    if not offered:
        return [None]
    if "source" in request.options:
        options.set_raw("source", request.options["source"])
        return [options.get("source")]
    flatbed, feeder, duplex = (best_match(offered, _SOURCES[kind]) for kind in ("flatbed", "feeder", "duplex"))
    flatbed = flatbed or (glass if glass in offered else None)
    choices = {"auto": [feeder, flatbed], "flatbed": [flatbed], "feeder": [feeder], "duplex": [duplex or feeder]}
    found: list[str | None] = [name for name in choices[request.source] if name]
    if not found and request.source != "auto":
        raise ScanError(f"the scanner has no {request.source}; its sources are: {', '.join(offered)}")
    return found or [None]


def set_up(options: Options, request: ScanRequest, source: str | None, sheetfed: bool) -> Setup:
    """`sheetfed` tells what a scanner without a choice of sources is."""
    if source is not None and (option := options.settable("source")):
        options.set(option, source)
    both_sides = source is not None and best_match([source], _SOURCES["duplex"]) is not None
    feeder = sheetfed if source is None else both_sides or bool(re.search("adf|feeder|sheet", source, re.IGNORECASE))
    if feeder and not both_sides:
        both_sides = _switch_duplex(options, request.source == "duplex")
    if request.source == "duplex" and not both_sides:
        raise ScanError("the scanner cannot scan both sides; use `source: feeder` with `manual_duplex: true`")
    _set_mode(options, request.mode)
    for name in ("resolution", "x-resolution", "y-resolution"):
        _set_nearest(options, name, request.resolution)
    _set_area(options, request, feeder)
    for name, value in request.options.items():
        if name != "source":
            options.set_raw(name, value)
    return Setup(_dpi(options, request), feeder, both_sides, _length_mm(options, request))


def _switch_duplex(options: Options, wanted: bool) -> bool:
    """Where duplex is not a source but an option beside it, set that. Returns whether both sides will be scanned."""
    for option in filter(None, map(options.settable, _DUPLEX_SWITCHES)):
        if option.type != STRING:
            options.set(option, wanted)
            return wanted
        if value := best_match(option.constraint or (), _SOURCES["duplex"] if wanted else ["simplex|front|single"]):
            options.set(option, value)
            return wanted
    return False


def _set_mode(options: Options, mode: str) -> None:
    option = options.settable("mode")
    if option and option.type == STRING and (name := best_match(option.constraint or (), _MODES[mode])):
        options.set(option, name)
    _set_nearest(options, "depth", 8)


def _set_nearest(options: Options, name: str, wanted: float) -> None:
    if option := options.settable(name):
        options.set(option, option.nearest(wanted))


def _dpi(options: Options, request: ScanRequest) -> tuple[float, float]:
    across = options.get("resolution") or options.get("x-resolution") or request.resolution
    return float(across), float(options.get("y-resolution") or across)


def _set_area(options: Options, request: ScanRequest, feeder: bool) -> None:
    endless = 1e6
    width, height = PAPER_MM.get(request.paper, (endless, endless))
    _set_length(options, "page-width", width, request)
    longest = LONGEST_WIDE_SHEET_MM if _feeder_width(options, request) >= WIDE_FEEDER_MM else LONGEST_SHEET_MM
    sheet = longest if request.paper == "auto" else height
    _set_length(options, "page-height", sheet, request)
    if feeder and not options.settable("page-height"):  # nothing else bounds the area then
        height = sheet
    for name, millimetres in (("tl-x", 0), ("tl-y", 0), ("br-x", width), ("br-y", height)):
        _set_length(options, name, millimetres, request)


def _length_mm(options: Options, request: ScanRequest) -> float | None:
    if not (option := options.settable("br-y")) or not (bottom := options.get("br-y")):
        return None
    length = bottom - (options.get("tl-y") or 0)
    return length * (MM_PER_INCH / _dpi(options, request)[1] if option.unit == UNIT_PIXEL else 1)


def _feeder_width(options: Options, request: ScanRequest) -> float:
    """Return the feeder's width in millimetres, or 0."""
    option = options.settable("page-width") or options.settable("br-x")
    if not option or not option.constraint:
        return 0
    return option.nearest(1e6) * (MM_PER_INCH / _dpi(options, request)[0] if option.unit == UNIT_PIXEL else 1)


def _set_length(options: Options, name: str, millimetres: float, request: ScanRequest) -> None:
    option = options.settable(name)
    if not option or not (option.constraint or request.paper != "auto"):
        return
    in_pixels = option.unit == UNIT_PIXEL
    _set_nearest(options, name, millimetres * _dpi(options, request)[0] / MM_PER_INCH if in_pixels else millimetres)

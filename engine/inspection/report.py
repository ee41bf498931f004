"""The page that `scanwright inspect` writes. It holds its pictures itself, and needs neither network nor script."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from scanwright.engine.inspection import overlays
from scanwright.engine.inspection.pictures import coloured_blobs, scan_picture, threshold_picture
from scanwright.engine.records import Ink, Layout, Page

_STYLE = """
body { font: 16px/1.4 system-ui, sans-serif; margin: 0; color: #222; background: #eee }
nav { position: sticky; top: 0; padding: .5em 1em; background: #fff; border-bottom: 1px solid #bbb }
nav a { margin-right: 1em }
h1, h2, p, pre { margin: .6em 1rem }
section { scroll-margin-top: 3em }
pre { padding: 1em; background: #fff; white-space: pre-wrap }
svg.stage { display: block; width: min(100% - 2rem, 60rem); margin: 0 1rem 2em; background: #fff }
body:has(#large:checked) svg.stage { width: 180rem }
polyline, rect { vector-effect: non-scaling-stroke }
polyline { fill: none; stroke-width: 1 }
.text, .table, .picture { fill-opacity: .1; stroke-width: 2 }
.text { fill: #06c; stroke: #06c } .table { fill: #d70; stroke: #d70 } .picture { fill: #a0a; stroke: #a0a }
.order { stroke: #c00; stroke-dasharray: 4 } .number { fill: #c00; font-weight: bold }
.base { stroke: #d00 } .mean { stroke: #06c } .outer { stroke: #0a0; stroke-opacity: .5 }
.space { stroke: #0aa; stroke-width: 2 } .fuzzy { stroke: #f80; stroke-width: 3 }
.detected { stroke: #c0c; stroke-width: 2 } .unread { fill: #c0c; fill-opacity: .15; stroke: #c0c; stroke-width: 2 }
.chop { stroke: #f00; stroke-width: 2 }
"""
_FADED_SCAN = '<use href="#scan-image" opacity=".55"/>'


class _Stage(NamedTuple):
    name: str
    caption: str
    elements: Iterable[str]


def _image(url: str, page: Page, attributes: str = "") -> str:
    return f'<image {attributes} width="{page.width}" height="{page.height}" preserveAspectRatio="none" href="{url}"/>'


def _stages(ink: Ink, layout: Layout, chops: Sequence[overlays.Segment], page: Page) -> list[_Stage]:
    blobs, shape, lines = ink.blobs, ink.dark.shape, len(layout.lines)
    # A light blob's ground is greyed, so that it shows.
    numbers = np.where(blobs.area > ink.dark.size // 200, -1, np.arange(len(blobs.area))).astype(np.int32)
    smoothed = "" if layout.grey is ink.grey else " Its halftones are smoothed."
    return [
        _Stage(
            "Scan",
            f"{page.width} by {page.height} pixels.{smoothed}",
            [_image(scan_picture(layout.grey), page, 'id="scan-image"')],
        ),
        _Stage("Threshold", "What counts as dark.", [_image(threshold_picture(ink), page)]),
        _Stage(
            "Blobs",
            f"{len(blobs.area)} connected pieces of ink, {blobs.light.sum()} light on dark. Huge ones are grey.",
            [_image(coloured_blobs(blobs, numbers, shape), page)],
        ),
        _Stage(
            "Clusters",
            f"{len(np.unique(ink.cluster[ink.cluster >= 0]))} shapes. Blobs of one shape share a colour.",
            [_image(coloured_blobs(blobs, ink.cluster, shape), page)],
        ),
        _Stage(
            "Blocks",
            f"In reading order: text blue, tables orange, pictures purple. The page is upright after a turn of "
            f"{page.rotation}°, and skewed by {layout.skew:.2f}°.",
            [_FADED_SCAN, *overlays.blocks(layout, page.width)],
        ),
        _Stage(
            "Baselines",
            f"{lines} lines: baseline red, or purple where the detector's line read better; mean line blue, "
            "ascenders and descenders green; fuzzy spaces orange.",
            [_FADED_SCAN, *overlays.baselines(layout, page.width, page.height)],
        ),
        _Stage("Chops", f"{len(chops)} cuts between letters that touch.", [_FADED_SCAN, *overlays.chops(chops)]),
        _Stage(
            "Words",
            f"{len(page.words)} words, from green (sure) to red (even odds or worse). Point at one for its confidence.",
            overlays.words(page),
        ),
        _Stage(
            "Cells",
            f"{sum(bool(block.cells) for block in page.blocks)} tables. Point at a cell for its row and column.",
            [_FADED_SCAN, *overlays.cells(page)],
        ),
        _Stage(
            "Unread",
            f"{len(page.unread)} stretches of ink that look like text, but gave no words.",
            [_FADED_SCAN, *overlays.unread(page)],
        ),
    ]


def inspection_page(title: str, ink: Ink, layout: Layout, chops: Sequence[overlays.Segment], page: Page) -> str:
    """Return the whole HTML document. `chops` lie in the scan's coordinates."""
    stages = _stages(ink, layout, chops, page)
    links = "".join(f'<a href="#{name.lower()}">{name}</a>' for name in [*(stage.name for stage in stages), "Text"])
    sections = "".join(
        f'<section id="{stage.name.lower()}"><h2>{stage.name}</h2><p>{stage.caption}</p>\n'
        f'<svg class="stage" viewBox="0 0 {page.width} {page.height}">{"".join(stage.elements)}</svg></section>\n'
        for stage in stages
    )
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>\n'
        f'<meta name="viewport" content="width=device-width"><style>{_STYLE}</style></head><body>\n'
        f'<nav>{links}<label><input type="checkbox" id="large"> Enlarge</label></nav><h1>{escape(title)}</h1>\n'
        f'{sections}<section id="text"><h2>Text</h2><pre>{escape(page.text)}</pre></section></body></html>\n'
    )

"""Fills a sheet with blocks, in columns and under one another."""

from dataclasses import replace

from tools.detector import forms, pictures, prose
from tools.detector.grounds import tint
from tools.detector.sheet import FINENESS, Box, Sheet, Style
from tools.detector.writing import Hand

OTHER_SCRIPTS_SHARE = 0.18


def _blank(sheet: Sheet, box: Box, style: Style) -> float:
    return box.top + box.height * sheet.random.random()


def _sideways(sheet: Sheet, box: Box, style: Style) -> float:
    turns = sheet.random.choice([1, 1, 2, 3])
    rows, columns = (int(box.width), int(box.height)) if turns % 2 else (int(box.height), int(box.width))
    if min(rows, columns) < 1.5 * style.ascent:
        return box.top
    other = Sheet(sheet.random, sheet.hands, rows, columns)
    block = sheet.random.choice([prose.paragraphs, prose.paragraphs, prose.scattered])
    block(other, Box(1, 0.2 * style.ascent, columns - 1, rows - 0.3 * style.ascent), style)
    sheet.inlay(other, int(box.left), int(box.top), turns)
    return box.bottom


_EXTRAS = {
    prose.heading: 1.6,
    prose.scattered: 0.6,
    prose.note: 0.25,
    pictures.photograph: 0.7,
    pictures.emblem: 0.3,
    pictures.chart: 0.25,
    pictures.code: 0.35,
    pictures.signature: 0.4,
    _sideways: 0.2,
    _blank: 0.5,
}
GENRES = {
    "book": (
        ["serif"] * 13 + ["sans"] * 3 + ["display"],
        _EXTRAS | {prose.paragraphs: 9, forms.table: 0.5, forms.receipt: 0.3},
    ),
    "office": (
        ["sans"] * 5 + ["serif"] * 2 + ["typewriter"] * 2 + ["mono"],
        _EXTRAS | {prose.paragraphs: 2.5, forms.table: 3, forms.form: 4, forms.combs: 1.1, forms.receipt: 0.5},
    ),
    "till": (
        ["pixel", "pixel", "mono", "mono", "sans"],
        {forms.receipt: 8, forms.table: 0.7, prose.heading: 1.2, pictures.code: 1, prose.paragraphs: 0.6},
    ),
}
"""The kinds of font and the shares of the blocks."""


def _style(sheet: Sheet, kinds: list[str], ascent: float) -> Style:
    random = sheet.random
    kind = random.choice(kinds)
    style = Style(sheet.hands.pick(random, kind), ascent).sized(1)
    if not isinstance(style.hand, Hand):
        return style
    return replace(
        style,
        wide=sheet.spread(0.6, 1.3) if sheet.chance(0.6 if kind in ("pixel", "mono") else 0.25) else 1.0,
        tracking=random.uniform(-0.05, 0.2) if sheet.chance(0.25) else 0.0,
        spacing=random.uniform(0.8, 1.5) if kind in ("serif", "sans") else 1.0,
        small_capitals=sheet.chance(0.05),
        unevenness=random.uniform(0, 0.045) if kind == "typewriter" or sheet.chance(0.08) else 0.0,
    )


def fill(sheet: Sheet, box: Box, genre: str) -> None:
    random = sheet.random
    kinds = ["script"] * 6 + GENRES[genre][0][:1] if sheet.chance(OTHER_SCRIPTS_SHARE) else GENRES[genre][0]
    ascents = [sheet.spread(8, 12.5)] * 5 + [sheet.spread(5.5, 9)] * 2 + [sheet.spread(11, 21)] * 2
    ascent = FINENESS * random.choice(ascents)
    body = _style(sheet, kinds, ascent)
    if ascent < 7 * FINENESS:
        sheet.patience = max(sheet.patience - 1, 0)
    if genre != "till" and sheet.chance(0.08):
        width = body.ascent * random.uniform(1.6, 4)
        _sideways(sheet, box._replace(right=box.left + width), body)
        box = box._replace(left=box.left + width + body.ascent)
    y = box.top
    if genre == "book" and sheet.chance(0.3):
        upper = box._replace(bottom=box.top + box.height * random.uniform(0.5, 1))
        y = prose.close_columns(sheet, upper, body) + ascent
    while y < box.bottom - body.ascent:
        bottom = min(y + random.uniform(0.3, 1.6) * box.height, box.bottom)
        x, gutter, ruled = box.left, body.ascent * sheet.spread(1.15, 4.5), sheet.chance(0.25)
        parted, lowest = sheet.chance({"book": 0.7, "office": 0.3, "till": 0}[genre]), bottom
        while x < box.right - 3 * body.ascent:
            right = min(x + body.ascent * random.uniform(11, 34), box.right) if parted else box.right
            lowest = max(lowest, _column(sheet, Box(x, y, right, bottom), genre, kinds, body))
            if ruled and right < box.right:
                middle = right + gutter / 2
                sheet.stroke([complex(middle, y), complex(middle, bottom)], random.uniform(1, 3))
            x = right + gutter * (0.75 if ruled else 1)
        y = lowest + body.ascent * random.uniform(0.6, 2)


def _column(sheet: Sheet, box: Box, genre: str, kinds: list[str], body: Style) -> float:
    random, blocks, y = sheet.random, GENRES[genre][1], box.top
    while y < box.bottom - 1.5 * body.ascent:
        style = body if sheet.chance(0.6) else _style(sheet, kinds, body.ascent * sheet.spread(0.72, 1.35))
        style = replace(style, gain=random.uniform(0.4, 0.8)) if sheet.chance(0.06) else style
        block = random.choices(list(blocks), list(blocks.values()))[0]
        if block is prose.paragraphs and style.hand.cjk and sheet.chance(0.5):
            block = prose.vertical
        area = Box(box.left, y, box.right, min(y + body.ascent * random.uniform(5, 28), box.bottom))
        panel = block in (prose.paragraphs, prose.heading, prose.scattered, forms.form) and sheet.chance(0.17)
        padding = style.ascent * random.uniform(0.3, 1.2)
        pad = padding if panel else 0.0
        end = block(sheet, Box(area.left + pad, y + pad, area.right - pad, area.bottom - pad), style) + pad
        if panel and sheet.chance(0.7):
            tint(sheet, area._replace(bottom=end), style.ascent)
        elif panel:
            sheet.frame(area._replace(bottom=end), random.uniform(1, 5))
        y = max(end, y) + body.ascent * sheet.spread(0.4, 3)
        if sheet.chance(0.12):
            forms.rule(sheet, box.left, box.right, y, 1.5 * body.ascent, sheet.chance(0.2))
            y += body.ascent * sheet.spread(0.3, 1.5)
    return y

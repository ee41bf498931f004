"""Blocks of running text. Each fills its box from the top, and returns the height at which it ended."""

from dataclasses import replace

import numpy as np

from tools.detector.sheet import MOST_ASCENT, Box, Line, Sheet, Style
from tools.detector.typecase import Setting
from tools.detector.writing import Hand

WIDEST_SPACE = 1.9
"""Ascents that justification may add to a space."""


def leading_for(sheet: Sheet, style: Style) -> float:
    least = 1.0 if isinstance(style.hand, Hand) else 1.12
    low, high = sheet.random.choice([(1.25, 1.5), (1.45, 1.9), (1.45, 1.9), (1.5, 2.0), (1.9, 3.6)])
    return style.ascent * least * sheet.random.uniform(low, high)


def _justified(style: Style, setting: Setting, room: float) -> Setting:
    spaces = np.concatenate([[0], setting.left[1:] - setting.right[:-1] > 0.3 + style.tracking]).cumsum()
    if spaces[-1] == 0:
        return setting
    shift = spaces * min((room - style.width(setting)) / style.ascent / spaces[-1], WIDEST_SPACE)
    return setting._replace(left=setting.left + shift, right=setting.right + shift)


def _decorate(sheet: Sheet, style: Style, left: float, right: float, y: float) -> None:
    """Underline, strike out or highlight some of a line."""
    random = sheet.random
    if sheet.chance(0.5):
        left, right = sorted(random.uniform(left, right) for _ in range(2))
    if sheet.chance(0.25):
        band = Box(left, y - style.ascent * random.uniform(0.9, 1.3), right, y + style.ascent * random.uniform(0, 0.4))
        sheet.ground[band.pixels] = sheet.ground[band.pixels] * random.uniform(0.5, 0.92)
        return
    level = y + style.ascent * (random.uniform(0.02, 0.3) if sheet.chance(0.7) else -random.uniform(0.3, 0.5))
    sheet.stroke([complex(left, level), complex(right, level)], style.ascent * random.uniform(0.04, 0.14))


def _lead_style(sheet: Sheet, style: Style) -> Style:
    """Return a style for the words that open a paragraph in another font, or for Latin ones within another script."""
    hand = sheet.hands.pick(sheet.random, "sans", "serif")
    return Style(hand, style.ascent * sheet.random.uniform(0.95, 1.08), small_capitals=sheet.chance(0.2))


def paragraphs(sheet: Sheet, box: Box, style: Style, leading: float = 0) -> float:
    """Set paragraphs. With a `leading`, they are justified to match a neighbouring column."""
    random, ascent = sheet.random, style.ascent
    kind = random.choice(["prose"] * 8 + ["capitals", "titles"])
    align = "justify" if leading else random.choice(["justify"] * 4 + ["left"] * 4 + ["centre", "right", "right"])
    leading = leading or leading_for(sheet, style) * (0.92 if kind == "capitals" else 1)
    indent, decorated = random.choice([0, 0, 1.5, 3, -2]) * ascent, random.choice([0, 0, 0, 0.1, 0.6])
    lead = _lead_style(sheet, style) if sheet.chance(0.3) else None
    y, fresh, inset, inset_until = box.top + ascent, True, 0.0, 0.0
    if sheet.chance(0.08) and isinstance(style.hand, Hand):
        capital = replace(style, ascent=ascent + leading * random.randint(1, 3))
        letter = capital.set([random.choice("ABCDEFGHILMNOPRSTW")], box.width / 2)
        if capital.ascent < min(box.height, 1.3 * MOST_ASCENT):
            inset, inset_until = capital.width(letter) + ascent * random.uniform(0.3, 0.8), box.top + capital.ascent
            sheet.write(capital, letter, box.left, inset_until)
    while y < box.bottom:
        left = box.left + (inset if y < inset_until + 1 else max(indent if fresh else -indent, 0))
        spans = []
        if lead and (fresh or sheet.chance(0.15)) and align in ("justify", "left"):
            words = random.choice([lead.hand.words(random, kind, 2)] * 3 + [["•"], ["–"], ["1."], ["(a)"]])
            spans = sheet.print(lead, lead.set(words, (box.right - left) / 2), left, y)
            left = spans[-1][1] + ascent * random.uniform(0.35, 1.1) if spans else left
        room, fresh = box.right - left, sheet.chance(0.17)
        count = int(room / ascent / 2.5) + 2
        if fresh:
            short = random.uniform(0.05, 1) * room
        else:
            short = room - (4 * random.random() ** 2 if align == "justify" else random.uniform(0, 7)) * ascent
        setting = style.set(style.hand.words(random, kind, count), max(short, min(room, 2 * ascent)))
        if len(setting.sorts):
            if align == "justify" and not fresh:
                setting = _justified(style, setting, room)
            left += (room - style.width(setting)) * {"centre": 0.5, "right": 1}.get(align, 0)
            spans += sheet.print(style, setting, left, y)
            if sheet.chance(decorated):
                _decorate(sheet, style, left, left + style.width(setting), y)
        sheet.mark(spans, y, ascent, slack=1.5)
        y += leading * (random.choice([1, 1, 1.5, 2]) if fresh else 1)
    return y - leading + 0.3 * ascent


def close_columns(sheet: Sheet, box: Box, style: Style) -> float:
    """Set a newspaper's columns, whose gutters are no wider than some of its spaces."""
    random, ascent = sheet.random, style.ascent
    leading, gutter, width = (ascent * random.uniform(*ends) for ends in ((1.35, 1.9), (0.9, 1.8), (11, 22)))
    lowest, ruled = box.top, sheet.chance(0.2)
    for left in np.arange(box.left - random.uniform(0, 0.6 * width), box.right, width + gutter).tolist():
        top = box.top + random.choice([0, random.uniform(0, leading)])
        column = Box(max(left, box.left), top, min(left + width, box.right), box.bottom)
        if column.width > 5 * ascent:
            lowest = max(lowest, paragraphs(sheet, column, style, leading))
        if ruled:
            sheet.stroke([complex(left - gutter / 2, box.top), complex(left - gutter / 2, box.bottom)], 1.5)
    return lowest


def note(sheet: Sheet, box: Box, style: Style) -> float:
    """Write a few words by hand."""
    random = sheet.random
    pen = Style(sheet.hands.pick(random, "pen"), style.ascent, sheet.spread(0.8, 1.4), -0.04, 1.5, 0.05)
    pen = pen.sized(random.uniform(1.2, 2.4))
    setting = pen.set(pen.hand.words(random, "prose", random.randint(1, 5)), box.width)
    sheet.write(pen, setting, box.left + random.random() * (box.width - pen.width(setting)), box.top + pen.ascent)
    return box.top + 1.3 * pen.ascent


def heading(sheet: Sheet, box: Box, style: Style) -> float:
    random = sheet.random
    style = style.sized(sheet.spread(1, 3.8))
    if isinstance(style.hand, Hand):
        style = replace(style, hand=sheet.hands.pick(random, "sans", "sans", "serif", "serif", "display"))
        style = replace(style, tracking=random.uniform(0.1, 1.0)) if sheet.chance(0.22) else style
    kind, y, place = random.choice(["capitals", "titles"]), box.top, random.choice([0, 0.5])
    for _ in range(random.choice([1, 1, 2, 3])):
        setting = style.set(style.hand.words(random, kind, random.randint(1, 5)), box.width)
        left = box.left + (box.width - style.width(setting)) * place
        y += style.ascent
        sheet.write(style, setting, left, y, slack=0.5)
        if sheet.chance(0.15):
            _decorate(sheet, style, left, left + style.width(setting), y)
        y += style.ascent * random.uniform(0.2, 0.7) * (1 if isinstance(style.hand, Hand) else 2)
    return y


def scattered(sheet: Sheet, box: Box, style: Style) -> float:
    """Set page numbers, lone signs and short words, with nothing near to vouch for them."""
    random, y = sheet.random, box.top
    while y + style.ascent < box.bottom:
        own = style.sized(sheet.spread(0.75, 1.4))
        y += own.ascent
        words = own.hand.words(random, random.choice(["figures", "titles", "capitals"]), random.randint(1, 2))
        number = str(int(sheet.spread(1, 200)))
        setting = own.set(random.choice([words, words, [number], [number[0]], ["-", number, "-"]]), box.width)
        sheet.write(own, setting, box.left + random.random() * (box.width - own.width(setting)), y)
        y += own.ascent * random.uniform(1, 7)
    return min(y, box.bottom)


def vertical(sheet: Sheet, box: Box, style: Style) -> float:
    """Set columns of upright characters, read downwards."""
    random, size = sheet.random, style.ascent
    pitch, leading = size * random.uniform(1.05, 1.3), size * random.uniform(1.4, 2.3)
    for x in np.arange(box.right - size / 2, box.left + size / 2, -leading):
        count = int(box.height / pitch * (random.random() if sheet.chance(0.3) else 1))
        setting = style.set(style.hand.words(random, "prose", count))
        sorts, widths = setting.sorts[:count], (setting.right - setting.left)[:count] * size
        if len(sorts):
            y = box.top + size + pitch * np.arange(len(sorts))
            style.hand.case.print(sheet.ink, sorts, x - widths / 2, y, size, style.wide, np.ones_like(widths))
            sheet.lines.append(Line(complex(x, box.top), complex(x, y[-1]), size, vertical=True))
    return box.bottom

"""Blocks of short lines among rules: tables, forms and receipts. Each returns the height at which it ended."""

from dataclasses import replace

import numpy as np

from tools.detector.grounds import tint
from tools.detector.prose import leading_for
from tools.detector.sheet import Box, Line, Sheet, Style
from tools.detector.writing import Hand

Spans = list[tuple[float, float]]
_CELLS = (
    ["amounts"] * 4 + ["digits"] * 3 + ["figures", "figures", "titles", "titles", "prose", "capitals", "signs", "signs"]
)


def _entry(sheet: Sheet, style: Style, kind: str) -> list[str]:
    random = sheet.random
    if kind == "digits":
        number = int(sheet.spread(1, 25))
        return [str(number - 1 if sheet.chance(0.1) else number)]
    if kind == "signs":
        return [random.choice("XxX-–—*%+AaBSTEFN01$")]
    if kind == "amounts":
        amount = f"{sheet.spread(0.1, 9000):,.{random.choice([0, 1, 2, 2, 2])}f}"
        forms = ["{}"] * 7 + ["-{}", "-{}", "–{}", "- {}", "{}-", "({})", "${}", "{} €", "{}%"]
        return [random.choice(forms).format(amount)]
    return style.hand.words(random, kind, 1 if kind == "figures" else random.randint(1, 4))


def rule(sheet: Sheet, left: float, right: float, y: float, ascent: float, dotted: bool = False) -> None:
    random = sheet.random
    thickness = ascent * sheet.spread(0.04, 0.16)
    if not dotted:
        sheet.stroke([complex(left, y), complex(right, y)], thickness)
        return
    thickness = max(thickness * 1.3, 2.0)
    pitch = max(ascent * random.uniform(0.2, 0.8), 1.7 * thickness)
    window = sheet.ink[Box(left, y - thickness, right, y).pixels]
    window[:, np.arange(window.shape[1]) % pitch < random.choice([thickness, 0.6 * pitch])] = 255


def table(sheet: Sheet, box: Box, style: Style) -> float:
    random, ascent = sheet.random, style.ascent
    edges, kinds = [box.left], []
    while edges[-1] < box.right - 2 * ascent:
        kinds.append(random.choice(_CELLS))
        width = random.uniform(2.7, 7) if kinds[-1] in ("digits", "signs") else random.uniform(5, 15)
        edges.append(min(edges[-1] + ascent * width, box.right))
    upright, level = sheet.chance(0.55), random.choice([0, 0.2, 1, 1])
    pad = ascent * (random.uniform(0.15, 0.8) if upright else random.uniform(0.6, 1.2))
    height = max(leading_for(sheet, style), ascent * random.uniform(1.4, 2.8) * level)
    thickness, seat = ascent * sheet.spread(0.04, 0.25), random.uniform(0.35, 0.95)
    aligns, empty = [random.choice([0, 0.5, 1, 1, 1]) for _ in kinds], random.choice([0, 0.1, 0.5])
    rows, striped = max(int(box.height / height), 1), sheet.chance(0.2)
    ticked, boxed = sheet.chance(0.6), height > 1.9 * ascent and sheet.chance(0.4)
    for row in range(rows):
        top = box.top + row * height
        y = top + ascent + (height - ascent) * seat * 0.85
        if (row == 0 and sheet.chance(0.35)) or (striped and row % 2):
            tint(sheet, Box(box.left, top, edges[-1], top + height), ascent, pale=row > 0)
        for left, right, kind, align in zip(edges, edges[1:], kinds, aligns, strict=False):
            if sheet.chance(empty):
                continue
            if row and kind == "signs" and ticked and right - left > 2.4 * ascent:
                sheet.mark([_tick_box(sheet, (left + right - ascent) / 2, y, ascent, boxed)], y, ascent)
            else:
                setting = style.set(_entry(sheet, style, kind if row else "titles"), right - left - 2 * pad)
                sheet.write(style, setting, left + pad + (right - left - 2 * pad - style.width(setting)) * align, y)
        if sheet.chance(level):
            sheet.stroke([complex(box.left, top), complex(edges[-1], top)], thickness)
    bottom = box.top + rows * height
    if upright:
        for x in edges:
            sheet.stroke([complex(x, box.top), complex(x, bottom)], thickness)
        sheet.frame(Box(box.left, box.top, edges[-1], bottom), thickness)
    return bottom


def _tick_box(sheet: Sheet, x: float, y: float, ascent: float, boxed: bool = True) -> tuple[float, float]:
    random = sheet.random
    side = ascent * (random.uniform(0.85, 1.45) if boxed else random.uniform(0.7, 1.1))
    top = y - ascent / 2 - side / 2
    if boxed and sheet.chance(0.15):
        ring = complex(x + side / 2, top + side / 2) + side / 2 * np.exp(2j * np.pi * np.arange(16) / 16)
        sheet.stroke(ring, ascent * 0.08, closed=True)
    elif boxed:
        sheet.frame(Box(x, top, x + side, top + side), ascent * random.uniform(0.05, 0.13))
    tick, cross = [[0.15 + 0.5j, 0.4 + 0.85j, 1.0]], [[0.1 + 0.1j, 0.9 + 0.9j], [0.9 + 0.1j, 0.1 + 0.9j]]
    for path in random.choice([tick, cross, [], []] if boxed else [tick, cross]):
        sheet.stroke(complex(x, top) + side * np.array(path), ascent * 0.12)
    return x, x + side


def _comb(sheet: Sheet, style: Style, left: float, right: float, y: float) -> None:
    random, ascent = sheet.random, style.ascent
    pitch = random.uniform(1.25, 2.5)
    count = int((right - left) / ascent / pitch)
    top, bottom = y - ascent * random.choice([0.1, 1.3, 1.45, 1.6, 1.75]), y + ascent * random.uniform(0.2, 0.7)
    apart, thickness = random.choice([0, 0, 0.2 * ascent]), ascent * sheet.spread(0.04, 0.12)
    for x in left + np.arange(count) * pitch * ascent:
        corners = [complex(x, top), complex(x, bottom), complex(x + pitch * ascent - apart, bottom)]
        sheet.stroke([*corners, complex(corners[-1].real, top)], thickness, closed=top < y - ascent)
    words = style.hand.words(random, random.choice(["capitals", "figures"]), random.choice([1, 2, 3]))
    words = random.choice([words, words, [str(random.randrange(10 ** random.randint(4, 14)))]])
    if isinstance(style.hand, Hand) and sheet.chance(0.9):
        style = replace(style, small_capitals=False)
        sheet.write(style, style.set(words, count * pitch * ascent, pitch), left - apart / 2, y, slack=2 * pitch - 1)


def combs(sheet: Sheet, box: Box, style: Style) -> float:
    y, left = box.top + 1.8 * style.ascent, box.left + style.ascent * sheet.random.choice([0, 8])
    while y < box.bottom:
        label = style.set(style.hand.words(sheet.random, "titles", 1), left - box.left - 2 * style.ascent)
        sheet.write(style, label, box.left, y)
        _comb(sheet, style, left, box.right, y)
        y += style.ascent * sheet.random.uniform(2.7, 4.2)
    return y - 2 * style.ascent


def form(sheet: Sheet, box: Box, style: Style) -> float:
    random, ascent = sheet.random, style.ascent
    filler = replace(style, unevenness=random.choice([0, 0, 0.03])).sized(random.uniform(0.85, 1.35))
    if isinstance(style.hand, Hand):
        filler = replace(filler, hand=sheet.hands.pick(random, "typewriter", "typewriter", "sans", "mono", "pen"))
    field = random.choice(["rule"] * 3 + ["dots"] * 2 + ["comb"] * 3 + ["ticks"] * 2 + ["boxes", "bare"])
    least, most = {"comb": (2.7, 4), "boxes": (3.2, 4.5)}.get(field, (1.6, 3.6))
    leading = max(ascent, filler.ascent) * random.uniform(least, most)
    kind, tab = random.choice(["titles", "capitals", "prose"]), random.choice([0, 12 * ascent])
    y = box.top + 1.3 * ascent
    trailing = sheet.chance(0.35)
    while y < box.bottom:
        x, spans = box.left, []
        while x < box.right - 4 * ascent:
            if field == "ticks" and not trailing:
                spans.append(_tick_box(sheet, x, y, ascent))
                x = spans[-1][1] + ascent * random.uniform(0.3, 1.3)
            words = style.hand.words(random, kind, random.randint(1, 3))
            label = style.set([*words[:-1], words[-1] + random.choice([":", ":", "", "."])], box.right - x)
            spans += sheet.print(style, label, x, y)
            start = max(x + style.width(label) + ascent * random.uniform(0.3, 1), box.left + tab)
            end = min(start + ascent * random.uniform(14 if field == "comb" else 5, 32), box.right)
            if field == "ticks":
                spans += [_tick_box(sheet, start, y, ascent)] if trailing and start < box.right - 2 * ascent else []
                end = start + ascent * (2 if trailing else 1)
            elif field == "comb":
                _comb(sheet, filler if filler.hand.faith == 1 else style, start + ascent, end, y)
            elif field == "boxes":
                sheet.frame(Box(x - 0.3 * ascent, y - 1.3 * ascent, end, y - 1.3 * ascent + leading), 0.07 * ascent)
                value = filler.set(_entry(sheet, filler, random.choice(_CELLS)), end - x - 2 * ascent)
                sheet.write(filler, value, x + ascent, y + leading - ascent * random.uniform(1.3, 1.7))
                sheet.mark(spans, y, ascent)
                spans, end = [], end - 1.2 * ascent
            elif end > start + 2 * ascent:
                if field != "bare":
                    rule(sheet, start, end, y + ascent * random.uniform(0, 0.25), ascent, field == "dots")
                _fill_in(sheet, filler, Box(start, y - ascent, end, y), spans)
            x = end + ascent * (1.5 if field == "boxes" else random.uniform(0.6, 5))
        sheet.mark(spans, y, ascent)
        y += leading
    return y - leading + (leading if field == "boxes" else 0.6 * ascent)


def _fill_in(sheet: Sheet, filler: Style, field: Box, labels: Spans) -> None:
    """Write a field's value. Close behind its label, it may be taken for the same line or for another."""
    random = sheet.random
    x, y = field.left + field.height * sheet.spread(0.2, 6), field.bottom + field.height * random.uniform(-0.4, 0.5)
    value = filler.set(_entry(sheet, filler, random.choice(_CELLS)), field.right - x - field.height)
    if len(value.sorts) == 0 or sheet.chance(0.2):
        return
    sheet.write(filler, value, x, y)
    if labels and x - labels[-1][1] < 2.2 * field.height:
        middle = 0.5j * (y + field.top)
        start, end = labels[-1][1], x + value.left[0] * filler.ascent
        sheet.lines.append(Line(start + middle, end + middle, field.height, moot=True))


def receipt(sheet: Sheet, box: Box, style: Style) -> float:
    """Set a receipt, or a list of contents, whose leaders are no text."""
    random = sheet.random
    leading, kind = leading_for(sheet, style) / style.ascent, random.choice(["capitals", "capitals", "titles"])
    right = min(box.right, box.left + style.ascent * random.uniform(20, 45))
    y, leaders, counted = box.top, sheet.chance(0.15), sheet.chance(0.5)
    while y + style.ascent < box.bottom:
        own, chance = style, random.random()
        if sheet.chance(0.1):
            tall, wide = random.choice([(1, 2), (2, 0.5), (2, 1), (1.4, 1)])
            own = replace(style.sized(tall), wide=style.wide * wide)
        ascent, room = own.ascent, right - box.left
        y += ascent
        if chance < 0.13:
            sign = random.choice("---==*_.~")
            spans = sheet.print(own, own.set([random.choice([sign, sign, sign + " "]) * 80], room), box.left, y)
            if sign == "*" and spans:
                middle = y - ascent / 2
                sheet.lines.append(Line(complex(box.left, middle), complex(right, middle), ascent, moot=True))
        elif chance < 0.33:
            words = own.hand.words(random, kind, random.randint(1, 3))
            words = words + own.hand.words(random, "figures", random.randint(0, 2))
            ends = random.choice([[]] * 8 + [["***"], ["--"]])
            setting = own.set(ends + words + ends, room)
            sheet.write(own, setting, box.left + (room - own.width(setting)) / 2, y)
        elif chance < 0.93:
            amount = own.set(_entry(sheet, own, "amounts") + random.choice([[]] * 5 + [["A"], ["*"]]), room)
            x, end = box.left + (style.ascent * 3 if counted else 0), right - own.width(amount)
            spans = sheet.print(own, own.set(_entry(sheet, own, "digits"), room), box.left, y) if counted else []
            name = own.set(own.hand.words(random, kind, random.randint(1, 4)), end - x - ascent)
            sheet.mark(spans + sheet.print(own, name, x, y) + sheet.print(own, amount, end, y), y, ascent)
            if leaders and end - x - own.width(name) > 3 * ascent:
                x += own.width(name) + 0.4 * ascent
                sheet.print(own, own.set([random.choice([".", ". "]) * 120], end - x - 0.4 * ascent), x, y)
        y += style.ascent * (leading - 1)
    return y

"""Draws tables at random, for `tools.bench.tables`: `python -m tools.bench.table_pages FOLDER [--count N] [--seed N]`.

They are ruled in one of seven ways, and have wrapped cells, headings over several columns, groups of rows, dashes and
empty cells. A third of them lie askew or turned.
"""

import csv
import random
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import click
from PIL import Image, ImageDraw, ImageFilter, ImageFont

STYLES = ("grid", "rows", "book", "bare", "columns", "zebra", "white rules")
_FONTS = ("LiberationSerif-Regular.ttf", "LiberationSans-Regular.ttf", "DejaVuSans.ttf", "C059-Roman.otf")
_WORDS = """harbour office boats crates weight winter months clerk window visitors building water public private rural
urban income health school service energy transport annual average other total share growth market labour export
children students region income costs and of for with in""".split()  # noqa: SIM905
_MARGIN = 70  # pixels


@dataclass
class _Cell:
    row: int
    column: int
    text: str
    rows: int = 1
    columns: int = 1


def _phrase(rng: random.Random, least: int, most: int) -> str:
    count = rng.randint(least, most)
    return " ".join([rng.choice(_WORDS[:-5]), *rng.choices(_WORDS, k=count - 1)]).capitalize()


def _value(rng: random.Random, kind: str) -> str:
    number = rng.lognormvariate(3, 1.5)
    return {
        "whole": f"{number * 30:,.0f}",
        "decimal": f"{number - 8:.1f}",
        "share": f"{number % 100:.1f}%",
        "word": rng.choice(["Yes", "No", "Partly"]),
        "text": _phrase(rng, 1, 12),
    }[kind]


def _cells(rng: random.Random) -> tuple[list[_Cell], int, list[str]]:
    """Return the cells, the number of rows of headings, and what each column holds."""
    wordy = rng.random() < 0.25
    choices = ["text", "text", "word", "whole"] if wordy else ["whole", "decimal", "share"]
    kinds = ["name", *rng.choices(choices, k=rng.randint(1, 3) if wordy else rng.randint(2, 7))]
    head = 2 if len(kinds) > 4 and rng.random() < 0.6 else 1
    corner = _Cell(0, 0, _phrase(rng, 1, 2), rows=head)
    cells = [corner] if rng.random() < 0.6 else []
    cells += [_Cell(head - 1, column, _phrase(rng, 1, 4)) for column in range(1, len(kinds))]
    if head == 2:
        half = rng.randint(2, len(kinds) - 3)
        cells += [_Cell(0, 1, _phrase(rng, 1, 3), columns=half)]
        cells += [_Cell(0, 1 + half, _phrase(rng, 1, 3), columns=len(kinds) - 1 - half)]
    grouped, holes, longest = rng.random() < 0.25, rng.choice([0, 0, 0.1]), rng.choice([2, 3, 8])
    for row in range(head, last := head + rng.randint(3, 7 if wordy else 13)):
        if grouped and (row - head) % 4 == 0 and row + 1 < last:
            cells.append(_Cell(row, 0, _phrase(rng, 1, 2), columns=len(kinds)))
            continue
        cells.append(_Cell(row, 0, _phrase(rng, 1, longest)))
        for column, kind in enumerate(kinds[1:], 1):
            text = rng.choice(["", "–"]) if rng.random() < holes else _value(rng, kind)
            cells.append(_Cell(row, column, text))
    return cells, head, kinds


def _wrapped(text: str, font: ImageFont.FreeTypeFont, width: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and font.getlength(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def draw_table(rng: random.Random, style: str) -> tuple[Image.Image, list[list[str]]]:
    """Return the picture, and its cells row by row. One that spans is given where it begins."""
    (cells, head, kinds), size = _cells(rng), rng.randint(28, 40)
    font = ImageFont.truetype(next(Path("/usr/share/fonts").rglob(rng.choice(_FONTS))), size)
    pad, leading, air = rng.uniform(0.45, 1.2) * size, 1.18 * size, rng.choice([0.15, 0.3, 0.6]) * size
    widths = [{"name": 11, "text": 13}.get(kind, 4.8) * size for kind in kinds]
    xs = list(accumulate((width + 2 * pad for width in widths), initial=float(_MARGIN)))
    lines = [_wrapped(one.text, font, xs[one.column + one.columns] - xs[one.column] - 2 * pad) for one in cells]
    heights = [leading + air] * (cells[-1].row + 1)
    for cell, own in zip(cells, lines, strict=True):
        heights[cell.row] = max(heights[cell.row], len(own) * leading / cell.rows + air)
    ys = list(accumulate(heights, initial=float(_MARGIN)))
    image = Image.new("L", (round(xs[-1]) + _MARGIN, round(ys[-1]) + _MARGIN), 255)
    draw, sunk, aligned = ImageDraw.Draw(image), rng.choice([0, 0, 0.5, 1]), rng.choice([0.5, 1])
    _rule(draw, style, cells, xs, ys, head, rng.choice([0, 0, 150]))
    truth = [[""] * len(kinds) for _ in heights]
    for cell, own in zip(cells, lines, strict=True):
        truth[cell.row][cell.column] = cell.text
        left, right = xs[cell.column] + pad, xs[cell.column + cell.columns] - pad
        share = 0 if kinds[cell.column] in ("name", "text") else 0.5 if cell.columns > 1 else aligned
        spare = ys[cell.row + cell.rows] - ys[cell.row] - air - len(own) * leading
        top = ys[cell.row] + air / 2 + spare * (0.5 if cell.rows > 1 else sunk)
        for number, line in enumerate(own):
            x = left + share * (right - left - font.getlength(line))
            draw.text((x, top + number * leading + 0.9 * size), line, 0, font, "ls")
    return image, truth


def _rule(
    draw: ImageDraw.ImageDraw, style: str, cells: list[_Cell], xs: list[float], ys: list[float], head: int, ink: int
) -> None:
    if style == "white rules":
        draw.rectangle((xs[0], ys[0], xs[-1], ys[-1]), 215)
    if style == "zebra":
        for row in range(head, len(ys) - 1, 2):
            draw.rectangle((xs[0], ys[row], xs[-1], ys[row + 1]), 222)
    for y in {"rows": [ys[0], *ys[head:]], "bare": [], "zebra": []}.get(style, [ys[0], ys[head], ys[-1]]):
        draw.line((xs[0], y, xs[-1], y), ink, 2)
    for cell in [*cells, _Cell(0, 0, "", rows=head)]:
        left, top = xs[cell.column], ys[cell.row]
        right, bottom = xs[cell.column + cell.columns], ys[cell.row + cell.rows]
        if style in ("grid", "white rules"):
            draw.rectangle((left, top, right + 1, bottom + 1), outline=ink if style == "grid" else 255, width=2)
        elif style == "columns" and cell.column:
            draw.line((left, top, left, bottom), ink, 2)
        elif style in ("book", "rows") and cell.column and cell.columns > 1:
            draw.line((left + 10, bottom, right - 10, bottom), ink, 2)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--count", default=70)
@click.option("--seed", default=0)
def main(folder: Path, count: int, seed: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(count):
        rng, style = random.Random(f"{seed} {number}"), STYLES[number % len(STYLES)]
        image, truth = draw_table(rng, style)
        if number % 3 == 2:
            degrees = rng.uniform(-3, 3) + rng.choice([0, 0, 90, 180, 270])
            image = image.rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
        path = folder / f"{number:03}-{style.replace(' ', '-')}.png"
        image.filter(ImageFilter.GaussianBlur(0.5)).save(path, dpi=(300, 300), compress_level=1)
        with path.with_suffix(".csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(truth)
        path.with_suffix(".txt").write_text("\n".join(map(" ".join, truth)), encoding="utf-8")


if __name__ == "__main__":
    main()

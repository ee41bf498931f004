"""Measures `{document_date}` and `{title}`: `python -m tools.bench.headlines PAGES LABELS`.

LABELS is a CSV file with the columns `image` (under PAGES), `language`, `date` (as 2021-03-17, or empty if the page has
none of its own) and `titles` (those that would do, joined by `|`; a page with none is not counted). A title is right
if, but for case and punctuation, it has four fifths of its letters in common with one of them.

`headline_labels.csv` has those for the benchmarks' pages. They are model-labelled.
"""

import csv
from collections import Counter
from datetime import date
from pathlib import Path

import click
from rapidfuzz import fuzz, utils

from scanwright.daemon.station.reading.headline.dating import date_of
from scanwright.daemon.station.reading.headline.titling import title_of
from scanwright.engine import Page, Reader
from tools.bench.page_sets import load_grey

_ALIKE = 80  # per cent


def verdicts(label: dict[str, str], day: str, title: str) -> list[str]:
    if label["date"]:
        found = ["date right" if day == label["date"] else "date wrong" if day else "date absent"]
    else:
        found = ["no date, but one given" if day else "no date, and none given"]
    if label["titles"]:
        likeness = max(fuzz.ratio(title, one, processor=utils.default_process) for one in label["titles"].split("|"))
        found.append("title right" if likeness >= _ALIKE else "title wrong")
    return found


def headline(page: Page) -> tuple[str, str]:
    return str(date_of(page, page.languages, date.today()) or ""), title_of(page)


@click.command(help=__doc__)
@click.argument("pages", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("labels", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def main(pages: Path, labels: Path) -> None:
    counts: Counter[str] = Counter()
    for label in csv.DictReader(labels.read_text(encoding="utf-8-sig").splitlines()):
        scan = load_grey(pages / label["image"])
        day, title = headline(Reader(label["language"], compression=None).read(scan.pixels, scan.dpi))
        counts.update(found := verdicts(label, day, title))
        click.echo(f"{label['image']}: {day or 'no date'}, {title!r}: {'; '.join(found)}")
    for verdict, count in sorted(counts.items()):
        click.echo(f"{verdict}: {count}")


if __name__ == "__main__":
    main()

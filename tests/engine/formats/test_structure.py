"""Markdown as a parser sees it, CSV as a spreadsheet does, and cells in the other formats."""

import csv
import json
import pickle
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from scanwright.engine import Block, Box, Cell, DocumentWriter, Line, Page, Word
from tests.documents import written


def line(text, row=0, *, left=0, size=30, new=False):
    words, x, y = [], left, 50 * row + 60
    for word in text.split():
        end = x + size * 2 // 3 * len(word)
        words.append(Word(word, Box(x, y - size, end, y), 0.9, (x, y), (end, y)))
        x = end + size // 2
    return Line(tuple(words), Box(left, y - size, x - size // 2, y), size, 8, new)


def text(*lines):
    rows = (one if isinstance(one, Line) else line(one, row) for row, one in enumerate(lines))
    return Block("text", Box(0, 0, 2000, 2000), tuple(rows))


def table(rows, spans=()):
    cells = [
        Cell(y, x, *dict(spans).get((y, x), (1, 1)), (line(words, y, left=500 * x),))
        for y, row in enumerate(rows)
        for x, words in enumerate(row)
        if words
    ]
    return Block("table", Box(0, 0, 2000, 2000), tuple(cell.lines[0] for cell in cells), tuple(cells))


def page(*blocks, language="eng"):
    return Page(2000, 2000, (300, 300), blocks, languages=(language,))


def html(path):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(path.read_text()).replace("\n", "")


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


DUES = table([("Goods", "Dues", ""), ("", "May", "June"), ("Rope", "", "-3.50")], {(0, 0): (2, 1), (0, 1): (1, 2)})


def test_markdown_has_headings_paragraphs_lists_and_tables(tmp_path):
    blocks = (
        text(line("Harbour dues", size=60)),
        text("Ann Weaver", "4 Quay Road"),
        text("2.1 The office"),
        text("Every crate is weighed for the pur-", "pose of the book that the well-", "known clerk keeps and that"),
        text("nobody may take home."),
        text("1. Weigh it", line("• twice", 1, left=80), "2. Write it down", "4. Go home"),
        DUES,
    )
    assert html(written(tmp_path / "a.md", page(*blocks))) == (
        "<h1>Harbour dues</h1><p>Ann Weaver<br />4 Quay Road</p><h3>2.1 The office</h3>"
        "<p>Every crate is weighed for the purpose of the book that the well-known clerk keeps and that"
        " nobody may take home.</p>"
        "<ol><li>Weigh it<ul><li>twice</li></ul></li><li>Write it down</li></ol><p>4. Go home</p>"
        "<table><thead><tr><th>Goods</th><th>Dues</th><th></th></tr></thead><tbody><tr><td></td><td>May</td>"
        "<td>June</td></tr><tr><td>Rope</td><td></td><td>-3.50</td></tr></tbody></table>"
    )


@pytest.mark.parametrize(
    ("language", "first", "second", "joined"),
    [
        ("deu", "Die Gebühren der Hafen-", "meisterei", "Hafenmeisterei"),
        ("deu", "Die Gebühren für Ein-", "und Ausfuhr", "Ein- und Ausfuhr"),
        ("eng", "The ferry will sail to Baden-", "Baden", "Baden-Baden"),
        ("eng", "The dues for the years 1953-", "54", "1953-54"),
    ],
)
def test_a_hyphen_at_the_end_of_a_line_stays_only_where_it_belongs(tmp_path, language, first, second, joined):
    assert written(tmp_path / "a.md", page(text(first, second), language=language)).read_text().endswith(f" {joined}\n")


SIGNS = st.lists(st.sampled_from([*"#*_`~<>[]()!|\\&;=+-:.$1a", " ", " ", "amp", "---", "<b>"]), min_size=1, max_size=9)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(SIGNS.map("".join).filter(str.split))
def test_signs_on_the_page_are_never_markup(tmp_path_factory, signs):
    blocks = text("Ann", signs), text(line(f"Big heading words {signs}", size=90)), table([("a", signs), ("b", "c")])
    path = written(tmp_path_factory.getbasetemp() / "signs.md", page(*blocks, text("so " * 40)))
    tags = [(one.tag, one.text, one.tail) for one in ElementTree.fromstring(f"<body>{html(path)}</body>").iter()]
    said = " ".join(signs.split())
    assert tags[1:4] == [("p", "Ann", None), ("br", None, said), (tags[3][0], f"Big heading words {said}", None)]
    assert [words for tag, words, _ in tags if tag in ("th", "td")] == ["a", said, "b", "c"]


def test_csv_holds_the_tables_of_all_pages_with_an_empty_line_between(tmp_path):
    path = written(tmp_path / "a.csv", page(text("Dues"), DUES), page(table([('a "b", c', "Müller")])))
    assert rows_of(path) == [
        ["Goods", "Dues", ""],
        ["", "May", "June"],
        ["Rope", "", "-3.50"],
        [],
        ['a "b", c', "Müller"],
    ]


def test_csv_holds_no_formula_but_signed_amounts_stay_numbers(tmp_path):
    formulas = ["=1+2", "+A1", "-2+3", "@SUM(A1)", "-1-1", "＝A1"]
    numbers = ["-1,204.50", "-3%", "+7", "-$4.20", "-1.5e-3", "-"]
    rows = rows_of(written(tmp_path / "a.csv", page(table([formulas, numbers, ["−0,5", "a;=A1"]]))))
    assert rows == [[f"'{one}" for one in formulas], numbers, ["-0,5", "a;'=A1", "", "", "", ""]]


def test_a_document_without_tables_gives_an_empty_csv_and_says_so(tmp_path):
    with DocumentWriter({"csv": tmp_path / "a.csv"}) as document:
        document.add(page(text("Dues")))
    assert (tmp_path / "a.csv").read_bytes() == b""
    assert "No table" in document.notes[0].text


def test_json_hocr_and_alto_carry_the_cells_with_their_spans(tmp_path):
    (block,) = json.loads(written(tmp_path / "a.json", page(DUES)).read_text())["pages"][0]["blocks"]
    heading = {"row": 0, "column": 1, "row_span": 1, "column_span": 2, "box": [500, 30, 580, 60], "text": "Dues"}
    assert block["cells"][1] == heading
    rows = ElementTree.parse(written(tmp_path / "a.hocr", page(DUES))).iterfind(".//{*}tr")
    assert [[("".join(cell.itertext()).strip(), cell.attrib) for cell in row] for row in rows] == [
        [("Goods", {"rowspan": "2"}), ("Dues", {"colspan": "2"})],
        [("May", {}), ("June", {})],
        [("Rope", {}), ("", {}), ("-3.50", {})],
    ]
    cells = ElementTree.parse(written(tmp_path / "a.alto", page(DUES))).iterfind(".//{*}TextBlock")
    assert {cell.get("ID"): cell.find(".//{*}String").get("CONTENT") for cell in cells}["cell_1_1_r0_c1_1x2"] == "Dues"


def test_a_table_that_was_pickled_before_there_were_cells_is_written_as_text(tmp_path):
    old = replace(text("Rope 12", "Oil 7"), kind="table")
    del old.__dict__["cells"]
    stored = pickle.loads(pickle.dumps(page(old)))
    assert html(written(tmp_path / "a.md", stored)) == "<p>Rope 12<br />Oil 7</p>"
    assert json.loads(written(tmp_path / "a.json", stored).read_text())["pages"][0]["blocks"][0]["cells"] == []

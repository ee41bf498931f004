"""Pages and documents in several scripts."""

from itertools import permutations

import numpy as np
import pytest
from PIL import Image

from scanwright.daemon import cli
from scanwright.daemon.errors import ExitCode
from scanwright.engine import Reader
from scanwright.engine.structure.directions import reads_from_the_right
from tests.engine.reading.test_other_scripts import error, lines_in, page_in, put, read
from tests.pages import PROSE, Sheet, render, scanned

RUSSIAN = ["Каждое утро в порту открывается контора, когда первые", "лодки возвращаются с моря. Это было очень давно."]
GERMAN = (
    "Jeden Morgen öffnet das Büro am Hafen, wenn die ersten\nBoote von der See zurück sind. Das ist schon lange her."
)


def with_paragraph(sheet, code, baseline):
    if code == "rus":
        return sheet.text(100, baseline, "\n".join(RUSSIAN)), RUSSIAN
    lines = lines_in(code)[:2]
    return put(sheet, code, lines, 1300 if code in ("ara", "heb") else 100, baseline), lines


@pytest.mark.parametrize("languages", ["rus+chi_sim", "heb+rus", "hin+tam"])
@pytest.mark.parametrize("named", [True, False])
def test_each_paragraph_is_read_by_the_network_of_its_script(languages, named):
    first, second = languages.split("+")
    sheet, upper = with_paragraph(Sheet(1400, 560), first, 120)
    sheet, lower = with_paragraph(sheet, second, 360)
    page = read(languages if named else "auto", scanned(sheet.pixels, blur=0.6))
    assert error(page, upper + lower) < 4
    assert set(page.languages) == {first, second} and not page.missing_language


def test_a_script_that_was_not_named_costs_the_page_nothing_else():
    short = ["No. 17 of 3 May", "PO Box 12", "A4 5 27", "$ 75"]
    sheet = put(Sheet(1400, 760).text(100, 90, "\n".join(short)), "ara", lines_in("ara"), 1300, 440)
    page = read("eng", scanned(sheet.pixels, blur=0.6))
    assert page.text.split() == " ".join(short).split() and page.missing_language == "ara"
    assert page.unread and all(box.top > 370 for box in page.unread)


def test_auto_follows_a_document_from_language_to_language():
    reader, texts = Reader("auto", compression=None), {"eng": PROSE, "deu": GERMAN, "rus": "\n".join(RUSSIAN)}
    for code in ("eng", "deu", "rus", "eng"):
        page = reader.read(scanned(render(texts[code]), blur=0.6))
        assert (page.languages, page.text.split()) == ((code,), texts[code].split())


@pytest.mark.parametrize("language", ["ara+mar+eng", "auto"])
def test_a_mixed_batch_gives_each_file_the_same_text_in_any_order(tmp_path, language):
    english = put(Sheet(1400, 720).text(60, 80, PROSE), "ara", lines_in("ara")[:1], 1300, 640)
    scans = {"english": scanned(english.pixels, blur=0.6), "marathi": page_in("mar"), "few": scanned(render("Bay 12"))}
    for name, pixels in scans.items():
        Image.fromarray(pixels).save(tmp_path / f"{name}.png")
    texts = []
    for number, order in enumerate(list(permutations(scans))[1::2]):
        files, out = [str(tmp_path / f"{name}.png") for name in order], tmp_path / str(number)
        arguments = ["--out-dir", str(out), "--format", "txt", "--language", language, "--jobs", "1"]
        assert cli.run(["convert", *files, *arguments]) == ExitCode.OK
        texts.append({name: (out / f"{name}.txt").read_text() for name in scans})
    assert all(one == texts[0] for one in texts)
    assert language == "auto" or texts[0]["english"].split() == [*PROSE.split(), *lines_in("ara")[0].split()]


@pytest.mark.parametrize(
    ("language", "line"),
    [
        ("ara", "المبلغ المتبقي ٣٬٤٥٠٫٧٥ درهم من ١٨٬٢٠٠ في السنة"),
        ("ara+eng", "رقم الطلب IT-3350 من المخزن ورقم ID-90417 في السجل"),
        ("heb", "מספר הטלפון במשרד הוא \u202a+972 3 555 0142\u202c בשעות הבוקר"),
    ],
)
def test_numbers_and_codes_keep_their_order_in_a_line_from_the_right(language, line):
    page = read(language, page_in(language[:3], [line]))
    assert page.text.strip() == line.replace("\u202a", "").replace("\u202c", "")


def test_square_metres_do_not_become_metres():
    page = read("jpn", page_in("jpn", ["専有面積は45.6㎡で、南向きの角部屋です。", "道路までは8.2mです。"]))
    assert page.text.split() == ["専有面積は45.6m2で、南向きの角部屋です。", "道路までは8.2mです。"]


def test_a_book_is_read_from_the_right_by_its_script():
    hebrew, english = read("heb", page_in("heb")), read("eng", scanned(render()))
    assert reads_from_the_right([hebrew]) and not reads_from_the_right([english])
    assert not reads_from_the_right([read("jpn", np.ascontiguousarray(np.rot90(page_in("jpn"), -1)))])

"""Which pages make a document, what it is called, and what follows its delivery."""

import sys

import numpy as np
import pikepdf
from PIL import Image

from tests.daemon.station.bench import BLANK, numbers_in, page, separator, width, words_in
from tests.drivers.images.forms import add_scan, sign
from tests.engine.reading.test_other_scripts import page_in
from tests.pages import PROSE, Sheet, render, scanned, skewed
from tests.viewers import run
from tools.rig.scanner import wait_for


def test_blank_feeder_pages_are_dropped_and_separators_split(station):
    station.scanner.load(page(1), page(BLANK), page(2), separator(), page(BLANK), page(3))
    station.scan()
    assert station.documents(2) == [[1, 2], [3]]


def test_a_blank_page_is_kept_if_it_is_all_there_is(station):
    station.scan(BLANK, BLANK)
    assert station.documents(1) == [[BLANK, BLANK]]
    assert "Every page looks blank" in station.notes()


def test_manual_duplex_collates_before_it_drops_blanks(station):
    station.reload(document={"manual_duplex": True})
    station.scan(1, 3, 5)
    station.scan()  # too early: the stack has not been put back
    assert station.status()["open_pages"] == 3
    station.scan(6, BLANK, 2)
    assert station.documents(1) == [[1, 2, 3, 5, 6]]


def test_presses_are_collected_until_the_finish_button_or_command(station):
    station.reload(document={"collect": True}, buttons={"email": "finish"})
    for number in (1, 2):
        station.scanner.lay(page(number))
        station.scan()
    assert station.status()["open_pages"] == 2
    station.scanner.set("email", 1)
    assert station.documents(1) == [[1, 2]]
    station.scan()
    assert station.run("finish").returncode == 0
    assert station.documents(2) == [[1, 2], [2]]


def test_collecting_ends_by_itself(station):
    station.reload(document={"collect": True, "timeout": 0.5})
    station.scan()
    assert station.documents(1) == [[0]]


def test_a_page_is_cropped_to_its_paper_and_turned_upright(station):
    paper = np.rot90(render(), 2)
    station.scanner.lay(Sheet(1700, 1200, paper=20).paste(0, 0, paper).pixels)
    station.scan()
    with pikepdf.open(station.pdfs(1)[0]) as pdf:
        left, bottom, right, top = (float(side) * 300 / 72 for side in pdf.pages[0].cropbox)
        assert pdf.pages[0].obj.Rotate == 180
    assert np.allclose((top - bottom, right - left), paper.shape, atol=30)


def test_a_file_is_named_from_its_page_with_a_mode_and_a_command_follows(station, tmp_path):
    script = "import sys, pathlib; pathlib.Path(sys.argv[1]).write_text(sys.argv[2])"
    name = "../{profile}/{document_date} {title} $(id) {counter}"
    station.reload(
        output={"name": name, "file_mode": "640", "command": [sys.executable, "-c", script, f"{tmp_path}/told"]}
    )
    sheet = Sheet(1400, 800).text(60, 120, "Harbour Office", size=80).text(60, 220, f"17 March 2021\n{PROSE}")
    station.scanner.lay(sheet.pixels)
    station.scan()
    (pdf,) = station.pdfs(1)
    assert pdf == station.drop / "default" / "2021-03-17 Harbour Office $(id) 0001.pdf"
    assert pdf.stat().st_mode & 0o777 == 0o640
    wait_for(lambda: (tmp_path / "told").exists() and (tmp_path / "told").read_text() == str(pdf))


def test_a_table_is_delivered_as_csv_and_markdown(station):
    station.reload(output={"formats": ["pdf", "csv", "md"]})
    sheet = Sheet(1400, 800).text(60, 120, "Rope\nOil\nPaint").text(700, 120, "12.40\n3.95\n7.25")
    station.scanner.lay(sheet.pixels)
    station.scan()
    (pdf,) = station.pdfs(1)
    assert pdf.with_suffix(".csv").read_text().split() == ["Rope,12.40", "Oil,3.95", "Paint,7.25"]
    assert "| Oil | 3.95 |" in pdf.with_suffix(".md").read_text()


def test_a_command_that_fails_is_told_costs_nothing_and_is_tried_again(station, tmp_path):
    station.reload(output={"command": "/no/such/program"})
    station.scan(1)
    station.await_problem("The command `/no/such/program` could not be run")
    assert station.documents(1) == [[1]] and "could not be run" in station.notes()
    station.reload(output={"command": ["cp", "-t", str(tmp_path)]})
    assert station.documents(1, tmp_path) == [[1]]
    wait_for(lambda: not station.shown("command-failed") and not station.notes())


def test_images_of_pages_are_delivered_as_numbered_files_and_auto_scans_in_colour(station):
    station.reload(output={"formats": "pdf, jpg", "name": "scan"}, scan={"mode": "auto"})
    station.scan(1, 2)
    station.pdfs(1)
    assert {path.name: Image.open(path).width for path in station.drop.glob("*.jpg")} == {
        "scan-001.jpg": width(1),
        "scan-002.jpg": width(2),
    }
    assert list(station.listed()[0]["files"]) == ["pdf", "jpg-001", "jpg-002"]
    assert "mode=24bit Color" in station.scanner.log("start")[0]


def test_the_inbox_converts_files_once_they_stop_growing(station, tmp_path):
    inbox = tmp_path / "inbox"
    inbox.mkdir()
    Image.fromarray(page(1)).save(tmp_path / "whole.tif", dpi=(300, 300), append_images=[Image.fromarray(page(2))])
    content = (tmp_path / "whole.tif").read_bytes()
    (inbox / "broken.png").write_bytes(b"\x89PNG\r\n\x1a\nand no more")
    (inbox / "notes.txt").write_text("not a page")
    station.reload(inbox={"folder": str(inbox), "settle": 3})
    with (inbox / "Brief für Ada.TIF").open("wb", buffering=0) as file:
        # It goes on growing for longer than the other file takes to settle and be refused.
        wait_for(lambda: file.write(content[file.tell() :][:1]) and (inbox / "failed" / "broken.png").exists())
        file.write(content[file.tell() :])
    (pdf,) = station.pdfs(1)
    assert (pdf.name, numbers_in(pdf)) == ("Brief für Ada.pdf", [1, 2])
    assert "harbour" in words_in(pdf)
    assert (inbox / "done" / "Brief für Ada.TIF").read_bytes() == content
    assert sorted(path.name for path in inbox.iterdir()) == ["done", "failed", "notes.txt"]
    assert "broken.png could not be converted: " in station.log()
    # A PDF that has text passes through as it is.
    pdf.rename(inbox / "again.pdf")
    (again,) = station.pdfs(1)
    assert (again.name, numbers_in(again), words_in(again).count("harbour")) == ("again.pdf", [1, 2], 2)


def test_a_skewed_sheet_is_delivered_straight_unless_that_is_switched_off(station):
    def laid_out(count):
        station.scanner.load(skewed(render(PROSE), 4))
        station.scanner.press()
        return run("pdftotext", "-layout", station.pdfs(count)[-1], "-").split()

    straight = laid_out(1)
    station.reload(document={"straighten": False})
    assert straight == PROSE.split() != laid_out(2)


def test_the_inbox_says_that_a_signed_original_must_be_kept(station, tmp_path):
    (inbox := tmp_path / "inbox").mkdir()
    with pikepdf.new() as pdf:
        add_scan(pdf, Image.fromarray(page(1)))
        sign(pdf, pdf.make_indirect(pikepdf.Dictionary()))
        pdf.docinfo["/Title"] = "Lease"
        pdf.save(inbox / "lease.pdf")
    station.reload(inbox={"folder": str(inbox), "settle": 0.1})
    with pikepdf.open(*station.pdfs(1)) as pdf:
        assert pdf.docinfo.Title == "Lease" and "/Perms" not in pdf.Root
    warning = "The original is digitally signed, but the result is unsigned. Keep the original."
    station.await_log(f"lease.pdf: {warning}")
    assert station.notes() == warning


def test_a_chinese_page_is_named_by_its_title_and_found_by_a_word_that_a_line_break_parts(station):
    station.reload(language="chi_sim", output={"name": "{document_date} {title}"})
    station.scanner.lay(page_in("chi_sim", ["付款通知", "日期：2024年3月14日", "我们已经收到您的来", "信，谢谢。"]))
    station.scan()
    assert [pdf.name for pdf in station.pdfs(1)] == ["2024-03-14 付款通知.pdf"]
    assert station.listed("来信 ２０２４")
    assert not station.listed("回信")


def test_text_that_could_not_be_read_is_noted_with_its_document(station):
    blurred = render(PROSE)
    blurred[172:226] = scanned(blurred, blur=5.5)[172:226]
    station.scanner.load(page(1), blurred)
    station.scan()
    station.pdfs(1)
    (note,) = station.listed()[0]["notes"]
    assert note.startswith("Text could not be read in ") and "on page 2." in note


def test_a_sheet_that_ran_to_the_feeder_s_limit_is_noted_with_its_document(station):
    station.reload(scan={"resolution": 100})
    station.scanner.load(page(1), Sheet(400, 1402).text(30, 1330, "Bread 3.17\nButter 5.28\nScones", size=28).pixels)
    station.scan()
    station.pdfs(1)
    station.await_log(warning := "The scan of page 2 stopped at its limit of 356 mm.")
    assert station.listed()[0]["notes"][0].startswith(warning)

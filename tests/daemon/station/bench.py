"""The rig's station with what tests ask of it. A page is told by its width, which no misreading can change."""

import io
import os
import subprocess
from functools import cache
from pathlib import Path

import pikepdf
from PIL import Image

from tests.pages import Sheet
from tools.rig.scanner import wait_for
from tools.rig.station import RigStation

BLANK = 99


def python_path(first):
    return os.pathsep.join(filter(None, [str(first), os.environ.get("PYTHONPATH")]))


def width(number):
    return 600 + 2 * number


@cache
def page(number, text="The harbour office opens\nat eight in the morning"):
    return Sheet(width(number), 240).text(50, 100, "" if number == BLANK else text).pixels


def separator():
    """A Patch T code, as paperless-ngx prints it: PATCHT in Code 39."""
    widths = {
        "*": "010010100",
        "P": "001010010",
        "A": "100001001",
        "T": "000010110",
        "C": "101001000",
        "H": "100001100",
    }
    sheet, left = Sheet(1200, 600), 150
    for letter in "*PATCHT*":
        for place, wide in enumerate(widths[letter] + "0"):
            right = left + (18 if wide == "1" else 6)
            if place % 2 == 0:
                sheet.fill(left, 150, right, 450)
            left = right
    return sheet.pixels


def image_file(*numbers, kind="TIFF"):
    first, *others = (Image.fromarray(page(number)) for number in numbers)
    first.save(
        content := io.BytesIO(), kind, dpi=(300, 300), **{"save_all": True, "append_images": others} if others else {}
    )
    return content.getvalue()


def numbers_in(pdf):
    with pikepdf.open(pdf) as document:
        return [round((float(each.mediabox[2]) * 300 / 72 - width(0)) / 2) for each in document.pages]


def language_of(pdf):
    with pikepdf.open(pdf) as document:
        return str(document.Root.Lang)


def words_in(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True, check=True).stdout.split()


class Bench(RigStation):
    log_start = 0

    def scan(self, *numbers):
        """Press with these pages in the feeder, and wait until the scanner has taken the press."""
        before = self.count("scans_total")
        self.scanner.load(*map(page, numbers))
        self.scanner.press()
        wait_for(lambda: self.count("scans_total") > before and self.status()["state"] == "ready", "the scan")

    def count(self, name):
        return self.status()["counters"][name]

    def await_state(self, state):
        wait_for(lambda: self.status()["state"] == state, state)

    def await_problem(self, words):
        wait_for(lambda: any(words in problem for problem in self.status()["problems"]), words)

    def await_event(self, kind, words=""):
        """Returns the message."""
        return wait_for(lambda: [each for each in self.shown(kind) if words in each], f"{kind}: {words}")[0]

    def shown(self, kind):
        return [event["message"] for event in self.status()["events"] if event["kind"] == kind]

    def listed(self, search="", limit=1):
        return self.ask("documents", search=search, limit=limit)["documents"]

    def notes(self):
        """Of the latest document, as one text."""
        return "\n".join(self.listed()[0]["notes"])

    def await_read(self):
        """Returns the draft, once its pages have been read."""
        wait_for(
            lambda: (pages := self.ask("draft")["page_list"]) and "reading" not in [each["state"] for each in pages]
        )
        return self.ask("draft")

    def await_log(self, words, times=1):
        wait_for(lambda: self.log()[self.log_start :].count(words) >= times, words)

    def await_reader_asleep(self):
        """Seen asleep many times in a row, it is waiting for scanlines rather than for the processor."""
        stat, states = Path(f"/proc/{self.processes()['reading']}/stat"), []
        wait_for(lambda: states.append(stat.read_text().split()[2]) or states[-4:] == ["S"] * 4)

    def await_rest(self):
        def rests():
            status = self.status()
            idle = status["state"] != "scanning" and not (status["open_pages"] or status["waiting_documents"])
            return idle and not any((self.state_dir / "spool").iterdir())

        wait_for(rests, "the station to come to rest", 600)

    def pdfs(self, count, folder=None):
        """Wait for so many, and for the station to have nothing left that could add to them. Oldest first."""
        folder = Path(folder or self.drop)
        wait_for(lambda: len(list(folder.rglob("*.pdf"))) >= count, f"{count} PDFs in {folder}", 600)
        self.await_rest()
        assert not list(folder.rglob(".*"))
        return sorted(folder.rglob("*.pdf"), key=lambda path: path.stat().st_mtime_ns)

    def documents(self, count, folder=None):
        return [numbers_in(pdf) for pdf in self.pdfs(count, folder)]

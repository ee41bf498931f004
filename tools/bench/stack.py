"""Scans one long stack into one document, and checks the station's memory and that each page is read once.

    python -m tools.bench.stack --sheets 500

The sheets are A4 at 300 dpi in grey, with a scanner's noise, and are stored with `compression: original`, which makes
the largest results. The memory is the sum of the peaks of the station's processes, which is more than they ever held
together, since shared libraries count in each. 500 sheets need 12 GB of disk.
"""

import argparse
import contextlib
import os
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import pikepdf
from PIL import Image, ImageDraw, ImageFont

from tools.rig.scanner import build_backend, wait_for
from tools.rig.station import RigStation

MOST_MEGABYTES = 512
NOISE_LEVELS = 3.0
TEXT = "The harbour office opens at eight in the morning.\n" * 4


def peak_megabytes(station: RigStation) -> dict[str, float]:
    statuses = {role: Path(f"/proc/{number}/status").read_text() for role, number in station.processes().items()}
    return {role: int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6 for role, status in statuses.items()}


def measure(station: RigStation, sheets: int) -> bool:
    image = Image.new("L", (2480, 3508), 235)
    ImageDraw.Draw(image).text((250, 300), TEXT, 30, ImageFont.load_default(46))
    noisy = np.asarray(image) + np.random.default_rng(1).normal(0, NOISE_LEVELS, (image.height, image.width))
    first = station.scanner.folder / station.scanner.load(noisy.clip(0, 255).astype(np.uint8))[0]
    for number in range(1, sheets):
        os.link(first, first.with_stem(f"{first.stem}-{number:05}"))
    station.scanner.press()
    (path,) = wait_for(lambda: list(station.drop.glob("*.pdf")), "the document", 60.0 * sheets)
    with pikepdf.open(path) as pdf:
        pages = len(pdf.pages)
    counters, peaks = station.status()["counters"], peak_megabytes(station)
    readings, restarts = counters["pages_read_total"], counters["reader_restarts_total"]
    print(f"{sheets} sheets gave {pages} pages in {path.stat().st_size / 1e6:.0f} MB")
    print(f"readings: {readings:.0f}; restarts of the reader: {restarts:.0f}")
    print(
        f"peak memory: {sum(peaks.values()):.0f} MB;", ", ".join(f"{role} {peak:.0f}" for role, peak in peaks.items())
    )
    return pages == readings == sheets and not restarts and sum(peaks.values()) < MOST_MEGABYTES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sheets", type=int, default=500)
    parser.add_argument("--compression", default="original")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as name,
        contextlib.closing(RigStation(Path(name), build_backend(Path(name)))) as station,
    ):
        station.configure(output={"compression": arguments.compression})
        station.start()
        if "ompiling the engine" in station.log():  # the compiler's memory is not the stack's
            station.end()
            station.start()
        passed = measure(station, arguments.sheets)
    print("passed" if passed else "FAILED")
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()

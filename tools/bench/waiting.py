"""Measures the running station: the wait from the last scanline to the PDF, and the memory of all its processes.

    python -m tools.bench.waiting FOLDER [--pages 5] [--colour-a4 300]

The pages come through libsane at 700 scanlines a second. The wait is set beside the time that `tesseract page out pdf`
takes. Both are also given as CPU time, which a busy machine does not spoil.
"""

import argparse
import contextlib
import os
import resource
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from scanwright.drivers.images.kinds import SUFFIXES
from tools.rig.scanner import build_backend, wait_for
from tools.rig.station import RigStation

LINES_PER_SECOND = 700
UNDISTURBED_SECONDS = 1.0  # after the scan, since asking for the status takes a core from the station
A4_INCHES = (8.27, 11.69)


def scan(station: RigStation, pixels: NDArray[np.uint8]) -> float:
    """Scan a page, and return the seconds from the last scanline to the delivery."""
    before = station.status()["counters"]["documents_delivered_total"]
    station.scanner.lay(pixels)
    station.scanner.press()
    time.sleep(len(pixels) / LINES_PER_SECOND + UNDISTURBED_SECONDS)
    wait_for(lambda: station.status()["counters"]["documents_delivered_total"] > before, "the document")
    return station.status()["counters"]["last_wait_seconds"]


def scan_held(station: RigStation, pixels: NDArray[np.uint8]) -> tuple[float, float]:
    """Holds the last line back until the station has caught up. Returns its CPU seconds after that, and peak MB."""
    holds, delivered = len(station.scanner.log("holding")), set(station.drop.glob("*.pdf"))
    samples = [station.usage()]

    def sampled(condition: bool) -> bool:
        samples.append(station.usage())
        return condition

    station.scanner.lay(pixels)
    station.scanner.set("hold")
    station.scanner.press()
    wait_for(lambda: sampled(len(station.scanner.log("holding")) > holds), "the last line")
    since = len(samples)
    wait_for(lambda: sampled(len(samples) > since + 20 and samples[-1][2] - samples[-20][2] < 0.05), "a pause")
    held = samples[-1][2]
    station.scanner.clear("hold")
    wait_for(lambda: sampled(set(station.drop.glob("*.pdf")) != delivered), "the document")
    wait_for(lambda: not station.status()["waiting_documents"])
    return samples[-1][2] - held, max(megabytes for megabytes, _, _ in samples)


def tesseract(page: Path, folder: Path) -> tuple[float, float]:
    """Seconds, and CPU seconds."""
    before, began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.monotonic()
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    subprocess.run(["tesseract", page, folder / "out", "pdf"], env=environment, capture_output=True, check=True)
    return time.monotonic() - began, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def measure(station: RigStation, page: Path, a4_dpi: int | None) -> tuple[float, float]:
    image: Image.Image = Image.open(page)
    image = image.convert("L" if image.mode in ("1", "L") and not a4_dpi else "RGB")
    if a4_dpi:
        image = image.resize((round(A4_INCHES[0] * a4_dpi), round(A4_INCHES[1] * a4_dpi)))
        image.save(page := station.folder / "page.ppm")
    wait, (cpu, megabytes) = scan(station, np.asarray(image)), scan_held(station, np.asarray(image))
    peer, peer_cpu = tesseract(page, station.folder)
    print(f"{page.name:32} {wait:6.2f} {peer:9.2f} {cpu:9.2f} {peer_cpu:9.2f} {megabytes:8.0f}")
    return wait / peer, cpu / peer_cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pages", type=int, default=5)
    parser.add_argument("--colour-a4", type=int, metavar="DPI", help="scale each page to A4 in colour")
    arguments = parser.parse_args()
    pages = sorted(path for path in arguments.folder.iterdir() if path.suffix.lower() in SUFFIXES - {".pdf"})
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with contextlib.closing(RigStation(folder, build_backend(folder))) as station:
            station.configure(scan={"resolution": arguments.colour_a4 or 300, "timeout": 600}, web={"port": 0})
            station.scanner.set("pace", LINES_PER_SECOND)
            station.start()
            print(f"{'page':32} {'wait s':>6} {'tesseract':>9} {'CPU s':>9} {'tesseract':>9} {'peak MB':>8}")
            ratios = [measure(station, page, arguments.colour_a4) for page in pages[: arguments.pages]]
    waits, cpus = map(statistics.median, zip(*ratios, strict=True))
    print(f"median wait: {waits:.3f} of tesseract's time; as CPU time, {cpus:.3f}")


if __name__ == "__main__":
    main()

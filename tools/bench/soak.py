"""Feeds the running station many pages amid random faults and kills, and checks that none is lost or doubled.

    python -m tools.bench.soak --pages 500 --seed 1

Each page has a size of its own, by which it is known in the PDFs. A consumer empties the drop folder as paperless-ngx
would. The scanner's own log says which pages were scanned to their end. Kills come in the first half only, since a
restart would hide a leak; memory and descriptors are compared across the second half, and then the idle load is taken.
"""

import argparse
import collections
import contextlib
import os
import random
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pikepdf
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from tools.rig.scanner import build_backend, wait_for
from tools.rig.station import RigStation

Size = tuple[int, int]
SCANNER_FAULTS = [("read", kind) for kind in ("jam", "io", "busy", "segfault", "hang")]
SCANNER_FAULTS += [("start", "cover"), ("start", "io"), ("sensor", "io"), ("sensor", "segfault")]
FAULT_CHANCE, KILL_CHANCE, FOLDER_CHANCE = 0.3, 0.4, 0.08  # for each batch
MOST_GROWTH = 1.05  # of memory
MOST_IDLE_LOAD = 0.01


def size_of(number: int) -> Size:
    return 500 + number % 100, 200 + number // 100


def draw_page(number: int) -> NDArray[np.uint8]:
    image = Image.new("L", size_of(number), 250)
    ImageDraw.Draw(image).text((40, 40), f"This is page {number}\nof a very long day", 20, ImageFont.load_default(44))
    return np.asarray(image)


class Soak:
    def __init__(self, station: RigStation, seed: int) -> None:
        self.station, self.scanner, self.random = station, station.scanner, random.Random(seed)
        self.sizes: dict[str, Size] = {}
        self.delivered: collections.Counter[Size] = collections.Counter()
        self.events: collections.Counter[str] = collections.Counter()
        self._consuming = threading.Lock()

    def consume(self) -> None:
        with self._consuming:
            for path in self.station.drop.glob("*.pdf"):
                with pikepdf.open(path) as pdf:
                    for page in pdf.pages:
                        width, height = (round(float(page.mediabox[side]) * 300 / 72) for side in (2, 3))
                        self.delivered[width, height] += 1
                path.unlink()

    def batch(self, kills: bool) -> None:
        for _ in range(self.random.randint(1, 6)):
            (name,) = self.scanner.load(draw_page(len(self.sizes)))
            self.sizes[name] = size_of(len(self.sizes))
        if self.random.random() < FAULT_CHANCE:
            self.scanner.fail(*self.random.choice(SCANNER_FAULTS), skip=self.random.randint(0, 2))
        with self._folder_away() if self.random.random() < FOLDER_CHANCE else contextlib.nullcontext():
            self.scanner.press()
            if kills and self.random.random() < KILL_CHANCE:
                self._kill()
            wait_for(self._feeder_is_empty, "the feeder to empty")

    def _feeder_is_empty(self) -> bool:
        if self.station.status()["state"] != "ready":
            return False
        if self.scanner.loaded():
            self.scanner.press()
        return not self.scanner.loaded()

    def _kill(self) -> None:
        # While it scans, or else while it reads, writes and delivers.
        if self.random.random() < 0.5:
            wait_for(self._feeder_is_empty, "the feeder to empty")
        time.sleep(self.random.uniform(0, 0.4))
        victim = self.random.choice(["main", "main", "main", "reading", "scanner", "SIGTERM"])
        self.events[f"kill {victim}"] += 1
        if victim in ("main", "SIGTERM"):
            self.station.end(signal.SIGKILL if victim == "main" else signal.SIGTERM)
            self.station.start()
        elif process := self.station.processes().get(victim):
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, signal.SIGKILL)

    @contextlib.contextmanager
    def _folder_away(self) -> Iterator[None]:
        """The drop folder is a link, which now leads nowhere."""
        self.events["folder away"] += 1
        share = self.station.drop.resolve()
        with self._consuming:
            share.rename(share.with_suffix(".away"))
        yield
        share.with_suffix(".away").rename(share)

    def run(self, pages: int, kills: bool) -> tuple[float, int]:
        """Go on until so many pages have been scanned to their end. Returns megabytes and descriptors at rest."""
        while len(self.scanner.log("end")) < pages:
            self.batch(kills)
        self.scanner.clear("fault")
        wait_for(self._rests, "the station to come to rest", 900)
        self.scanner.await_poll()
        self.consume()
        # A file or connection that is open for an instant is no leak, so the least of several looks counts.
        looks = [self.station.usage() for _ in range(10)]
        return looks[0][0], min(descriptors for _, descriptors, _ in looks)

    def _rests(self) -> bool:
        status = self.station.status()
        busy = status["state"] != "ready" or status["waiting_documents"] or (self.scanner.folder / "scan").exists()
        return not busy and not any((self.station.state_dir / "spool").iterdir())


def idle_load(station: RigStation, seconds: float) -> float:
    before, began = station.usage()[2], time.monotonic()
    time.sleep(seconds)
    return (station.usage()[2] - before) / (time.monotonic() - began)


def soak(station: RigStation, pages: int, seed: int, idle_seconds: float) -> bool:
    run, done = Soak(station, seed), threading.Event()

    def consume() -> None:
        while not done.wait(0.1):
            run.consume()

    threading.Thread(target=consume, daemon=True).start()
    run.run(pages // 2, kills=True)
    usage = [run.run(pages * tenths // 10, kills=False) for tenths in (6, 7, 8, 9, 10)]
    done.set()
    load = idle_load(station, idle_seconds)
    scanned = {run.sizes[name] for name in station.scanner.log("end")}
    lost, doubled = scanned - set(run.delivered), [size for size, times in run.delivered.items() if times > 1]
    # A kill may fall between a page's last line and the scanner's note of it, but none may arrive cut short.
    unknown = set(run.delivered) - set(run.sizes.values())
    litter = list(station.drop.iterdir())
    run.events.update(station.scanner.log("fault"))
    print("faults:", ", ".join(f"{name} {count}" for name, count in sorted(run.events.items())))
    print(f"pages: {len(scanned)} scanned, {run.delivered.total()} delivered, {len(lost)} lost, {len(doubled)} doubled")
    print(f"cut short: {len(unknown)}; left in the drop folder: {len(litter)}")
    print("megabytes, from 60 to 100 % of the run:", *(f"{megabytes:.0f}" for megabytes, _ in usage))
    print("descriptors:", *(descriptors for _, descriptors in usage))
    print(f"idle: {load:.2%} of a core")
    flat = usage[-1][0] <= usage[0][0] * MOST_GROWTH and usage[-1][1] <= usage[0][1]
    return not (lost or doubled or unknown or litter) and flat and load < MOST_IDLE_LOAD


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pages", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--idle-seconds", type=float, default=60)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with contextlib.closing(RigStation(folder, build_backend(folder))) as station:
            station.configure(scan={"source": "feeder", "timeout": 2}, web={"port": 0})
            station.scanner.set("pace", 2000)
            (folder / "share").mkdir()
            station.drop.symlink_to("share")
            station.start()
            passed = False
            try:
                passed = soak(station, arguments.pages, arguments.seed, arguments.idle_seconds)
            finally:
                if not passed:
                    print(station.log(), file=sys.stderr)
    print("passed" if passed else "FAILED")
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()

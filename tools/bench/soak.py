"""Has a simulated person use the running station amid random faults, and checks every document that comes out.

    python -m tools.bench.soak --pages 1000 --seed 1

The person scans stacks, collects pages, does manual duplexes and uploads files. They cancel, undo, edit, discard and
add to delivered documents, and feed again what a jam has cost. Meanwhile the settings are reloaded, the drop folder
goes away, and processes are killed. Each page has a size of its own, by which it is known in the PDFs, and the
documents must be exactly those that the person meant. A consumer empties the drop folder as paperless-ngx would.

Kills come in the first half only, since a restart would hide a leak. Memory and descriptors are compared across the
second half, and then the idle load is taken.
"""

import argparse
import contextlib
import os
import random
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pikepdf

from tools.rig.person import SETTINGS, Document, Person
from tools.rig.scanner import build_backend, wait_for
from tools.rig.station import RigStation

SCANNER_FAULTS = [("read", kind) for kind in ("jam", "io", "busy", "segfault", "hang")]
SCANNER_FAULTS += [("start", "cover"), ("start", "io"), ("sensor", "io"), ("sensor", "segfault")]
FAULT_CHANCE, CANCEL_CHANCE, RELOAD_CHANCE, KILL_CHANCE = 0.15, 0.1, 0.1, 0.1  # at each step of the person
FOLDER_CHANCE = 0.08  # for each document
MOST_GROWTH = 1.05  # of memory
MOST_IDLE_LOAD = 0.01


class Soak:
    def __init__(self, station: RigStation, seed: int) -> None:
        self.station, self.random = station, random.Random(seed)
        self.person = Person(station, self.random, self._before_press, self._mishap)
        self.delivered: Counter[Document] = Counter()
        self.happened = self.person.done
        self._kills = True
        self._consuming = threading.Lock()

    def consume(self) -> None:
        with self._consuming:
            for path in self.station.drop.glob("*.pdf"):
                with pikepdf.open(path) as pdf:
                    self.delivered[tuple(map(_size_and_turn, pdf.pages))] += 1
                path.unlink()

    def run(self, pages: int, kills: bool) -> tuple[float, int]:
        """Go on until the person has used so many pages. Return the megabytes and descriptors at rest."""
        self._kills = kills
        while self.person.pages < pages:
            with self._folder_away() if self.random.random() < FOLDER_CHANCE else contextlib.nullcontext():
                self.person.make_document()
        self.station.scanner.clear("fault")
        wait_for(self._rests, "the station to come to rest", 900)
        self.station.scanner.await_poll()
        self.consume()
        # A file or connection that is open for an instant is no leak, so the least of several samples counts.
        samples = [self.station.usage() for _ in range(10)]
        return samples[0][0], min(descriptors for _, descriptors, _ in samples)

    def _before_press(self) -> None:
        if self.random.random() < FAULT_CHANCE:
            self.station.scanner.fail(*self.random.choice(SCANNER_FAULTS), skip=self.random.randint(0, 2))

    def _mishap(self) -> None:
        """Let anything happen, at any moment of what the person has just set going."""
        chance = self.random.random()
        if chance > CANCEL_CHANCE + RELOAD_CHANCE + KILL_CHANCE:
            return
        time.sleep(self.random.uniform(0, 0.6))
        if chance < CANCEL_CHANCE:
            self.happened["cancel"] += self.station.web.post("cancel").status == 202
        elif chance < CANCEL_CHANCE + RELOAD_CHANCE:
            self.happened["reload"] += 1
            self.station.reload(**SETTINGS, output={"name": f"{{time}} {self.happened['reload']}"})
        elif self._kills:
            self._kill(self.random.choice(["main", "main", "main", "reading", "scanner", "SIGTERM"]))

    def _kill(self, victim: str) -> None:
        self.happened[f"kill {victim}"] += 1
        if victim in ("main", "SIGTERM"):
            self.station.end(signal.SIGKILL if victim == "main" else signal.SIGTERM)
            self.station.start()
        elif process := self.station.processes().get(victim):
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, signal.SIGKILL)

    @contextlib.contextmanager
    def _folder_away(self) -> Iterator[None]:
        """Make the drop folder, which is a link, lead nowhere for a while."""
        self.happened["folder away"] += 1
        share = self.station.drop.resolve()
        with self._consuming:
            share.rename(share.with_suffix(".away"))
        yield
        share.with_suffix(".away").rename(share)

    def _rests(self) -> bool:
        status = self.station.status()
        busy = status["state"] != "ready" or status["waiting_documents"]
        return not busy and not any((self.station.state_dir / "spool").iterdir())


def _size_and_turn(page: pikepdf.Page) -> tuple[int, int, int]:
    width, height = (round(float(page.mediabox[side]) * 300 / 72) for side in (2, 3))
    return width, height, int(page.obj.get("/Rotate", 0))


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
    meant, came = Counter(run.person.meant), run.delivered
    pages_meant, pages_came = (Counter(page[:2] for each in side.elements() for page in each) for side in (meant, came))
    lost, doubled = (pages_meant - pages_came).total() + run.person.forgotten, (pages_came - pages_meant).total()
    litter = list(station.drop.iterdir())
    run.happened.update(station.scanner.log("fault"))
    print("happened:", ", ".join(f"{name} {count}" for name, count in sorted(run.happened.items())))
    print(f"pages: {run.person.pages} used, {pages_came.total()} delivered, {lost} lost, {doubled} doubled")
    print(f"documents: {meant.total()} meant, {came.total()} delivered, {(came - meant).total()} not as meant")
    for document in (meant - came) + (came - meant):
        print("missing:" if meant[document] > came[document] else "unexpected:", document)
    print("left in the drop folder:", [path.name for path in litter])
    print("megabytes, from 60 to 100 % of the run:", *(f"{megabytes:.0f}" for megabytes, _ in usage))
    print("descriptors:", *(descriptors for _, descriptors in usage))
    print(f"idle: {load:.2%} of a core")
    flat = usage[-1][0] <= usage[0][0] * MOST_GROWTH and usage[-1][1] <= usage[0][1]
    return meant == came and not (lost or litter) and flat and load < MOST_IDLE_LOAD


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pages", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--idle-seconds", type=float, default=60)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with contextlib.closing(RigStation(folder, build_backend(folder))) as station:
            station.configure(**SETTINGS)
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

"""Presses a simulated scanner's button many times amid replugging, under its real backend, and then leaves it alone.

    python -m tools.bench.presses lide --presses 200 --idle 600

Every press must give one document, and the idle time none. Further presses are torn off by pulling the plug in the
middle of the page; each must be reported and give no document. The delay is from the press to the moment at which the
device is told to scan. The printer has no button, so its presses come through the web API, and it is never replugged.
"""

import argparse
import random
import re
import statistics
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

from tools.rig.canon import Lide, Pixma
from tools.rig.desk import Desk
from tools.rig.scanner import wait_for
from tools.rig.scansnap import ScanSnap
from tools.rig.station import RigStation

MODELS: dict[str, type[Lide | Pixma | ScanSnap]] = {"lide": Lide, "pixma": Pixma, "scansnap": ScanSnap}
REPLUG_CHANCE, TEAR_CHANCE = 0.15, 0.03  # for each press
AWAY_SECONDS = (0.0, 0.0, 0.2, 1.0, 3.0)
MOST_DELAY_SECONDS, MOST_IDLE_LOAD = 1.0, 0.01


class Owner:
    def __init__(self, station: RigStation, desk: Desk, model: str, seed: int) -> None:
        self.station, self.desk, self.random = station, desk, random.Random(seed)
        self.scanner = desk.bus.plug(MODELS[model]()) if model in MODELS else None
        desk.list_printer("Office")  # beside a scanner, it is a rival for `auto`
        self.replugs = self.torn = 0

    def count(self, name: str) -> int:
        return round(self.station.status()["counters"][name])

    def press(self) -> float:
        """Press once, and return the delay."""
        paper = (self.scanner or self.desk.printer).paper
        wait_for(lambda: self.station.status()["state"] == "ready", "the station to be ready")
        if self.scanner:
            self.scanner.watched.clear()
            wait_for(self.scanner.watched.is_set, "the station to watch the scanner")
        if isinstance(self.scanner, ScanSnap):
            paper.feeder.append("From the feeder")
        time.sleep(self.random.uniform(0, 0.4))  # at any moment of its polling
        scans, pressed = len(paper.scans), time.monotonic()
        if self.scanner:
            self.scanner.press()
        else:
            url = re.findall(r"the web page is at (\S+)", self.station.log())[-1].rstrip("/")
            urllib.request.urlopen(f"{url}/api/v1/scan", b"").close()
        wait_for(lambda: len(paper.scans) > scans, "the scan to begin")
        if (delay := paper.scans[scans].began - pressed) > MOST_DELAY_SECONDS:
            print(f"a press took {delay:.1f} s:", *self.station.log().splitlines()[-8:], sep="\n", file=sys.stderr)
        return delay

    def scan(self) -> float:
        if self.scanner and self.random.random() < TEAR_CHANCE:
            failures = self.count("scan_failures_total")
            self.scanner.paper.moving.clear()
            self.press()
            self.replug()
            wait_for(lambda: self.count("scan_failures_total") > failures, "the torn scan to be reported")
            self.torn += 1
        pages = self.count("pages_scanned_total")
        delay = self.press()
        wait_for(lambda: self.count("pages_scanned_total") > pages, "the page")
        # Each further one falls somewhere into the station's recovery from the last.
        chance = REPLUG_CHANCE
        while self.scanner and self.random.random() < chance:
            time.sleep(self.random.uniform(0, 1.5))
            self.replug()
            chance = 0.4
        return delay

    def replug(self) -> None:
        assert self.scanner is not None
        self.desk.bus.unplug()
        time.sleep(self.random.choice(AWAY_SECONDS))
        self.scanner = self.desk.bus.plug(type(self.scanner)())
        self.replugs += 1


def run(owner: Owner, presses: int, idle_seconds: float) -> bool:
    station = owner.station
    delays = [owner.scan() for _ in range(presses)]
    wait_for(lambda: station.status()["state"] == "ready" and not station.status()["waiting_documents"], "delivery")
    documents, scans = len(list(station.drop.glob("*.pdf"))), owner.count("scans_total")
    print(f"{presses} presses, {owner.replugs} replugs, {owner.torn} more presses torn off: {documents} documents")
    print(f"press to scan: median {statistics.median(delays):.2f} s, longest {max(delays):.2f} s", flush=True)
    cpu_seconds = station.usage()[2]
    time.sleep(idle_seconds)
    load, unasked = (station.usage()[2] - cpu_seconds) / idle_seconds, owner.count("scans_total") - scans
    print(f"idle for {idle_seconds:g} s: {unasked} scans, {load:.2%} of a core")
    is_exact = (documents, scans, unasked) == (presses, presses + owner.torn, 0)
    return is_exact and max(delays) < MOST_DELAY_SECONDS and load < MOST_IDLE_LOAD


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model", choices=[*MODELS, "printer"])
    parser.add_argument("--presses", type=int, default=200)
    parser.add_argument("--idle", type=float, default=600, help="seconds")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="presses-") as folder:
        desk = Desk(Path(folder, "desk"))
        station, sound = RigStation(Path(folder), desk.folder, desk.environment), False
        try:
            owner = Owner(station, desk, arguments.model, arguments.seed)
            station.configure(scan={"options": {"br-x": 40, "br-y": 12}}, web={"port": 0})
            station.start()
            sound = run(owner, arguments.presses, arguments.idle)
        finally:
            if not sound:
                print(*station.log().splitlines()[-20:], sep="\n", file=sys.stderr)
            station.close()
            desk.close()
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())

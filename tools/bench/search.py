"""Times searches through the web API of a running station whose history holds many documents.

    python -m tools.bench.search --documents 10000

Each document has 500 words, drawn by Zipf's law from 50,000 made-up ones. The slowest of three answers counts, from
the request to its last byte. Beside it stands the CPU time that the station spent.
"""

import argparse
import contextlib
import itertools
import random
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path
from urllib.parse import urlencode

from scanwright.daemon.station.spool import durable
from scanwright.daemon.station.spool.stored_document import RECORD_VERSION, DocumentRecord
from tools.rig.scanner import build_backend
from tools.rig.station import RigStation

WORDS, WORDS_IN_DOCUMENT, WORDS_IN_LINE = 50_000, 500, 10
LETTERS = "eeeeeeettttaaaaooooiiiinnnnssshhhrrrddllcumwfgypbvké"
MOST_SECONDS = 0.2


def write_history(state_dir: Path, count: int) -> list[str]:
    """Return the words, the most frequent first."""
    chance = random.Random(1)
    words = ["".join(chance.choices(LETTERS, k=chance.randint(3, 10))) for _ in range(WORDS)]
    weights = list(itertools.accumulate(1 / rank for rank in range(1, WORDS + 1)))
    for number in range(count):
        (folder := state_dir / "history" / f"document-{number:06}").mkdir(parents=True)
        text = chance.choices(words, cum_weights=weights, k=WORDS_IN_DOCUMENT)
        lines = (" ".join(text[start : start + WORDS_IN_LINE]) for start in range(0, len(text), WORDS_IN_LINE))
        (folder / "text.txt").write_text("\n".join(lines))
        record = DocumentRecord("default", "2026-03-04T05:06:07+00:00", 0, 1, ["pdf"], text[0], None, "", "/", "", 0)
        durable.write_record(folder / "parcel.json", asdict(record), RECORD_VERSION, synced=False)
        targets = {"folder": "/srv/scans", "files": {"pdf": f"/srv/scans/{number}.pdf"}}
        durable.write_record(folder / "targets.json", targets, synced=False)
    return words


def cpu_seconds(station: RigStation) -> float:
    threads = Path(f"/proc/{station.processes()['main']}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def measure(station: RigStation, words: list[str]) -> float:
    searches = {
        "nothing": "",
        "the most frequent word": words[0],
        "a rare word": words[-1],
        "a word that no document has": "zeppelin",
        "five frequent words": " ".join(words[:5]),
        "a frequent phrase": f'"{words[0]} {words[1]}"',
        "a phrase of frequent words that none has": '"{}"'.format(" ".join(words[:8])),
        "one letter": "e",
        "two letters that none has": "qz",
        "five frequent words and those": " ".join([*words[:5], "qz"]),
    }
    web, slowest = station.web, 0.0
    for name, search in searches.items():
        times, spent = [], []
        for _ in range(3):
            before, began = cpu_seconds(station), time.perf_counter()
            answer = web.ask(f"documents?{urlencode({'search': search})}")
            times.append(time.perf_counter() - began)
            spent.append(cpu_seconds(station) - before)
        print(f"{max(times):6.3f} s, {max(spent):6.3f} of CPU  {len(answer.json['documents']):3} found  {name}")
        slowest = max(slowest, *times)
    return slowest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--documents", type=int, default=10_000)
    count = parser.parse_args().documents
    with (
        tempfile.TemporaryDirectory() as name,
        contextlib.closing(RigStation(Path(name), build_backend(Path(name)))) as station,
    ):
        words = write_history(station.state_dir, count)
        station.configure(history=count, web={"port": 0})
        for start in ("the first start, which makes the index,", "a later start"):
            if station.is_running():
                station.end()
            station.start()
            print(f"{start} takes {station.usage()[2]:.1f} CPU seconds")
        print(f"the index has {(station.state_dir / 'history.sqlite').stat().st_size / 1e6:.0f} MB")
        passed = measure(station, words) < MOST_SECONDS
    print("passed" if passed else "FAILED")
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()

"""Sends documents to four destinations amid faults, and checks that each arrives whole, and once.

    python -m tools.bench.destinations --documents 500 --seed 1

The destinations are the stand-in for paperless-ngx 3, which stores duplicates, and real servers for WebDAV, SMTP with
STARTTLS, and SFTP through rclone. Each lies behind a relay that goes down, hangs or cuts connections at a random byte.
All but SFTP also give error answers, and the station is killed. Retry is tapped when a fault has passed, so that the
run does not wait out the pauses. Only a mail may arrive twice.

rclone is started six times for each document, which is most of the run's time. `--sftp-every N` spares most.
"""

import argparse
import contextlib
import io
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

from tools.rig.paperless import PaperlessServer
from tools.rig.person import Sheet
from tools.rig.relay import Relay
from tools.rig.scanner import build_backend
from tools.rig.servers import Authority, MailServer, SftpServer, WebDavServer
from tools.rig.station import RigStation

SPELL_SECONDS = (2.0, 10.0)  # between two changes of the faults
BATCH = 10  # documents in each spell
KILL_CHANCE = 0.06  # after each spell
TIMEOUT_SECONDS = 5
MOST_CUT_BYTES = 14_000  # about what one document's connection carries


class Trial:
    def __init__(self, station: RigStation, seed: int, stack: contextlib.ExitStack) -> None:
        self.station, self.random, self.happened = station, random.Random(seed), Counter[str]()
        folder, authority = station.folder, Authority(station.folder)
        self.paperless, self.webdav = PaperlessServer(folder, 3, authority), WebDavServer(folder, authority)
        self.mail, self.sftp = MailServer(folder, authority), SftpServer(folder)
        servers: dict[str, Any] = {
            "paperless": self.paperless,
            "webdav": self.webdav,
            "mail": self.mail,
            "sftp": self.sftp,
        }
        self.relays = {name: Relay(server.port) for name, server in servers.items()}
        for each in (*servers.values(), *self.relays.values()):
            stack.callback(each.close)
        self._erring: set[str] = set()
        self.paperless.before = lambda _: self._error_answer("paperless")
        self.webdav.before = lambda _: self._error_answer("webdav")
        self.mail.refusal = lambda _: self._error_answer("mail") and "451 Try again later"
        destinations = {
            name: server.settings(self.relays[name].port) | {"timeout": TIMEOUT_SECONDS}
            for name, server in servers.items()
        }
        output = {"send": list(servers), "name": "{original}"}
        profiles = {"without-sftp": {"output": {"send": [name for name in servers if name != "sftp"]}}}
        station.configure(destinations=destinations, output=output, profiles=profiles, web={"port": 0})

    def run(self, count: int, sftp_every: int) -> None:
        """Keep the faults coming until every document is everywhere."""
        sent, outbox = 0, self.station.state_dir / "outbox"
        while sent < count or self.station.status()["waiting_documents"] or any(outbox.iterdir()):
            self._choose_faults()
            for number in range(sent, min(count, sent + BATCH)):
                Sheet(number).image().save(content := io.BytesIO(), "PNG", dpi=(300, 300))
                profile = "without-sftp" if number % sftp_every else "default"
                assert self.station.web.upload([(f"{number}.png", content.getvalue())], profile=profile).status == 202
                sent += 1
            time.sleep(self.random.uniform(*SPELL_SECONDS))
            if self.random.random() < KILL_CHANCE:
                self.happened["kill"] += 1
                self.station.end(signal.SIGKILL)
                self.station.start()

    def arrived(self) -> dict[str, list[bytes]]:
        return {
            "paperless": [document["content"] for document in self.paperless.documents],
            "webdav": [path.read_bytes() for path in self.webdav.root.glob("*/[!.]*")],
            "mail": [part.get_content() for _, mail in self.mail.mails for part in mail.iter_attachments()],
            "sftp": [path.read_bytes() for path in self.sftp.root.glob("*/[!.]*")],
        }

    def _choose_faults(self) -> None:
        self._erring.clear()
        for name, relay in self.relays.items():
            fault: Any = self.random.choice([*[None] * 10, "down", "hang", "cut", "cut", "error"])
            relay.cut_after = self.random.randrange(MOST_CUT_BYTES)
            relay.fault = None if fault == "error" else fault
            if fault == "error":
                self._erring.add(name)
            elif fault in ("down", "hang"):
                self.happened[fault] += 1
        self.station.ask("retry")

    def _error_answer(self, name: str) -> Any:
        if name not in self._erring or self.random.random() < 0.5:
            return None
        self.happened["error answer"] += 1
        return self.random.choice(["500 Internal Server Error", "502 Bad Gateway", "503 Service Unavailable"]), []


def report(trial: Trial, count: int, sftp_every: int) -> bool:
    numbers = {path.read_bytes(): int(path.stem) for path in trial.station.drop.glob("*.pdf")}
    trial.happened["connection cut"] = sum(relay.cuts for relay in trial.relays.values())
    print("happened:", ", ".join(f"{name} {times}" for name, times in sorted(trial.happened.items())))
    print(f"folder: {len(numbers)} arrived")
    passed = sorted(numbers.values()) == list(range(count))
    for name, contents in trial.arrived().items():
        came = Counter(contents)
        sent = {content for content, number in numbers.items() if name != "sftp" or number % sftp_every == 0}
        lost, damaged, doubled = (
            len(sent - came.keys()),
            len(came.keys() - sent),
            came.total() - len(came),
        )
        print(f"{name}: {came.total()} arrived, {lost} lost, {damaged} damaged, {doubled} doubled")
        passed = passed and not (lost or damaged) and (name == "mail" or not doubled)
    print("hidden files left:", *(len(list(server.root.glob("*/.*"))) for server in (trial.webdav, trial.sftp)))
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--documents", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--sftp-every", type=int, default=1)
    arguments = parser.parse_args()
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        station = RigStation(folder, build_backend(folder))
        trial = Trial(station, arguments.seed, stack)
        stack.callback(station.close)
        station.start()
        trial.run(arguments.documents, arguments.sftp_every)
        passed = report(trial, arguments.documents, arguments.sftp_every)
        if not passed:
            print(station.log(), file=sys.stderr)
    print("passed" if passed else "FAILED")
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()

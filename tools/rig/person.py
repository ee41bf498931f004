"""Somebody who makes documents at the rig's station in all the ways that it offers, and remembers what they meant."""

import io
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from tools.rig.scanner import wait_for
from tools.rig.station import RigStation

Document = tuple[tuple[int, int, int], ...]
"""The width, height and turn of each page."""
SETTINGS: dict[str, Any] = {
    "scan": {"source": "feeder", "timeout": 2},
    "document": {"timeout": 3600},
    "web": {"port": 0},
    "profiles": {
        "collect": {"document": {"collect": True}},
        "duplex": {"document": {"manual_duplex": True}},
        "review": {"document": {"review": True}},
    },
}


@dataclass
class Sheet:
    number: int
    turn: int = 0
    removed: bool = False
    first: bool = False

    @property
    def size(self) -> tuple[int, int]:
        return 500 + self.number % 100, 200 + self.number // 100

    def image(self) -> Image.Image:
        image, text = Image.new("L", self.size, 250), f"This is page {self.number}\nof a very long day"
        ImageDraw.Draw(image).text((40, 40), text, 20, ImageFont.load_default(44))
        return image


class Person:
    def __init__(
        self, station: RigStation, chance: random.Random, before_press: Callable[[], None], mishap: Callable[[], None]
    ) -> None:
        """`mishap` is called after each step, and may do anything to the station that leaves it running."""
        self.meant: list[Document] = []
        self.pages = 0
        self.forgotten = 0
        """Pages that the scanner sent to their end, and that the station then did not have."""
        self.done: Counter[str] = Counter()
        self._station, self._random, self._before_press, self._mishap = station, chance, before_press, mishap
        self._last: list[Sheet] = []

    def make_document(self) -> None:
        ways = [self._stack, self._collect, self._duplex, self._review, self._upload]
        way = self._random.choice([*ways, self._append] if self._last else ways)
        self.done[way.__name__.strip("_")] += 1
        sheets = way()
        if (draft := self._draft()) and self._random.random() < 0.1:
            self._do("discard", draft=draft["id"])
            return
        while draft := self._draft():
            self._do("finish", draft=draft["id"])
        documents: list[list[Sheet]] = [[]]
        for sheet in sheets:
            if sheet.first:
                documents.append([])
            if not sheet.removed:
                documents[-1].append(sheet)
        for document in filter(None, documents):
            self.meant.append(tuple((*sheet.size, sheet.turn) for sheet in document))
            self._last = [Sheet(sheet.number, sheet.turn) for sheet in document]

    def _stack(self) -> list[Sheet]:
        return self._feed(self._new(6), "default")

    def _collect(self) -> list[Sheet]:
        sheets: list[Sheet] = []
        for _ in range(self._random.randint(1, 3)):
            sheets += self._feed(self._new(3), None if sheets else "collect")
            if self._random.random() < 0.3:
                self._do("undo")
                sheets[-1].removed = True
        return self._edit(sheets)

    def _duplex(self) -> list[Sheet]:
        fronts = self._feed(self._new(3), "duplex")
        if "Turn the stack over" not in self._station.ask("draft")["next_step"]:
            self._do("finish")  # the pass stopped after its last sheet
        backs = self._feed(self._new(len(fronts), len(fronts)), None)
        return [sheet for pair in zip(fronts, reversed(backs), strict=True) for sheet in pair]

    def _review(self) -> list[Sheet]:
        return self._edit(self._feed(self._new(6), "review"))

    def _upload(self) -> list[Sheet]:
        sheets, files = self._new(3), []
        for sheet in sheets:
            sheet.image().save(content := io.BytesIO(), "PNG", dpi=(300, 300))
            files.append((f"{sheet.number}.png", content.getvalue()))
        profile = self._random.choice(["default", "review"])
        assert self._station.web.upload(files, profile=profile).status == 202
        self._mishap()
        if profile == "default":
            return sheets
        wait_for(lambda: self._station.ask("draft")["pages"] == len(sheets), "the files to be opened")
        return self._edit(sheets)

    def _append(self) -> list[Sheet]:
        wait_for(lambda: not any((self._station.state_dir / "spool").iterdir()), "the last document to be made", 600)
        latest = self._station.ask("documents", limit=1)["documents"][0]
        self._do(f"documents/{latest['id']}/reopen")
        return self._edit([Sheet(each.number, each.turn) for each in self._last] + self._feed(self._new(2), None))

    def _new(self, most: int, fewest: int = 1) -> list[Sheet]:
        first, self.pages = self.pages, self.pages + self._random.randint(fewest, most)
        return [Sheet(number) for number in range(first, self.pages)]

    def _feed(self, sheets: list[Sheet], profile: str | None) -> list[Sheet]:
        """Scan the sheets, and after any trouble put in again those that the station says it lacks."""
        scanner, left = self._station.scanner, sheets
        while left:
            self._await_ready()
            had = self._pages_in_draft() or 0
            names = scanner.load(*(np.asarray(sheet.image()) for sheet in left))
            self._before_press()
            # With a document open, the scanner's own button would do the same.
            self._station.web.post("scan", **{"profile": profile} if profile and not self._draft() else {})
            self._mishap()
            self._await_ready()
            ended, has = len(set(names) & set(scanner.log("end"))), self._pages_in_draft()
            taken = ended if has is None else has - had
            self.forgotten += max(0, ended - taken)
            left = left[taken:]
            for path in scanner.loaded():
                path.unlink()
        return sheets

    def _edit(self, sheets: list[Sheet]) -> list[Sheet]:
        for _ in range(self._random.randint(0, 3)):
            draft, place = self._station.ask("draft"), self._random.randrange(len(sheets))
            sheet, fields = sheets[place], {"page": draft["page_list"][place]["number"]}
            match action := self._random.choice(["move", "turn", "remove", "restore", "split"]):
                case "move":
                    fields["to"] = self._random.randint(1, len(sheets))
                    sheets.insert(fields["to"] - 1, sheets.pop(place))
                case "turn":
                    sheet.turn = (sheet.turn + 90) % 360
                case "split":
                    sheet.first = True
                case _:
                    sheet.removed = action == "remove"
            self._do(f"drafts/{draft['id']}", action=action, revision=draft["revision"], **fields)
        return sheets

    def _do(self, path: str, **fields: Any) -> None:
        answer = self._station.web.post(path, **fields)
        assert answer.status in (200, 202), (path, fields, answer.body)
        self.done[fields.get("action") or path.rpartition("/")[2]] += 1
        self._mishap()

    def _draft(self) -> dict[str, Any] | None:
        return next(iter(self._station.status()["drafts"]), None)

    def _pages_in_draft(self) -> int | None:
        return len(self._station.ask("draft")["page_list"]) if self._draft() else None

    def _await_ready(self) -> None:
        wait_for(lambda: (now := self._station.status())["state"] == "ready" and not now["queued_scans"], "the scanner")

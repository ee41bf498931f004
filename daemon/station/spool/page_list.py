"""A job's pages as a list. A page's image never changes: moving, turning, removing and collating change the list.

Every operation returns a new list, so other threads can look at one without a lock.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self, get_args

from scanwright.daemon.errors import NotFoundError
from scanwright.daemon.station.spool import durable

FILE_NAME = "pages.json"
Stage = Literal["open", "review", "closed"]
"""Presses add to the job that is open. One in review waits for a person. A closed one is read and written."""


@dataclass(frozen=True)
class Entry:
    number: int
    """This names the page and its files. It is not the page's place, and no two pages of a job share it."""
    press: int = 0
    """The pass that scanned it."""
    file: str | None = None
    """The job's input that it is page `index` of, or None for a scan."""
    index: int = 0
    piece: int | None = None
    """The one item of a divided scan that is wanted, or None for all of it."""
    turn: int = 0
    """Degrees clockwise by which a person has turned it."""
    keep: bool | None = None
    """False if a person has removed it, and True if it is to stay though it is blank or a separator."""
    first: bool = False
    """True if a person has split the document before it."""


class Input(NamedTuple):
    file: str
    """Its name in the job's folder."""
    name: str
    """What its owner calls it."""


class JobNote(NamedTuple):
    text: str
    page: int | None
    """The note goes to the document that has this page, or with None to all that the job makes."""


@dataclass(frozen=True)
class PageList:
    entries: tuple[Entry, ...] = ()
    stage: Stage = "open"
    revision: int = 0
    last_number: int = 0
    unopened: tuple[Input, ...] = ()
    """Files whose pages have not been counted yet."""
    notes: tuple[JobNote, ...] = ()
    press: int = 1
    """The number of the pass that is under way, or comes next."""
    in_press: bool = False
    interruption: str = ""
    """Why that pass stopped before its end. The next press goes on with it."""
    fronts: int = 0
    """The pass of a manual duplex that waits for its backs, or 0."""
    doubtful: bool = False
    """True if those fronts may be the backs of an earlier document."""
    untouched: bool = False
    """True for a delivered document that has been opened again, until it is changed."""

    @classmethod
    def load(cls, folder: Path) -> Self | None:
        """Return the stored list, or None if there is none. Raise `ValueError` if it is damaged."""
        if (fields := durable.read_record(folder / FILE_NAME)) is None:
            return None
        try:
            fields["entries"] = tuple(Entry(**entry) for entry in fields["entries"])
            fields["unopened"] = tuple(Input(*each) for each in fields["unopened"])
            fields["notes"] = tuple(JobNote(*each) for each in fields["notes"])
            pages = cls(**fields)
        except (KeyError, TypeError) as error:
            raise ValueError(f"a field is wrong: {error}") from None
        if pages.stage not in get_args(Stage):
            raise ValueError("its stage is unknown")
        return pages

    def save(self, folder: Path, synced: bool = True) -> None:
        durable.write_record(folder / FILE_NAME, asdict(self), synced=synced)

    @property
    def kept(self) -> list[Entry]:
        """Return the pages that no person has removed."""
        return [entry for entry in self.entries if entry.keep is not False]

    def of_press(self, press: int) -> list[Entry]:
        """Return the pages of one pass, in the order in which they were scanned."""
        return sorted((entry for entry in self.entries if entry.press == press), key=lambda entry: entry.number)

    def entry(self, number: int) -> Entry:
        for entry in self.entries:
            if entry.number == number:
                return entry
        raise NotFoundError(f"the document has no page {number}")

    def added(self, *entries: Entry) -> Self:
        last = max([self.last_number, *(entry.number for entry in entries)])
        return replace(self, entries=self.entries + entries, last_number=last)

    def with_file_opened(self, file: Input, count: int) -> Self:
        entries = (Entry(self.last_number + 1 + index, file=file.file, index=index) for index in range(count))
        return replace(self.added(*entries), unopened=tuple(each for each in self.unopened if each != file))

    def without(self, number: int) -> Self:
        return replace(self, entries=tuple(entry for entry in self.entries if entry.number != number))

    def changed(self, number: int, **fields: Any) -> Self:
        old = self.entry(number)
        return replace(self, entries=tuple(replace(old, **fields) if each is old else each for each in self.entries))

    def moved(self, number: int, place: int) -> Self:
        """Return the list with that page at `place`, counted from 1 among all the pages."""
        others = self.without(number).entries
        return replace(self, entries=(*others[: place - 1], self.entry(number), *others[place - 1 :]))

    def noted(self, note: JobNote) -> Self:
        return self if note in self.notes else replace(self, notes=(*self.notes, note))

    def collated(self, fronts: int, backs: int) -> Self | None:
        """Put each back behind its front, or return None if the two passes differ in length.

        The stack was turned over, so the backs came from last to first. Removed pages count, as their sheets went
        through twice, unless the passes fit only without them.
        """
        choices: list[Callable[[Entry], bool]] = [lambda _: True, lambda entry: entry.keep is not False]
        for counts in choices:
            first, second = (list(filter(counts, self.of_press(press))) for press in (fronts, backs))
            if len(first) == len(second):
                back_of = dict(zip(first, reversed(second), strict=True))
                entries: list[Entry] = []
                for entry in self.entries:
                    if entry in back_of:
                        entries += entry, back_of[entry]
                    elif entry not in second:
                        entries.append(entry)
                return replace(self, entries=tuple(entries))
        return None

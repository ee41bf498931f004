"""Runs the line network with onnxruntime.

Strips are laid end to end with a mark between them, as in training, so that a table of short cells costs no more than
prose. The network sees a few letters past a mark and has learnt to ignore them, so a strip's neighbours move its
probabilities only slightly.
"""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from scanwright.engine.errors import TrainedFileError
from scanwright.engine.language.catalogue import Language
from scanwright.engine.network.families import Family, family_in, family_of
from scanwright.engine.network.session import open_session
from scanwright.engine.network.square_answers import classes_at, with_candidates
from scanwright.engine.network.strip import FRAME, HEIGHT, Strip
from scanwright.engine.records import Bytes, Floats

SHIPPED = Path(__file__).parents[1] / "data" / "network.onnx"
SHIPPED_LARGE = SHIPPED.with_name("network_large.onnx")
"""For the second pass. It has the same classes."""
SHIPPED_OLD = SHIPPED.with_name("network_old.onnx")
"""For Fraktur and polytonic Greek."""
PACK_NETWORK = "network.onnx"
"""The file in a pack's folder that holds its network."""
FORMAT = 1
"""Covers the strip's geometry and the mark as well as the file."""
RUN_COLUMNS = 2048
"""Strip columns in one run: enough to hide the cost of a call, few enough to stay in the processor's cache."""

MARK: Bytes = np.repeat(np.arange(HEIGHT)[:, None] % 2 * 255, FRAME, axis=1).astype(np.uint8)
"""One frame of stripes finer than any print."""


def join(strips: Sequence[Bytes]) -> tuple[Bytes, list[int]]:
    """The strips end to end between marks, and the first frame of each."""
    pieces, starts, frame = [MARK], [], 1
    for pixels in strips:
        pieces += [pixels, MARK]
        starts.append(frame)
        frame += pixels.shape[1] // FRAME + 1
    return np.concatenate(pieces, axis=1), starts


def network_for(languages: Sequence[Language]) -> Path:
    """The file of the network that reads them first."""
    family = family_in(languages)
    packs = [one.pack / PACK_NETWORK for one in languages if one.pack and family_of(one) == family]
    return next((path for path in packs if path.exists()), shipped_for(languages))


def shipped_of(family: Family) -> Path:
    return SHIPPED.with_name(f"network_{family.name}.onnx")


def shipped_for(languages: Sequence[Language]) -> Path:
    if family := family_in(languages):
        return shipped_of(family)
    return SHIPPED_OLD if any(language.old_print for language in languages) else SHIPPED


class LineNetwork:
    classes: tuple[str, ...]
    """What each column of the answer stands for; class 0 is the CTC blank."""

    def __init__(self, path: Path = SHIPPED, threads: int = 1) -> None:
        self.path = path
        self._session, notes = open_session(path, threads, "line network", FORMAT)
        try:
            self.classes = tuple(json.loads(notes["classes"]))
        except (KeyError, TypeError, ValueError) as error:
            raise TrainedFileError(f"{path} is not a line network: it lists no classes.") from error

    def read(self, strips: Sequence[Strip]) -> list[Floats]:
        """For each strip, the log-probability of each class in each frame. `square_answers` has the exception."""
        answers = []
        for run in _runs(strips):
            pixels, starts = join(run)
            frames, *naming = self._session.run(None, {"pixels": pixels[None, None]})
            frames = with_candidates(frames, *naming) if naming else frames
            answers += [frames[start : start + one.shape[1] // FRAME] for start, one in zip(starts, run, strict=True)]
        return answers

    def best_text(self, frames: Floats) -> str:
        """The likeliest class of each frame, without repeats and blanks. No lexicon and no choice of script."""
        best, blank = frames.argmax(axis=1), np.exp(frames[:-1, 0] + frames[1:, 0])
        # A narrow letter may share its chance out between two frames, and lose to the blank in each.
        for at in np.flatnonzero((best[:-1] + best[1:] == 0) & (blank < 0.5)):
            either = 1 - (1 - np.exp(frames[at : at + 2, 1:])).prod(axis=0)
            if either.max() > blank[at]:
                best[at] = 1 + either.argmax()
        starts = np.flatnonzero(np.diff(best, prepend=0) != 0)
        read = best[starts] if frames.shape[1] == len(self.classes) else classes_at(frames, starts, best[starts])
        return " ".join("".join(self.classes[number] for number in read).split())


def _runs(strips: Sequence[Strip]) -> Iterator[list[Bytes]]:
    run: list[Bytes] = []
    columns = 0
    for strip in strips:
        if run and columns + strip.pixels.shape[1] > RUN_COLUMNS:
            yield run
            run, columns = [], 0
        run.append(strip.pixels)
        columns += strip.pixels.shape[1]
    if run:
        yield run

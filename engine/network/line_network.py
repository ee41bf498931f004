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
from scanwright.engine.network.cjk_outputs import classes_at, with_candidates
from scanwright.engine.network.models import LATIN
from scanwright.engine.network.session import open_session
from scanwright.engine.network.strip import FRAME, HEIGHT, Strip
from scanwright.engine.records import Bytes, Floats

FORMAT = 1
"""Covers the strip's geometry and the mark as well as the file."""
RUN_COLUMNS = 2048
"""Strip columns in one run: enough to hide the cost of a call, few enough to stay in the processor's cache."""

MARK: Bytes = np.repeat(np.arange(HEIGHT)[:, None] % 2 * 255, FRAME, axis=1).astype(np.uint8)
"""One frame of stripes finer than any print."""


def join(strips: Sequence[Bytes]) -> tuple[Bytes, list[int]]:
    """Lay the strips end to end between marks. Also return the first frame of each."""
    pieces, starts, frame = [MARK], [], 1
    for pixels in strips:
        pieces += [pixels, MARK]
        starts.append(frame)
        frame += pixels.shape[1] // FRAME + 1
    return np.concatenate(pieces, axis=1), starts


class LineNetwork:
    classes: tuple[str, ...]
    """What each column of the output stands for; class 0 is the CTC blank."""

    def __init__(self, path: Path = LATIN.path, threads: int = 1) -> None:
        self.path = path
        self._session, metadata = open_session(path, threads, "line network", FORMAT)
        try:
            self.classes = tuple(json.loads(metadata["classes"]))
        except (KeyError, TypeError, ValueError) as error:
            raise TrainedFileError(f"{path} is not a line network: it lists no classes.") from error

    def read(self, strips: Sequence[Strip]) -> list[Floats]:
        """Return the log-probability of each class in each frame of each strip. `cjk_outputs` has the exception."""
        outputs = []
        for run in _runs(strips):
            pixels, starts = join(run)
            frames, *naming = self._session.run(None, {"pixels": pixels[None, None]})
            frames = with_candidates(frames, *naming) if naming else frames
            outputs += [frames[start : start + one.shape[1] // FRAME] for start, one in zip(starts, run, strict=True)]
        return outputs

    def best_text(self, frames: Floats) -> str:
        """Decode the best path, with no lexicon and no choice of script."""
        best, blank = frames.argmax(axis=1), np.exp(frames[:-1, 0] + frames[1:, 0])
        # A narrow letter may share its probability out between two frames, and lose to the blank in each.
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

"""The two outputs of the CJK network, as one array that reads like any other network's.

In place of `ANY_CJK` a frame has `CANDIDATES` columns for the characters that it may be, the likeliest first, and as
many that say which they are. A character's whole probability goes to the frame at its peak, so that two frames
never name it differently and give it twice.
"""

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.records import Floats

CANDIDATES = 6
PEAK_REACH = 1
"""Frames to each side within which all probability is one character's."""
FAINTEST_PEAK = -5.0
"""A log-probability."""
_NEVER = -1000.0
"""A character's number is kept as this log-probability less the number, which no search takes for a real one."""
Wholes = NDArray[np.int64]


def with_candidates(frames: Floats, peaks: Wholes, probabilities: Floats, characters: Wholes) -> Floats:
    """`frames` end with the column of `ANY_CJK`; the others have a row for each frame in which that is at a peak."""
    apart = np.diff(peaks, prepend=-PEAK_REACH - 1) > PEAK_REACH  # two frames may tie
    peaks, probabilities, characters, first = (
        peaks[apart],
        probabilities[apart],
        characters[apart],
        frames.shape[1] - 1,
    )
    absent = np.log1p(-np.exp(frames[:, first].astype(np.float64)).clip(max=1 - 1e-7))
    near = np.convolve(absent, np.ones(2 * PEAK_REACH + 1))[peaks + PEAK_REACH].clip(max=-1e-9)
    packed = np.full((len(frames), first + 2 * CANDIDATES), _NEVER, np.float32)
    packed[:, :first] = frames[:, :first]
    packed[:, 0] = np.logaddexp(frames[:, 0], frames[:, first])
    packed[peaks, :first] = frames[peaks, :first] + (near - absent[peaks])[:, None]
    packed[peaks, first:-CANDIDATES] = probabilities + np.log(-np.expm1(near))[:, None]
    packed[peaks, -CANDIDATES:] -= characters
    return packed


def classes_at(packed: Floats, frames: NDArray[np.integer], columns: NDArray[np.integer]) -> Wholes:
    """Return the class that each of those columns stands for in that frame."""
    first = packed.shape[1] - 2 * CANDIDATES
    number = _NEVER - packed[frames, np.where(columns >= first, columns + CANDIDATES, -1)]
    return np.where(columns >= first, first + 1 + number.astype(np.int64), columns)

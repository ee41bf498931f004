"""The CTC loss, with each character held to the frames where its ink lies.

Plain CTC spends its first thousands of steps finding out where the letters are, and may settle on announcing them
early or late. Synthetic lines know the places, so learning starts at once and the peaks can be used for word boxes.
A real line gives each character nearly the whole line, which is plain CTC.
"""

import numpy as np

from scanwright.engine.kernels.decorators import kernel
from scanwright.engine.records import Floats, Ints

SLACK = 1.0
"""Frames beyond its span at which a character may still be announced: narrow neighbours need the room."""
_FLOOR = 1e-12  # Keeps a line that the network is quite wrong about from underflowing.


@kernel
def subtract_targets(probabilities: Floats, labels: Ints, spans: Floats) -> float:
    """Turn one line's class probabilities into the gradient of its loss by the scores, and return the loss.

    A line that has no alignment, because its letters are closer than the frames, gets no gradient and a loss of -1.
    """
    frames, states = len(probabilities), 2 * len(labels) + 1
    emitted = np.zeros((frames, states))
    for frame in range(frames):
        for state in range(states):
            if state % 2 == 0:
                emitted[frame, state] = probabilities[frame, 0] + _FLOOR
            elif spans[state // 2, 0] - SLACK <= frame + 0.5 <= spans[state // 2, 1] + SLACK:
                emitted[frame, state] = probabilities[frame, labels[state // 2]] + _FLOOR
    may_skip = np.zeros(states + 2)
    for state in range(3, states, 2):
        may_skip[state] = labels[state // 2] != labels[state // 2 - 1]

    # Backward first, then forward only through states that can still finish, so that scaling loses nothing.
    backward = np.zeros((frames, states + 2))
    for frame in range(frames - 1, -1, -1):
        total = 0.0
        for state in range(states):
            if frame == frames - 1:
                onward = 1.0 if state >= states - 2 else 0.0
            else:
                after = backward[frame + 1]
                onward = after[state] + after[state + 1] + may_skip[state + 2] * after[state + 2]
            if state < 2 or spans[state // 2 - 1, 0] - SLACK <= frame + 0.5:
                backward[frame, state] = onward * emitted[frame, state]
                total += backward[frame, state]
        for state in range(states):
            backward[frame, state] /= max(total, 1e-300)
    if backward[0, 0] + backward[0, 1] == 0:
        probabilities[:] = 0
        return -1.0

    loss = 0.0
    forward = np.zeros(states + 2)
    forward[2] = 1.0
    for frame in range(frames):
        total = both = 0.0
        for state in range(states - 1, -1, -1):
            arriving = forward[state + 2] + forward[state + 1] + may_skip[state] * forward[state]
            forward[state + 2] = arriving if backward[frame, state] > 0 else 0.0
            total += forward[state + 2] * emitted[frame, state]
            both += arriving * backward[frame, state]
        if both <= 0:  # The network is so wrong that the two passes do not meet.
            probabilities[:] = 0
            return -1.0
        loss -= np.log(total)
        for state in range(states):
            label = labels[state // 2] if state % 2 else 0
            probabilities[frame, label] -= forward[state + 2] * backward[frame, state] / both
            forward[state + 2] *= emitted[frame, state] / total
    return loss

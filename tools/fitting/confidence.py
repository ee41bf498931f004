"""Fit an engine's word confidence to real pages, and show on the held-out ones how well it is calibrated.

    python -m tools.fitting.confidence PAGES --engine auto --save

A word is right when the page's truth has it. Halves of hyphenated words, and bare punctuation, are left out.
A truth also lacks some print, such as letterheads. The fit estimates how much for each set, and does not hold that
against the reading; the report does.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.search.confidence import evidence
from scanwright.engine.search.weights import load_weights, save_weights
from tools.fitting.pages import ReadPage, parser_for, read_pages

Numbers = NDArray[np.float64]
RIDGE = 1.0
FIRST_OMITTED, ROUNDS = 0.01, 8
REJECTED_SHARES = (0, 1, 2, 5, 10, 20)  # per cent
BANDS = (0, 0.5, 0.8, 0.95, 0.99, 1.01)


def _examples(page: ReadPage) -> Iterator[tuple[Numbers, bool, bool]]:
    """For each word: its evidence, whether it is right, and whether it was delivered."""
    words, broken = [], False
    for line in filter(None, page.read.read):
        halves = {0} if broken else set()
        broken = line[-1].text.endswith("-")
        halves |= {len(line) - 1} if broken else set()
        words += [
            (token, row)
            for place, (token, row) in enumerate(zip(line, evidence([line]), strict=True))
            if place not in halves
        ]
    left, delivered = page.truth.copy(), page.words(page.text)
    # Where the truth has a word less often than it was read, the least sure readings are the wrong ones.
    for token, row in sorted(words, key=lambda word: -word[0].margin):
        if own := page.words(token.text):
            yield row, all(left[word] >= count for word, count in own.items()), all(word in delivered for word in own)
            left.subtract(own)


def _logistic_fit(rows: Numbers, right: Numbers) -> Numbers:
    coefficients = np.zeros(rows.shape[1])
    for _ in range(12):
        chance = _chance(rows, coefficients)
        curvature = rows.T @ (rows * (chance * (1 - chance))[:, None]) + RIDGE * np.eye(len(coefficients))
        coefficients += np.linalg.solve(curvature, rows.T @ (right - chance) - RIDGE * coefficients)
    return coefficients


def _fit(rows: Numbers, in_truth: Numbers, sets: NDArray[np.intp]) -> Numbers:
    """By expectation and maximisation: a word that the truth lacks is right, by its chance and its set's omissions."""
    right, omitted = in_truth.astype(np.float64), np.full(sets.max() + 1, FIRST_OMITTED)
    for _ in range(ROUNDS):
        chance = _chance(rows, coefficients := _logistic_fit(rows, right))
        right = np.where(in_truth, 1.0, chance * omitted[sets] / (chance * omitted[sets] + 1 - chance))
        omitted = np.bincount(sets, right - in_truth) / np.bincount(sets, right)
    return coefficients


def _chance(rows: Numbers, coefficients: Numbers) -> Numbers:
    return 0.5 + 0.5 * np.tanh(rows @ coefficients / 2)


def _report(chance: Numbers, right: Numbers) -> None:
    print(f"{len(right)} words\n\nrejected %   error % of the rest")
    by_confidence = right[np.argsort(chance)]
    for share in REJECTED_SHARES:
        print(f"{share:10}   {100 * (1 - by_confidence[len(right) * share // 100 :].mean()):.2f}")
    print("\nconfidence    words   mean   share right")
    for low, high in pairwise(BANDS):
        if (band := (chance >= low) & (chance < high)).any():
            print(f"{low:.2f}-{min(high, 1):.2f} {band.sum():9}  {chance[band].mean():.3f}   {right[band].mean():.3f}")


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--shipped", action="store_true", help="fit nothing, and report on all pages")
    arguments = parser.parse_args()
    examples = [(*one, page.held_out, page.set_name) for page in read_pages(arguments) for one in _examples(page)]
    rows, right, delivered, held_out, names = map(np.array, zip(*examples, strict=True))
    if arguments.shipped:
        _report(_chance(rows[delivered], np.array(load_weights().confidence[arguments.engine])), right[delivered])
        return
    coefficients = _fit(rows[~held_out], right[~held_out], np.unique(names[~held_out], return_inverse=True)[1])
    _report(_chance(rows[held_out & delivered], coefficients), right[held_out & delivered])
    if arguments.save:
        weights = load_weights()
        weights.confidence[arguments.engine] = coefficients.round(3).tolist()
        save_weights(weights)


if __name__ == "__main__":
    main()

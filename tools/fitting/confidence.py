"""Fit an engine's word confidence to real pages, and show on the held-out ones how well it is calibrated.

    python -m tools.fitting.confidence PAGES --engine auto --save
    python -m tools.fitting.confidence PAGES --model semitic --language arabic=ara --language persian=fas --save

A word is right when the page's truth has it. Halves of hyphenated words, and bare punctuation, are left out.
A truth also lacks some print, such as letterheads. The fit estimates how much for each set, and does not hold that
against the reading; the report does. Other models than the Latin one have few pages, so their fits are held near its.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from scanwright.engine.language.cjk import HAN, KANA
from scanwright.engine.language.unspaced import THAI
from scanwright.engine.network.models import LATIN
from scanwright.engine.scoring import plain
from scanwright.engine.search.confidence import evidence
from scanwright.engine.search.weights import load_weights, save_weights
from tools.fitting.pages import ReadPage, parser_for, read_pages

Numbers = NDArray[np.float64]
RIDGE, RIDGE_NEAR_LATIN = 1.0, 10.0
FIRST_OMITTED, ROUNDS = 0.01, 8
REJECTED_SHARES = (0, 1, 2, 5, 10, 20)  # per cent
_UNSPACED = re.compile(f"[{HAN}{KANA}{THAI}]")
BANDS = (0, 0.5, 0.8, 0.95, 0.99, 1.01)


def _examples(page: ReadPage) -> Iterator[tuple[Numbers, bool, bool]]:
    """Yield each word's evidence, whether it is right, and whether it was delivered."""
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
        if _UNSPACED.match(token.core):
            yield row, plain(token.core) in page.unspaced_truth, token.core in page.text
        elif own := page.words(token.text):
            yield row, all(left[word] >= count for word, count in own.items()), all(word in delivered for word in own)
            left.subtract(own)


def _logistic_fit(rows: Numbers, right: Numbers, prior: Numbers, ridge: float) -> Numbers:
    coefficients = np.zeros(rows.shape[1])
    for _ in range(12):
        probability = _probability(rows, coefficients)
        curvature = rows.T @ (rows * (probability * (1 - probability))[:, None]) + ridge * np.eye(len(coefficients))
        coefficients += np.linalg.solve(curvature, rows.T @ (right - probability) - ridge * (coefficients - prior))
    return coefficients


def _fit(rows: Numbers, in_truth: Numbers, sets: NDArray[np.intp], prior: Numbers, ridge: float) -> Numbers:
    """Fit by expectation and maximisation: a word that the truth lacks may be right, if its set omits many."""
    right, omitted = in_truth.astype(np.float64), np.full(sets.max() + 1, FIRST_OMITTED)
    for _ in range(ROUNDS):
        probability = _probability(rows, coefficients := _logistic_fit(rows, right, prior, ridge))
        right = np.where(in_truth, 1.0, probability * omitted[sets] / (probability * omitted[sets] + 1 - probability))
        omitted = np.bincount(sets, right - in_truth) / np.bincount(sets, right)
    return coefficients


def _probability(rows: Numbers, coefficients: Numbers) -> Numbers:
    return 0.5 + 0.5 * np.tanh(rows @ coefficients / 2)


def _report(probability: Numbers, right: Numbers) -> None:
    print(f"{len(right)} words\n\nrejected %   error % of the rest")
    by_confidence = right[np.argsort(probability)]
    for share in REJECTED_SHARES:
        print(f"{share:10}   {100 * (1 - by_confidence[len(right) * share // 100 :].mean()):.2f}")
    print("\nconfidence    words   mean   share right")
    for low, high in pairwise(BANDS):
        if (band := (probability >= low) & (probability < high)).any():
            means = f"{probability[band].mean():.3f}   {right[band].mean():.3f}"
            print(f"{low:.2f}-{min(high, 1):.2f} {band.sum():9}  {means}")


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--shipped", action="store_true", help="fit nothing, and report on all pages")
    arguments = parser.parse_args()
    examples = [(*one, page.held_out, page.set_name) for page in read_pages(arguments) for one in _examples(page)]
    rows, right, delivered, held_out, names = map(np.array, zip(*examples, strict=True))
    weights, is_latin = load_weights(), arguments.model == LATIN.name
    if arguments.shipped:
        shipped = np.array(weights.confidence_for(arguments.engine, arguments.model))
        _report(_probability(rows[delivered], shipped), right[delivered])
        return
    latin, sets = np.array(weights.confidence[arguments.engine]), np.unique(names[~held_out], return_inverse=True)[1]
    prior, ridge = (0 * latin, RIDGE) if is_latin else (latin, RIDGE_NEAR_LATIN)
    coefficients = _fit(rows[~held_out], right[~held_out], sets, prior, ridge)
    shown = delivered & held_out if held_out.any() else delivered
    _report(_probability(rows[shown], coefficients), right[shown])
    errors = [np.mean((_probability(rows[shown], one) - right[shown]) ** 2) for one in (coefficients, latin)]
    print(f"\nBrier score {errors[0]:.4f}, and {errors[1]:.4f} with the shipped Latin coefficients")
    if arguments.save:
        key = arguments.engine if is_latin else f"{arguments.engine} {arguments.model}"
        weights.confidence[key] = coefficients.round(3).tolist()
        save_weights(weights)


if __name__ == "__main__":
    main()

"""What tuning did to the held-out samples: a few lines for the terminal, and one self-contained page with pictures."""

import base64
import io
from html import escape

from PIL import Image
from rapidfuzz.distance import Levenshtein

from scanwright.engine.ink.enhance import enhance
from scanwright.engine.records import Pixels
from scanwright.engine.scoring import plain
from scanwright.engine.tuning.samples import Sample, count_errors
from scanwright.engine.tuning.tuner import Outcome

_MOST_SAMPLES = 20
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; margin: 1.5em; color: #222; background: #fff }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(20em, 1fr)); gap: 1.5em }
figure { margin: 0; min-width: 0 } figcaption { font-weight: 600 } mark { background: #fcc }
.picture, figure p { max-height: 26em; overflow: auto; border: 1px solid #ccc } figure p { padding: .5em }
img { display: block; max-width: 100% }
"""


def summary(outcome: Outcome) -> str:
    before, after = outcome.before, outcome.after
    verdict = (
        "The kernels help, and were kept."
        if outcome.gained
        else "That is no sure gain, so the file holds the identity, which changes nothing."
    )
    words = sum(len(sample.text.split()) for sample in outcome.held_out)
    return (
        f"Held out: {len(outcome.held_out)} of the samples, with {words} words.\n"
        f"Character error: {before.character_error:5.1f}% before, {after.character_error:5.1f}% after\n"
        f"Word error:      {before.word_error:5.1f}% before, {after.word_error:5.1f}% after\n"
        f"{verdict}"
    )


def report_page(outcome: Outcome) -> str:
    rows = list(zip(outcome.held_out, outcome.readings_before, outcome.readings_after, strict=True))
    sections = "".join(
        f'<h2>{escape(sample.name)}</h2><div class="pair">{_figure("Before", sample, sample.pixels, before)}'
        f"{_figure('After', sample, enhance(sample.pixels, outcome.found), after)}</div>\n"
        for sample, before, after in rows[:_MOST_SAMPLES]
    )
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>Tuning report</title><style>{_STYLE}</style>\n"
        f"<h1>Tuning report</h1><pre>{escape(summary(outcome))}</pre>\n{sections}</html>\n"
    )


def _figure(title: str, sample: Sample, pixels: Pixels, reading: str) -> str:
    picture = io.BytesIO()
    Image.fromarray(pixels).save(picture, "PNG", compress_level=1)
    source = "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
    rate = count_errors([sample], [reading]).character_error / 100
    return (
        f"<figure><figcaption>{title}: {rate:.1%} character error</figcaption>"
        f'<div class="picture"><img alt="The sample {title.lower()} preprocessing" src="{source}"></div>'
        f"<p>{_marked(plain(reading).split(), plain(sample.text).split())}</p></figure>"
    )


def _marked(words: list[str], truth: list[str]) -> str:
    """Return the reading with its wrong words marked, and an ellipsis where words are missing."""
    parts = []
    for step in Levenshtein.opcodes(words, truth):
        text = escape(" ".join(words[step.src_start : step.src_end]))
        parts.append(text if step.tag == "equal" else f"<mark>{text or '…'}</mark>")
    return " ".join(parts)

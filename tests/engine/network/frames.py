"""A network's answers, made up."""

import numpy as np

from scanwright.engine.language.catalogue import parse_languages
from scanwright.engine.language.lexicon import load_lexicon
from scanwright.engine.language.lookalikes import fold
from scanwright.engine.network.alphabet import CLASSES
from scanwright.engine.network.decoding import Decoder
from scanwright.engine.search.sources import DocumentWords
from scanwright.engine.search.weights import load_weights


def decoder_for(language):
    languages = parse_languages(language)
    lexicon = load_lexicon(languages)
    return Decoder(CLASSES, languages, lexicon, DocumentWords(lexicon, True), load_weights().network_sources)


def frames_of(*parts):
    """A string is sure characters with blanks between them; a dictionary is one frame's chances."""
    rows = [row for part in parts for row in ([part] if isinstance(part, dict) else sure_frames(part))]
    frames = np.full((len(rows), len(CLASSES)), -30, np.float32)
    for frame, row in zip(frames, rows, strict=True):
        frame[[CLASSES.index(name) for name in row]] = np.log(list(row.values()))
    return frames


def sure_frames(text):
    return [{"": 1}, *(row for character in fold(text) for row in ({character: 1}, {"": 1}))]


def decode(decoder, *parts):
    return decoder.decode([decoder.lattices(frames_of(*parts))])[0]


def words(decoder, *parts):
    return [token.text for phrase in decode(decoder, *parts) for token in phrase.tokens]

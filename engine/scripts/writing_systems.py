"""The one interface behind which writing systems differ. Every stage is the same for all of them."""

import unicodedata
from collections.abc import Callable, Sequence

from scanwright.engine.language.catalogue import ALPHABETS, CJK_SCRIPTS, Language
from scanwright.engine.language.direction import RIGHT_TO_LEFT
from scanwright.engine.layout.line_pieces import join_pieces
from scanwright.engine.layout.turning import row_or_column
from scanwright.engine.network.decoding import Decoder
from scanwright.engine.network.models import CJK, Model
from scanwright.engine.network.strip import Scale
from scanwright.engine.records import Bytes, Floats, TextLine
from scanwright.engine.scripts.cjk_decoding import CjkDecoder
from scanwright.engine.scripts.cjk_lines import mend
from scanwright.engine.scripts.cjk_signs import finish_cjk
from scanwright.engine.scripts.furigana import find_furigana
from scanwright.engine.scripts.right_to_left_decoding import RightToLeftDecoder, in_reading_order
from scanwright.engine.scripts.shaped_decoding import ShapedDecoder
from scanwright.engine.search.tokens import Token

WIDEST_BREAK = 0.5  # ascents


class WritingSystem:
    """The alphabets, whose letters stand apart and run from the left. The others override what differs."""

    decoder: type[Decoder] = Decoder
    separate_letters = True
    """Whether connected components are letters, so that they make good lines and the classic reader can rate them."""
    has_columns = False
    right_to_left = False
    second_pass_scales = Scale(0.87, 1.15), Scale(1.0, 1.25), Scale(1.15, 1.0)
    """The first brings accents and tails into the strip; the others give crowded letters more frames."""

    def lines_to_read(self, detected: list[TextLine], turn: int, grey: Bytes) -> list[TextLine]:
        """Turn the detector's lines into this system's, on a page with that turn."""
        return [line for line in detected if not line.vertical]

    def glosses(self, lines: list[TextLine], text_of: Callable[[int], str]) -> set[int]:
        """Return the numbers of the lines that only annotate others."""
        return set()

    def in_reading_order(self, frames: Floats, classes: tuple[str, ...]) -> Floats:
        return frames

    def compose(self, tokens: list[Token]) -> None:
        """Spell a line's words as Unicode wants them stored."""

    def finish(self, tokens: list[Token], languages: Sequence[Language]) -> None:
        """Give the words that are delivered their final signs and spaces."""


class Shaped(WritingSystem):
    """The scripts of India and Thailand, whose letters join or stack."""

    decoder: type[Decoder] = ShapedDecoder
    separate_letters = False
    second_pass_scales = Scale(0.93, 1.05), Scale(1.0, 1.12), Scale(1.07, 0.93)  # They fill their strips already.

    def lines_to_read(self, detected: list[TextLine], turn: int, grey: Bytes) -> list[TextLine]:
        """A strip reaches past its line's ends, so two pieces that nearly touch would both give the letter between."""
        return join_pieces(super().lines_to_read(detected, turn, grey), WIDEST_BREAK)

    def compose(self, tokens: list[Token]) -> None:
        for token in tokens:
            token.text = unicodedata.normalize("NFC", token.text)


class RightToLeft(Shaped):
    decoder = RightToLeftDecoder
    right_to_left = True

    def in_reading_order(self, frames: Floats, classes: tuple[str, ...]) -> Floats:
        return in_reading_order(frames, classes)[0]


class Cjk(Shaped):
    decoder = CjkDecoder
    has_columns = True

    def lines_to_read(self, detected: list[TextLine], turn: int, grey: Bytes) -> list[TextLine]:
        """The detector cannot tell a column from a row that lies sideways, so the page's turn does."""
        return mend([row_or_column(line, turn, *grey.shape[::-1]) for line in detected], grey, CJK.framing)

    def glosses(self, lines: list[TextLine], text_of: Callable[[int], str]) -> set[int]:
        return find_furigana(lines, text_of)

    def finish(self, tokens: list[Token], languages: Sequence[Language]) -> None:
        finish_cjk(tokens, languages[0])


_BY_SCRIPTS = {ALPHABETS: WritingSystem(), RIGHT_TO_LEFT: RightToLeft(), CJK_SCRIPTS: Cjk()}


def writing_system_of(model: Model) -> WritingSystem:
    return _BY_SCRIPTS.get(model.scripts, Shaped())

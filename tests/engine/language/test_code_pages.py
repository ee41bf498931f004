import pytest

from scanwright.engine.language.code_pages import garbled_word
from tests.engine.language.sentences import SENTENCES

CODE_PAGES = {"pol": 1250, "ces": 1250, "tur": 1254, "rus": 1251, "ukr": 1251, "ell": 1253}


@pytest.mark.parametrize("code", CODE_PAGES)
def test_another_code_page_is_noticed(code):
    assert garbled_word(SENTENCES[code].encode(f"cp{CODE_PAGES[code]}").decode("cp1252", "ignore"))


def test_western_text_passes():
    sentences = " ".join(SENTENCES[code] for code in ("deu", "fra", "spa", "por", "dan", "swe", "fin"))
    assert garbled_word(sentences + " Müller-Søndergård Škoda ¿Qué? Nº 5 m³ 3 µm £20 ÉTÉ Größe à") is None

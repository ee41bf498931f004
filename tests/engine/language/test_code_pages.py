import pytest

from scanwright.engine.language.catalogue import LANGUAGES, Language, parse_languages
from scanwright.engine.language.code_pages import decode_legacy
from tests.engine.language.sentences import SENTENCES

NAMED = [
    *[(code, page) for code in ("pol", "ces", "slk", "hrv") for page in ("cp1250", "iso8859-2")],
    *[(code, page) for code in ("rus", "ukr") for page in ("cp1251", "koi8-u")],
    *[("hun", "cp1250"), ("tur", "cp1254"), ("ell", "cp1253")],
    *[("bul", "cp1251"), ("srp", "cp1251"), ("lav", "cp1257"), ("lit", "cp1257")],
]
WIDE = [
    ("Hans", "gbk", "发票"),
    ("Hans", "gbk", "invoice\n上海\n王"),
    ("Hant", "big5", "台北"),
    ("Jpan", "shift_jis", "東京\n請求書"),
    ("Jpan", "euc_jp", "東京\nさくら"),
    ("Kore", "euc_kr", "서울"),
]


@pytest.mark.parametrize(("code", "page"), NAMED)
def test_the_named_language_settles_the_code_page(code, page):
    data = SENTENCES[code].encode(page, "ignore")
    assert decode_legacy(data, parse_languages(f"eng+{code}")) == data.decode(page)


@pytest.mark.parametrize(("code", "page"), [each for each in NAMED if each[0] not in ("hun", "hrv")])
def test_without_that_language_it_is_refused(code, page):
    with pytest.raises(UnicodeDecodeError):
        decode_legacy(SENTENCES[code].encode(page, "ignore"), [LANGUAGES["eng"]])


@pytest.mark.parametrize(("script", "page", "text"), WIDE)
def test_east_asian_text_is_read_with_its_language_and_never_as_western(script, page, text):
    assert decode_legacy(text.encode(page), [Language("own", "", "", script, "")]) == text
    for language in ("eng", "deu", "auto"):
        with pytest.raises(UnicodeDecodeError):
            decode_legacy(text.encode(page), parse_languages(language))


@pytest.mark.parametrize("language", ["eng", "auto", "deu+fra", "rus"])
@pytest.mark.parametrize("text", ["Müller-Søndergård Škoda ¿Qué? Nº 5 m³ £20 ÉTÉ à", "20 °C", "3 µm", "élève", "§§ 4"])
def test_western_text_passes(text, language):
    assert decode_legacy(text.encode("cp1252"), parse_languages(language)) == text


def test_western_sentences_pass():
    text = " ".join(SENTENCES[code] for code in ("deu", "fra", "spa", "por", "dan", "swe", "fin"))
    assert decode_legacy(text.encode("cp1252"), []) == text


def test_two_languages_that_each_have_a_reading_settle_nothing():
    with pytest.raises(UnicodeDecodeError):
        decode_legacy("Søren".encode("cp1252"), parse_languages("dan+ces"))

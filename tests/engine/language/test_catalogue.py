import json
import subprocess
import sys

import pytest

from scanwright.engine import Reader
from scanwright.engine.errors import LanguageError, TrainedFileError
from scanwright.engine.language.catalogue import LANGUAGES, parse_languages, spell_languages
from scanwright.engine.network.alphabet import CHARACTERS, OLD_CHARACTERS
from scanwright.engine.network.models import LATIN, OLD, model_of
from scanwright.engine.network.script_classes import shapes


@pytest.mark.parametrize(
    ("names", "codes"),
    [
        ("eng+deu", ["eng", "deu"]),
        (["de", "English", "ger"], ["deu", "eng"]),
        (" EN , fre ", ["eng", "fra"]),
        ("no", ["nor"]),
        ("nb_NO.UTF-8", ["nor"]),
        ("pt-BR", ["por"]),
        ("Francais", ["fra"]),
        ("Ελληνικά", ["ell"]),
        ("deu_latf+frk+Fraktur+de-Latf", ["deu_latf"]),
        ("sr_Latn_RS, sr_RS.UTF-8, de-Latn", ["srp_latn", "srp", "deu"]),
        ("Auto", ["auto"]),
    ],
)
def test_languages_go_by_many_names(names, codes):
    assert spell_languages(parse_languages(names)) == codes


def test_an_unknown_language_gets_a_suggestion_and_the_known_ones():
    with pytest.raises(LanguageError, match=r"'germna' is unknown\. Did you mean deu\?") as error:
        parse_languages("eng+germna")
    assert all(f"{code} ({language.name})" in str(error.value) for code, language in LANGUAGES.items())


@pytest.mark.parametrize(("names", "message"), [("", "No language"), ("auto+eng", "alone"), ("./nowhere", "pack")])
def test_other_mistakes_are_explained(names, message):
    with pytest.raises(LanguageError, match=message):
        parse_languages(names)


def make_pack(folder, **manifest):
    folder.mkdir()
    (folder / "pack.json").write_text(json.dumps({"version": 1, "language": "deu"} | manifest))
    return folder.resolve()


def test_a_pack_is_named_by_its_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    english, pack = parse_languages(f"en+{make_pack(tmp_path / 'de-old').name}")
    assert (english.pack, pack.code, pack.pack) == (None, "deu", tmp_path.resolve() / "de-old")
    odd = make_pack(tmp_path / "black+white, 1900")
    assert spell_languages(parse_languages(["en", odd])) == ["eng", str(odd)]


@pytest.mark.parametrize(("manifest", "message"), [({"version": 2}, "later release"), ({"language": 5}, "damaged")])
def test_a_pack_that_cannot_be_used_is_refused(tmp_path, manifest, message):
    with pytest.raises(TrainedFileError, match=message):
        parse_languages(make_pack(tmp_path / "pack", **manifest))


def test_capitals_follow_the_language():
    assert LANGUAGES["tur"].upper("kapı için") == "KAPI İÇİN"
    assert LANGUAGES["tur"].capitalise("için") == "İçin"
    assert LANGUAGES["ell"].upper("οδός ταΐζω") == "ΟΔΟΣ ΤΑΪΖΩ"
    assert LANGUAGES["grc"].upper("ἡ ὁδὸς τῆς") == "Η ΟΔΟΣ ΤΗΣ"
    assert LANGUAGES["grc"].capitalise("ᾅδης") == "ᾍδης"


@pytest.mark.parametrize("names", ["grc", "eng+frk"])
def test_the_classic_engine_refuses_old_print(names):
    with pytest.raises(LanguageError, match=r"classic engine cannot read .* 'auto' or 'network'"):
        Reader(names, engine="classic")


def test_the_readers_know_the_letters_of_every_language():
    for language in LANGUAGES.values():  # ΰ is in a handful of words
        known = {LATIN: CHARACTERS + "ΰ", OLD: OLD_CHARACTERS}.get(model_of(language), model_of(language).classes)
        assert set(shapes(language.letters)) <= set(known)


def test_checking_a_name_imports_nothing_heavy():
    code = "import sys, scanwright.engine.language.catalogue; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

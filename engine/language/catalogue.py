"""The languages that can be read, and the names by which people ask for them.

Settings and the command line check names here, so this file imports nothing heavy. Scripts are ISO 15924 codes:
a language in a new script is one more row.
"""

import difflib
import json
import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from scanwright.engine.errors import LanguageError, TrainedFileError

AUTO = "auto"
PACK_MANIFEST = "pack.json"
"""A folder with this file in it is a pack: `{"version": 1, "language": "eng"}` names the language it builds on."""
PACK_VERSION = 1


@dataclass(frozen=True)
class Language:
    code: str
    """ISO 639-2/T."""
    name: str
    bcp47: str
    script: str
    letters: str
    """The small letters of its own words, each one code point. Foreign names may hold others."""
    aliases: tuple[str, ...] = ()
    compounds: bool = False
    """True where words are freely joined without a space or hyphen."""
    pack: Path | None = None
    """The folder of a user's trained pack that builds on this language."""

    def upper(self, text: str) -> str:
        """The text as this language sets it in capitals."""
        if self.code == "tur":
            text = text.replace("i", "İ")
        if self.script == "Grek":  # Words in capitals keep the diaeresis and lose the accent.
            text = unicodedata.normalize("NFD", text).replace("\N{COMBINING ACUTE ACCENT}", "")
        return unicodedata.normalize("NFC", text.upper())

    def capitalise(self, word: str) -> str:
        initial = "İ" if self.code == "tur" and word.startswith("i") else word[:1].upper()
        return initial + word[1:]


_LATIN = "abcdefghijklmnopqrstuvwxyz"
_VIETNAMESE = "àáảãạăằắẳẵặâầấẩẫậđèéẻẽẹêềếểễệìíỉĩịòóỏõọôồốổỗộơờớởỡợùúủũụưừứửữựỳýỷỹỵ"

LANGUAGES: dict[str, Language] = {
    language.code: language
    for language in (
        Language("eng", "English", "en", "Latn", _LATIN),
        Language("deu", "German", "de", "Latn", _LATIN + "äöüß", ("ger", "deutsch"), compounds=True),
        Language("fra", "French", "fr", "Latn", _LATIN + "àâæçéèêëîïôœùûüÿ", ("fre", "français")),
        Language("spa", "Spanish", "es", "Latn", _LATIN + "áéíñóúü", ("español", "castellano")),
        Language("ita", "Italian", "it", "Latn", _LATIN + "àèéìíîòóùú", ("italiano",)),
        Language("por", "Portuguese", "pt", "Latn", _LATIN + "àáâãçéêíóôõúü", ("português",)),
        Language("nld", "Dutch", "nl", "Latn", _LATIN + "áäèéêëíïóöúü", ("dut", "nederlands"), compounds=True),
        Language("dan", "Danish", "da", "Latn", _LATIN + "æøåé", ("dansk",), compounds=True),
        Language("swe", "Swedish", "sv", "Latn", _LATIN + "åäöé", ("svenska",), compounds=True),
        Language("nor", "Norwegian", "no", "Latn", _LATIN + "æøåéèêóòô", ("nb", "nob", "norsk"), compounds=True),
        Language("fin", "Finnish", "fi", "Latn", _LATIN + "äöåšž", ("suomi",), compounds=True),
        Language("pol", "Polish", "pl", "Latn", _LATIN + "ąćęłńóśźż", ("polski",)),
        Language("ces", "Czech", "cs", "Latn", _LATIN + "áčďéěíňóřšťúůýž", ("cze", "čeština")),
        Language("hun", "Hungarian", "hu", "Latn", _LATIN + "áéíóöőúüű", ("magyar",), compounds=True),
        Language("ron", "Romanian", "ro", "Latn", _LATIN + "ăâîșț", ("rum", "română")),
        Language("tur", "Turkish", "tr", "Latn", _LATIN + "âçğıîöşûü", ("türkçe",)),
        Language("vie", "Vietnamese", "vi", "Latn", _LATIN + _VIETNAMESE, ("tiếng việt",)),
        Language("rus", "Russian", "ru", "Cyrl", "абвгдеёжзийклмнопрстуфхцчшщъыьэюя", ("русский",)),
        Language("ukr", "Ukrainian", "uk", "Cyrl", "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя", ("українська",)),
        Language("ell", "Greek", "el", "Grek", "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ", ("gre", "ελληνικά")),
    )
}


def _plain(name: str) -> str:
    """A name without its case and accents, so that `Francais` is `français`."""
    return "".join(c for c in unicodedata.normalize("NFD", name.casefold()) if not unicodedata.combining(c))


_BY_NAME = {
    _plain(name): language
    for language in LANGUAGES.values()
    for name in (language.code, language.name, language.bcp47, *language.aliases)
}
_LOCALE = re.compile(r"([a-z]{2,3})[-_][a-z0-9.@_-]+")


def parse_languages(names: str | Path | Sequence[str | Path]) -> tuple[Language, ...]:
    """The languages in `eng+deu`, `en, de`, `["English", "de-AT"]` or a pack's path, in order and once each.

    `auto` gives no languages: the reader then picks them for each document.
    """
    entries = [names] if isinstance(names, str | Path) else names
    parts = [part for entry in entries for part in _split(str(entry))]
    if not parts:
        raise LanguageError(f"No language is named. {_known()}")
    if any(part.casefold() == AUTO for part in parts):
        if len(parts) > 1:
            raise LanguageError("The language 'auto' stands alone: give either 'auto' or the languages to read.")
        return ()
    return tuple(dict.fromkeys(_find(part) for part in parts))


def spell_languages(languages: Sequence[Language]) -> list[str]:
    """Names that `parse_languages` turns into the same languages, from any working folder."""
    return [str(language.pack or language.code) for language in languages] or [AUTO]


def _split(entry: str) -> list[str]:
    if _is_pack(entry):  # A folder's name may hold a plus or a comma.
        return [entry]
    return [part.strip() for part in re.split(r"[+,]", entry) if part.strip()]


def _folder(name: str) -> Path:
    return Path(os.path.expanduser(os.path.expandvars(name)))  # noqa: PTH111 (Path's raises for an unknown user)


def _is_pack(name: str) -> bool:
    return bool(name) and os.path.isfile(_folder(name) / PACK_MANIFEST)  # noqa: PTH113 (Path's raises when denied)


def _find(name: str) -> Language:
    plain = _plain(name)
    if locale := _LOCALE.fullmatch(plain):
        plain = locale[1]
    if plain in _BY_NAME and not (locale and _is_pack(name)):
        return _BY_NAME[plain]
    if _is_pack(name):
        return _pack(_folder(name).resolve())
    if "/" in name:
        raise LanguageError(f"'{name}' is not a trained pack: it has no readable {PACK_MANIFEST}.")
    close = difflib.get_close_matches(plain, _BY_NAME, n=1, cutoff=0.75)
    hint = f" Did you mean {_BY_NAME[close[0]].code}?" if close else ""
    raise LanguageError(f"The language '{name}' is unknown.{hint} {_known()}")


def _pack(folder: Path) -> Language:
    path = folder / PACK_MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["version"] > PACK_VERSION:
            raise TrainedFileError(f"{folder} was trained by a later release. Upgrade Scanwright, or train it again.")
        return replace(LANGUAGES[manifest["language"]], pack=folder)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise TrainedFileError(f"{path} is damaged ({error!r}). Train the pack again.") from error


def _known() -> str:
    listed = ", ".join(f"{language.code} ({language.name})" for language in LANGUAGES.values())
    return f"Known languages: {listed}. Also 'auto', or the folder of a trained pack."

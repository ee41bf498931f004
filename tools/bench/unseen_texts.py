"""Real sentences for measuring the other scripts: Firefox's translations, which no network or lexicon learns from."""

import re
import unicodedata
import zipfile

from scanwright.engine.language.catalogue import Language
from scanwright.engine.language.cjk import length_of, letters_of
from tools.fonts.catalogue import unpacked

_LOCALES = {"hin": "hi-in", "chi_sim": "zh-cn", "chi_tra": "zh-tw"}
_SIGNS = " 0123456789,.:()،۔।、。，：「」“”（）"
SHORTEST = 30  # letters


def sentences(language: Language) -> list[str]:
    """Return the messages that are wholly in the language's script."""
    folder = unpacked(f"firefox-esr-l10n-{_LOCALES.get(language.code, language.bcp47)}")
    with zipfile.ZipFile(next(folder.rglob("*.xpi"))) as archive:
        files = [archive.read(name).decode() for name in archive.namelist() if name.endswith((".ftl", ".properties"))]
    messages = {unicodedata.normalize("NFC", one.strip()) for text in files for one in re.findall("= *(.+)", text)}
    own = {*letters_of(language), *_SIGNS}
    return sorted(message for message in messages if length_of(message) >= SHORTEST and own >= set(message))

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
GREEK_ACCENTS = re.compile("[\u0300\u0301\u0313\u0314\u0342]+")
"""Grave, acute, both breathings and the circumflex, in decomposed text."""
ALPHABETS = ("Latn", "Cyrl", "Grek")
"""The scripts of separate letters, which share their networks. Other scripts have their own."""
CJK_SCRIPTS = ("Hans", "Hant", "Jpan", "Kore")
"""The scripts whose characters each fill a square, and may be set in columns."""


@dataclass(frozen=True)
class Language:
    code: str
    """ISO 639-2/T, followed by the script where a language is printed in two."""
    name: str
    bcp47: str
    script: str
    letters: str
    """The small letters of the language's own words, each one code point. Foreign names may hold others.

    The thousands of CJK characters are in `cjk.py` instead."""
    aliases: tuple[str, ...] = ()
    compounds: bool = False
    """True where words are freely joined without a space or hyphen."""
    pack: Path | None = None
    """The folder of a user's trained pack that builds on this language."""
    includes: str = ""
    """The code of a language whose words and letters are always loaded with it."""
    model: str = ""
    """The name of the line network that its type needs, where that is not the usual one for its script."""
    spaced: bool = True
    """False where no spaces part the words."""

    @property
    def has_classic_tables(self) -> bool:
        return self.script in ALPHABETS and not self.model

    def upper(self, text: str) -> str:
        """Return the text as this language sets it in capitals."""
        if self.code == "tur":
            text = text.replace("i", "İ")
        if self.script == "Grek":  # Words in capitals keep the diaeresis and lose the accent.
            text = GREEK_ACCENTS.sub("", unicodedata.normalize("NFD", text))
        return unicodedata.normalize("NFC", text.upper())

    def capitalise(self, word: str) -> str:
        initial = "İ" if self.code == "tur" and word.startswith("i") else word[:1].title()
        return initial + word[1:]


_LATIN = "abcdefghijklmnopqrstuvwxyz"
_VIETNAMESE = "àáảãạăằắẳẵặâầấẩẫậđèéẻẽẹêềếểễệìíỉĩịòóỏõọôồốổỗộơờớởỡợùúủũụưừứửữựỳýỷỹỵ"
_GREEK = "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ"
_POLYTONIC = "ἀἁἂἃἄἅἆἇἐἑἒἓἔἕἠἡἢἣἤἥἦἧἰἱἲἳἴἵἶἷὀὁὂὃὄὅὐὑὒὓὔὕὖὗὠὡὢὣὤὥὦὧὰὲὴὶὸὺὼᾶῆῖῦῶῒῢῤῥᾳᾴᾷᾀᾄᾅᾆῃῄῇᾐᾑᾔᾕᾖᾗῳῴῷᾠᾡᾤᾦᾧ"
"""Polytonic letters in NFC, where an oxia is a tonos. Some with an iota subscript are in no word, and are left out."""
_ARABIC = "ءآأؤئابتثجحخدذرزسشصضطظعغفقلمنو"
_PERSIAN = _ARABIC + "پچژکگی"
NON_JOINER = "\N{ZERO WIDTH NON-JOINER}"
"""The sign that parts a Persian word, as in می‌شود, and keeps Kannada letters from stacking. It counts as a letter."""
_SANSKRIT = "ँंःअआइईउऊऋएऐओऔकखगघङचछजझञटठडढणतथदधनपफबभमयरलवशषसहािीुूृेैोौ्"
_BENGALI = "ঁংঃঅআইঈউঊঋএঐওঔকখগঘঙচছজঝঞটঠডঢণতথদধনপফবভমযরলশষসহ়ািীুূৃেৈোৌ্ৎ"
_TAMIL = "ஃஅஆஇஈஉஊஎஏஐஒஓஔகஙசஜஞடணதநனபமயரறலளழவஷஸஹாிீுூெேைொோௌ்"
_KANNADA = "ಂಃಅಆಇಈಉಊಋಎಏಐಒಓಔಕಖಗಘಙಚಛಜಝಞಟಠಡಢಣತಥದಧನಪಫಬಭಮಯರಱಲಳವಶಷಸಹಾಿೀುೂೃೆೇೈೊೋೌ್" + NON_JOINER
_TELUGU = "ంఃఅఆఇఈఉఊఋఎఏఐఒఓఔకఖగఘఙచఛజఝఞటఠడఢణతథదధనపఫబభమయరఱలళవశషసహాిీుూృెేైొోౌ్" + NON_JOINER
_THAI = "กขคฆงจฉชซฌญฎฏฐฑฒณดตถทธนบปผฝพฟภมยรฤลวศษสหฬอฮฯะัาำิีึืุูเแโใไๆ็่้๊๋์"
_SIMPLIFIED_NAMES = ("chinese", "chi", "zho", "zh", "中文", "简体中文", "chi_sim_vert")
_TRADITIONAL_NAMES = ("zh_tw", "zh_hk", "zh_mo", "繁體中文", "chi_tra_vert")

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
        Language("ell", "Greek", "el", "Grek", _GREEK, ("gre", "ελληνικά")),
        Language("cat", "Catalan", "ca", "Latn", _LATIN + "àçèéíïòóúü", ("català", "valencià")),
        Language("slk", "Slovak", "sk", "Latn", _LATIN + "áäčďéíĺľňóôŕšťúýž", ("slo", "slovenčina")),
        Language("slv", "Slovene", "sl", "Latn", _LATIN + "čšž", ("slovenian", "slovenščina")),
        Language("hrv", "Croatian", "hr", "Latn", _LATIN + "čćđšž", ("hrvatski",)),
        Language("srp", "Serbian", "sr", "Cyrl", "абвгдђежзијклљмнњопрстћуфхцчџш", ("српски",), includes="srp_latn"),
        Language("srp_latn", "Serbian in Latin letters", "sr-Latn", "Latn", _LATIN + "čćđšž", ("srpski",)),
        Language("bul", "Bulgarian", "bg", "Cyrl", "абвгдежзиѝйклмнопрстуфхцчшщъьюя", ("български",)),
        Language("lav", "Latvian", "lv", "Latn", _LATIN + "āčēģīķļņšūž", ("latviešu",)),
        Language("lit", "Lithuanian", "lt", "Latn", _LATIN + "ąčęėįšųūž", ("lietuvių",)),
        Language("ind", "Indonesian", "id", "Latn", _LATIN, ("bahasa indonesia",)),
        Language("lat", "Latin", "la", "Latn", _LATIN + "æœë", ("latina",)),
        Language("grc", "Ancient Greek", "grc", "Grek", _GREEK + _POLYTONIC, ("polytonic",), model="old"),
        Language(
            "deu_latf",
            "German in Fraktur",
            "de-Latf",
            "Latn",
            _LATIN + "äöüß",
            ("frk", "fraktur", "deu_frak"),
            compounds=True,
            includes="deu",
            model="old",
        ),
        Language("ara", "Arabic", "ar", "Arab", _ARABIC + "إةكهىي", ("العربية",)),
        Language("fas", "Persian", "fa", "Arab", _PERSIAN + "هۀ" + NON_JOINER, ("per", "farsi", "فارسی")),
        Language("urd", "Urdu", "ur", "Arab", _PERSIAN + "ٹڈڑںھہۂۃےۓ", ("اردو",)),
        Language("heb", "Hebrew", "he", "Hebr", "אבגדהוזחטיךכלםמןנסעףפץצקרשת", ("iw", "עברית")),
        Language("hin", "Hindi", "hi", "Deva", _SANSKRIT + "़ऑॉॅ", ("हिन्दी", "हिंदी")),
        Language("mar", "Marathi", "mr", "Deva", _SANSKRIT + "ळऱॲऑॉॅ", ("मराठी",)),
        Language("san", "Sanskrit", "sa", "Deva", _SANSKRIT + "ळॠऌॄऽ", ("संस्कृतम्",)),
        Language("tam", "Tamil", "ta", "Taml", _TAMIL, ("தமிழ்",)),
        Language("kan", "Kannada", "kn", "Knda", _KANNADA, ("ಕನ್ನಡ",), compounds=True),
        Language("tel", "Telugu", "te", "Telu", _TELUGU, ("తెలుగు",), compounds=True),
        Language("ben", "Bengali", "bn", "Beng", _BENGALI, ("bangla", "বাংলা")),
        Language("tha", "Thai", "th", "Thai", _THAI, ("ไทย",), spaced=False),
        Language(
            "chi_sim", "Simplified Chinese", "zh-Hans", "Hans", "", _SIMPLIFIED_NAMES, includes="eng", spaced=False
        ),
        Language(
            "chi_tra", "Traditional Chinese", "zh-Hant", "Hant", "", _TRADITIONAL_NAMES, includes="eng", spaced=False
        ),
        Language("jpn", "Japanese", "ja", "Jpan", "", ("日本語", "jpn_vert"), includes="eng", spaced=False),
        Language("kor", "Korean", "ko", "Kore", "", ("한국어", "kor_vert"), includes="eng"),
    )
}


def _plain(name: str) -> str:
    """Return a name without its case and accents, so that `Francais` is `français`, and `de_latf` is `de-Latf`."""
    apart = unicodedata.normalize("NFD", name.casefold().replace("-", "_"))
    return "".join(c for c in apart if not unicodedata.combining(c))


_BY_NAME = {
    _plain(name): language
    for language in LANGUAGES.values()
    for name in (language.code, language.name, language.bcp47, *language.aliases)
}
_LOCALE = re.compile(r"([a-z]{2,3})(?=_.)(_lat[fn]|_han[st])?[a-z0-9.@_]*")


def parse_languages(names: str | Path | Sequence[str | Path]) -> tuple[Language, ...]:
    """Return the languages in `eng+deu`, `en, de`, `["English", "de-AT"]` or a pack's path, in order and once each.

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
    """Return names that `parse_languages` turns into the same languages, from any working folder."""
    return [str(language.pack or language.code) for language in languages] or [AUTO]


def with_included(languages: Sequence[Language]) -> tuple[Language, ...]:
    """Return the languages, and after them those that they include."""
    included = [LANGUAGES[language.includes] for language in languages if language.includes]
    return tuple(dict.fromkeys([*languages, *included]))


def check_classic_reads(languages: Sequence[Language]) -> None:
    """Refuse a language of which the classic reader alone would make noise."""
    for language in languages:
        if not language.has_classic_tables:
            raise LanguageError(
                f"The classic engine cannot read {language.code} ({language.name}). Use the engine 'auto' or 'network'."
            )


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
        with_script = locale[1] + (locale[2] or "")
        with_region = re.split("[.@]", plain)[0]
        plain = next((known for known in (with_region, with_script) if known in _BY_NAME), locale[1])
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

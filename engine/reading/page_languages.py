"""The languages that a page is read in: the named ones or, with `auto`, those that a sample of its lines shows."""

from scanwright.engine.language.catalogue import ALPHABETS, LANGUAGES
from scanwright.engine.language.detection import detect_languages
from scanwright.engine.layout.turning import longest
from scanwright.engine.network.alphabet import LONG_S
from scanwright.engine.network.models import LATIN, OLD, OTHER_SCRIPTS, Languages, in_alphabets, model_for, model_of
from scanwright.engine.reading.document import FALLBACK, Document
from scanwright.engine.reading.script_detection import ScriptDetector
from scanwright.engine.records import Bytes, TextLine

DETECTION_LINES = 40  # that are read to tell a page's language
CONFIRMING_LINES = 10  # that are read to see whether it is still the last page's
FRAKTUR, POLYTONIC = LANGUAGES["deu_latf"], LANGUAGES["grc"]
UNFAMILIAR = 0.13  # nats of doubt for each character, from which old print is tried too; Fraktur has 0.2
ILLEGIBLE = 0.3  # the same for the networks of the other scripts
LONG_S_SHARE = 0.008  # of the characters; in old print it is about 0.03
GREEK_SHARE, POLYTONIC_SHARE = 0.1, 0.025  # the same for Greek letters, and for those with breathings and old accents
_GREEK_LETTERS, _POLYTONIC_LETTERS = "[α-ω]", "[\u1f00-\u1fff]"


def page_languages(document: Document, components: list[TextLine], detected: list[TextLine], grey: Bytes) -> Languages:
    """A page with too little text to tell by keeps the last page's languages, and can always be read in an alphabet."""
    if document.named:
        return document.named
    detector, last = ScriptDetector(grey, document.library.network), document.languages
    if last and _is_still(last, detector, components, detected):
        return last
    lines = longest(components or detected, DETECTION_LINES)
    if found := _detect(detector, lines, detected, document.library.engine != "classic"):
        document.languages = found
        return found
    return last if in_alphabets(last) else (*last, *FALLBACK)


def alphabetic_languages(document: Document, lines: list[TextLine], grey: Bytes) -> Languages:
    """Detect the languages of lines that are known to be in an alphabet."""
    return _detect(ScriptDetector(grey, document.library.network), longest(lines, DETECTION_LINES), [], try_old=True)


def _is_still(last: Languages, detector: ScriptDetector, components: list[TextLine], detected: list[TextLine]) -> bool:
    model = model_for(last[:1])
    lines = components if last[0].script in ALPHABETS else detected
    sample = detector.best_path(model, longest(lines, CONFIRMING_LINES))
    found = detect_languages(sample.text.replace(LONG_S, "s").split(), model.scripts)
    known = {code for language in last for code in (language.code, language.includes)}
    same_type = (model is OLD) == (sample.share_of(LONG_S) > LONG_S_SHARE or POLYTONIC in found)
    is_familiar = sample.doubt < (UNFAMILIAR if model is LATIN else ILLEGIBLE)
    return is_familiar and same_type and bool(found) and all(language.code in known for language in found)


def _detect(detector: ScriptDetector, lines: list[TextLine], detected: list[TextLine], try_old: bool) -> Languages:
    modern = detector.best_path(LATIN, lines)
    if modern.doubt > ILLEGIBLE and (other := detector.languages_of(detected, OTHER_SCRIPTS)):
        return other
    found = tuple(language for language in detect_languages(modern.text.split()) if model_of(language) is LATIN)
    if not try_old or (modern.doubt < UNFAMILIAR and modern.share_of(_GREEK_LETTERS) < GREEK_SHARE):
        return found
    old = detector.best_path(OLD, lines)
    in_old = detect_languages(old.text.replace(LONG_S, "s").split())
    if in_old and old.doubt < modern.doubt and old.share_of(LONG_S) > LONG_S_SHARE:
        others = [language for language in in_old if language.code != FRAKTUR.includes]
        return (*others, FRAKTUR) if in_old[0] in others else (FRAKTUR, *others)
    if old.doubt < min(modern.doubt, ILLEGIBLE) and old.share_of(_POLYTONIC_LETTERS) > POLYTONIC_SHARE:
        return (POLYTONIC, *(language for language in in_old if language.script != POLYTONIC.script))
    return found

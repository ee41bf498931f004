"""Invents the text of a line in a shaped script, in reading order: its words, with numbers and Latin among them."""

import re
import string
import unicodedata
from collections.abc import Sequence
from random import Random

from scanwright.engine.language.catalogue import NON_JOINER, Language
from scanwright.engine.network.script_classes import EASTERN_DIGITS, consonants_of, virama_of
from scanwright.engine.training.data.shaped.conventions import CONVENTIONS, Conventions
from scanwright.engine.training.data.texts import Vocabulary, invent

NOTE = "⁽⁾"
"""Brackets that are raised, with what they hold."""
JOINS_NOTHING = "ءآأؤإادذرزژوةۀۂۃڈڑےۓ"
"""The Arabic letters that do not join the next."""
_JOINT = re.compile(f"(?<=[ئ-يپ-ی])(?<![{JOINS_NOTHING}])(?!(?<=ل)[اأإآ])(?=[آ-يٹ-ۓ])")
_NUMBERS = (
    "9 9 99 99 99 999 999 9999 1999 1999 2099 1399 9/99 99/9/1999 2099/99/99 99-99 9.9 99.99 9,999 99:99 9- 9. 99%"
    " 99,999 99,900 999,000 9,999.99 2599 99.99 999.9 9,999.99"
)
_PERSIAN_ENDINGS = "ها های هایی ای ام اند اش تر ترین"


class ScriptVocabulary(Vocabulary):
    def __init__(self, language: Language, words: Sequence[tuple[str, float]]) -> None:
        super().__init__(language, words)
        self.letters = [letter for letter in language.letters if letter != NON_JOINER]
        self.consonants = consonants_of(language.letters)
        self.vowel_signs = [one for one in self.letters if not one.isalpha() and not unicodedata.combining(one)]


def invent_shaped(random: Random, vocabulary: ScriptVocabulary, latin: Vocabulary, length: int, figures: float) -> str:
    """Invent about `length` characters, of which the share `figures` are numbers."""
    language, conventions = vocabulary.language, CONVENTIONS[vocabulary.language.script]
    own = EASTERN_DIGITS.get(language.code, conventions.digits)
    digits = own if random.random() < conventions.own_digits else "0123456789"
    tokens: list[str] = []
    while sum(map(len, tokens)) + len(tokens) <= length:
        if (chance := random.random()) < figures:
            token = invent_number(random, digits)
        elif chance > 0.992:
            token = _code(random)
        elif chance > 0.98:
            token = re.sub("[\x01-\x04]", "", invent(random, latin, random.choice([0, 0, 8]), 0.3, 0.1))
        elif chance > 0.968:
            token = random.choice(conventions.signs)
        else:
            words = 1 if language.spaced else random.randint(1, 2 + length // 5)
            token = "".join(_word(random, vocabulary) for _ in range(words))
        tokens.append(_punctuated(random, token, conventions, digits))
    text = " ".join(tokens)
    if vocabulary.consonants and text[-1] not in ".,।॥" and length > 8 and random.random() < 0.15:
        text += "-"
    if language.script == "Arab":
        text = _in_arabic_print(random, text, language.code)
    return _with_marks(random, text, conventions.marks, language.letters) if conventions.marks else text


def invent_number(random: Random, digits: str) -> str:
    pattern = random.choice(_NUMBERS.split())
    if digits in EASTERN_DIGITS.values() and random.random() < 0.75:
        pattern = re.sub(r"\.(?=9)", "٫", pattern).replace(",", "٬")
    return re.sub(r"\d", lambda one: random.choice(digits) if one[0] == "9" else digits[int(one[0])], pattern)


def _code(random: Random) -> str:
    """Invent an invoice's or an account's number. Its capital I looks like an alef, a vav or a one."""
    letters = "".join(random.choices("IIIIIIJL" + string.ascii_uppercase, k=random.randint(1, 3)))
    return letters + random.choice(["-", "-", "", "/"]) + str(random.randint(10, 99999))


def _word(random: Random, vocabulary: ScriptVocabulary) -> str:
    word, chance = vocabulary.word(random), random.random()
    if chance < 0.06:  # Ink must decide, also where no word is like it.
        if vocabulary.consonants:
            return "".join(_syllable(random, vocabulary) for _ in range(random.randint(1, 4)))
        if vocabulary.vowel_signs:
            return word[: len(word) // 2] + vocabulary.word(random)
        place = random.randrange(len(word))
        return (word[:place] + "".join(random.choices(vocabulary.letters, k=2)) + word[place + 1 :]).strip(NON_JOINER)
    if chance < 0.075:
        return word + random.choice("--/") + vocabulary.word(random)
    if chance < 0.17 and vocabulary.consonants and (other := vocabulary.word(random))[0] in vocabulary.consonants:
        return word + other  # Compounds have conjuncts that no single word has.
    if vocabulary.language.code == "hin" and chance > 0.7:  # The web seldom types the dot of a borrowed sound.
        return re.sub("[जफख](?!\u093c)", "\\g<0>\u093c", word)
    if vocabulary.language.code != "fas":
        return word
    if chance < 0.12:
        return random.choice(["می", "می", "نمی", "بی"]) + NON_JOINER + word
    if chance < 0.22 and word[-1] not in JOINS_NOTHING:
        return word + NON_JOINER + random.choice([*_PERSIAN_ENDINGS.split(), vocabulary.word(random)])
    return word


def _syllable(random: Random, vocabulary: ScriptVocabulary) -> str:
    consonants = random.choices(vocabulary.consonants, k=random.choice([1, 1, 1, 2]))
    cluster = virama_of(vocabulary.language.letters).join(consonants)
    return cluster + random.choice(vocabulary.vowel_signs) if random.random() < 0.75 else cluster


def _punctuated(random: Random, token: str, conventions: Conventions, digits: str) -> str:
    if random.random() < 0.09:
        (opening, closing), gap = tuple(random.choice(conventions.pairs.split())), random.choice(["", "", " "])
        token = random.choice([opening + gap + token, token + gap + closing, opening + gap + token + gap + closing])
    if random.random() < 0.03:
        token += NOTE[0] + "".join(random.choices(digits, k=random.choice([1, 1, 2]))) + NOTE[1]
    return token + random.choice(conventions.stops) if random.random() < 0.2 else token


def _in_arabic_print(random: Random, text: str, code: str) -> str:
    """Give the text the forms that printers vary, and the strokes by which they fill a line."""
    if code == "urd":
        text = re.sub(r"\.(?!\S)", "۔", text)
    elif code == "fas":
        text = text.replace("ک", "ك") if random.random() < 0.15 else text
        text = re.sub(r"(?<=\w\w)ه(?= )", lambda he: "ۀ" if random.random() < 0.35 else he[0], text)
    text = re.sub(r"(?<=\w\w)ا(?!\w)", lambda alef: "ا\u064b" if random.random() < 0.15 else alef[0], text)
    chance, longest = random.choices([(0, 0), (0.08, 6), (0.45, 1)], [70, 18, 12])[0]
    return _JOINT.sub(lambda _: "ـ" * random.randint(1, longest) if random.random() < chance else "", text)


def _with_marks(random: Random, text: str, marks: str, letters: str) -> str:
    chance = random.choices([0, 0.12, 0.75], [62, 26, 12])[0]

    def marked(letter: str) -> str:
        mark = random.choice(marks)
        if mark == "\u0651" and random.random() < 0.5:  # A shadda may carry a vowel.
            mark += random.choice(marks[:8])
        return letter + mark

    bearers = set(letters) - {NON_JOINER, "ا", "آ", "ى"}
    return "".join(marked(one) if one in bearers and random.random() < chance else one for one in text)

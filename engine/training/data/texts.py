"""Invents the text of training lines: prose, amounts, dates, codes, addresses and plain noise.

Words are drawn one by one with no grammar, and a good share of strings are random, so the network learns spelling at
most and has to look at the ink. Four control characters carry typography to the typesetter.
"""

import re
import string
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from random import Random

from scanwright.engine.language.catalogue import Language
from scanwright.engine.network.alphabet import CHARACTERS, LONG_S, OLD_CHARACTERS, TICKS

RAISED = "\x01"
"""The next character is a superscript."""
LOWERED = "\x04"
"""The next character is a subscript."""
THIN = "\x02"
"""A gap that is no word space, as old books leave before a semicolon."""
LEADER = "\x03"
"""A run of dots, dashes or underscores, which reads as a space."""

FLATTENING = 0.72
"""Power of a word's frequency by which it is drawn: common words still lead, but rare letter pairs get their turn."""
EVEN_SHARE = 0.2
"""The share of words picked for a letter, all letters being equally likely, in a language with many letters."""
_CROWDED = re.compile(r"^.$|^[Iil]|[il]$|(?=[Iijlft'][Iijlft']|rn|[îïêâô])")
_QUOTES = ["“”", "“”", "“”", '""', '""', "‘’", "''", "()", "()", "()", "[]"]
_FOREIGN_QUOTES = ["«»", "«»", "„“", "„”", "»«", "‹›", "“”", '""', "()", "()"]
_SYMBOLS = [c for c in CHARACTERS if not c.isalnum() and c not in " ⁺⁻" + TICKS] + list("½¼¾ªº")
_FORMULAE = "H2O CO2 NO2 SO2 O2 O3 NH3 CH4 H2SO4 CaCO3 C6H12O6 Fe2O3 N2O B12 PM10 x1 a0 T1 V0 C7H8 C9H15"
_TWINS = "OOO000II11lS5B8Z2G6DQ"
_CURRENCIES = ["$"] * 8 + ["€", "€", "£", "£", "¥", "RM", "Fr.", "kr", "USD", "EUR", "CHF", "S$", "₽", "₴", "₺", "₫"]
_CURRENCIES += ["₹", "₹", "₹", "₩", "₪", "฿"]
_MEASURES = "μg μl μg/l μmol/l m² m² m³ m³ cm² cm³ mm² km² ft² g/m² €/m²"
_MEASURES += " kWh/m² kg/m³ m/s² μg μg/l μl μm μmol/l μF mg/dl mmol/l U/l ‰ °F"
_UNITS = "% x X g kg KG G mg MG ml ML L mm cm m km k K M B bn pcs PCS oz lb ° °C ¢ € h p s. d. ½ ¼ ¾ st nd th"
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
# 9 is a digit, 1 any but zero, A a capital, a a small letter, Z a capital or digit, K one that is easily mistaken,
# W a word, V one with a capital, and ~ a space; DD is a capital twice, N a narrow one, NN that twice, and
# T a tilde.
_PATTERNS = r"""
    99/99/2099 99/99/99 1/19/1999 99-99-2099 2099-99-99 99.99.1999 19:99 99:99:99 1:99pm 9:99~AM (999)~999-9999
    99-9999~9999 +19~999~999999 999-999-9999 (999999-A) 999999999999 9999999999999 99999 A9~9AA AA-9999 AAA99999
    #9999 ZZZZZZ ZZZZZZZZZZ ZZZ-ZZZZ ZZ/ZZZZ/99 A9999999 ****9999 XXXXXXXX9999 No.~19 No:999 №~19 §~19 ¶~19 1.9.9
    1.9 (a) (1) [19] 1) a) 1. 19. 199. 1999-99 199–199 1/1 1x 1~x~1.99 1~X @1.99 1@ 19x19 19×19 A.A. A.~A. A. A. A&A
    A/A a/a Q1 FY2099 1A99 2099A W@W.com W.W@W.org www.W.com http://W.W/W W_W W/W W(s) W: W: W~: W# *W* <W> W=19 W+W
    {W} W\W 19,~W~W 1,999 1899 1999 2099 1799, p.~199 pp.~19-19 AA AAA AAA AAAA 19A 1a 99Aaa2099 ZZZ_ZZZ_9999
    AAAAAAAAA/AAA 19Aaa WW.com 199AA/19AA A9 Q1
    W-19 W-99 A9 A99
    AA99 19AA 199AA W,W W.W W(AA) 1.9x (19) 1899. 1899, 99.99.2099 99.99.2099 1/19/99 99/99/2099 A:\W\W\W_99.pdf
    www.W.net/TW https://W.org/W?W=19 A<AAAAAA<<AAAAA<<<<<< A999999A99AAA9999999A999<<<<99 ZZZZZ-ZZZZZ-ZZZZZ
    AA99~9999~9999~9999 DD9999999999 ADD999 AA-999-999 00099 W™ W™ W™ W™, W® W© A:\W\W \\W\W W~→~W
    KKKKKK AK99 AKK999KA KK9K-9KKZ AAK99K9 KKK~9KK AK9~9AA AKK/AK9 DDA99999 DD99 VV VV VV VVV VV™ VV.com AAs AAAs (AAAs)
    W99@W.W.org a.a_W99@W.com W_W.W@W-W.W https://www.WW.W/W/aaaa9999 www.WW.edu/W W.pdf AA.AA.AA. A.A.A. 99AA~99
    199AA~19 1A~1 19~A AAAAAA/AAAA 99/99/99~99:99 $1,999.99 1.999,99 1,999.99 19.9% 1.9% 1~1/2 19~3/4
    NN999999 NNA999999 NNA99 ANN9 NN99 AANAN AA-2099-99K9 AA99K99A AKAK9-9KA9A 99K9 9K9K9A
    AA,AA,AA, A.A. A.A. AAA.A.A. 19'A 199's W,W W,W,W W.V 1,99 19,99 199,99 1,99~€ 19,9
"""


class Vocabulary:
    def __init__(self, language: Language, words: Sequence[tuple[str, float]]) -> None:
        """`words` are spellings with their frequencies."""
        self.language = language
        self.words = [word for word, _ in words]
        self._cumulative = list(accumulate(frequency**FLATTENING for _, frequency in words))
        self._running = list(accumulate(frequency for _, frequency in words))
        elided = [(word, frequency**2) for word, frequency in words if word.endswith("'")]
        self.elisions = elided if language.script == "Latn" else []  # In Greek, a space follows.
        self.letters = [letter for letter in language.letters if letter in OLD_CHARACTERS]

    @cached_property
    def _by_letter(self) -> list[list[str]]:
        holding = ([word for word in self.words[:20_000] if letter in word] for letter in self.letters)
        return [words for words in holding if words] or [self.words]

    def word(self, random: Random) -> str:
        if random.random() < (EVEN_SHARE if len(self.letters) > 28 else EVEN_SHARE / 4):
            words = random.choice(self._by_letter)
            return words[int(len(words) * random.random() ** 2)]
        return random.choices(self.words, cum_weights=self._running if random.random() < 0.35 else self._cumulative)[0]


def invent(random: Random, vocabulary: Vocabulary, length: int, figures: float, capitals: float) -> str:
    """Invent about `length` characters. `figures` is the share of numbers and codes, `capitals` that of upper case."""
    language = vocabulary.language
    upper, title = random.random() < capitals, random.random() < 0.12 + 0.5 * figures
    tokens: list[str] = []
    while sum(map(len, tokens)) + len(tokens) <= length:
        if random.random() < figures:
            token = _figure(random, vocabulary)
        else:
            token = _word(random, vocabulary)
            if title or random.random() < 0.07 or (tokens and tokens[-1][-1] in ".?!" and random.random() < 0.8):
                token = language.capitalise(token)
            token = language.upper(token) if upper or random.random() < 0.015 else token
        tokens.append(_punctuated(random, token, language.code) if random.random() > 0.7 * figures else token)
    text = " ".join(tokens)
    if text[-1].isalpha() and length > 8 and random.random() < 0.13:
        text += "-"
    return text.replace("'", "’") if random.random() < 0.8 else text


def with_long_s(random: Random, text: str) -> str:
    """Return the text with the long s. The round s ends a word, and now and then a part of one."""
    return re.sub(r"s(?=[^\W\d_])", lambda s: LONG_S if random.random() < 0.9 else s[0], text)


def comb_entry(random: Random, vocabulary: Vocabulary) -> str:
    """Return what is typed into a row of boxes."""
    if random.random() < 0.5:
        return "".join(_filled(random, random.choice("9999999Z"), vocabulary) for _ in range(random.randint(2, 12)))
    return vocabulary.language.upper(" ".join(vocabulary.word(random) for _ in range(random.randint(1, 2))))[:14]


def _word(random: Random, vocabulary: Vocabulary) -> str:
    chance = random.random()
    if chance < 0.035:  # A letter is now and then doubled, which the frames find hardest.
        letters = random.choices(vocabulary.letters, k=random.randint(1, 7))
        return "".join(letter * 2 if random.random() < 0.12 else letter for letter in letters)
    word = vocabulary.word(random)
    if vocabulary.elisions and chance > 0.82:  # Print hardly tells l’ from P or F, so it gets extra practice.
        word = next((one for one in map(vocabulary.word, [random] * 8) if one[0] in "aeiouéèêh"), word)
        word = vocabulary.language.capitalise(word) if random.random() < 0.2 else word
        return random.choices(*zip(*vocabulary.elisions, strict=True))[0] + word
    if chance > 0.93:  # Narrow letters in a row crowd the frames, and need more practice than their share.
        word = max((vocabulary.word(random) for _ in range(6)), key=lambda one: len(_CROWDED.findall(one)))
    if chance < 0.1:  # Halves of two words make a plausible name.
        other = random.choice(vocabulary.words)
        return word[: random.randint(1, 5)] + other[-random.randint(1, 5) :]
    if chance < 0.125:  # A misprint, which is to be read as it stands.
        place = random.randrange(len(word))
        return word[:place] + random.choice(vocabulary.letters) + word[place + 1 :]
    if chance < 0.135:  # Words that touch, so that only the gap tells where a space is.
        other = vocabulary.word(random)
        return word + random.choice([other, other, vocabulary.language.capitalise(other)])
    if chance < 0.165:
        return word + random.choice("--------——//") + vocabulary.word(random)
    return word + vocabulary.word(random) if vocabulary.elisions and word.endswith("'") else word


def _punctuated(random: Random, token: str, code: str) -> str:
    chance = random.random()
    if chance < 0.16:
        token += random.choice(",,,,,....")
    elif chance < 0.20:
        token += random.choice(["", "", THIN, " "]) + random.choice(";;;:::?!")
    elif chance < 0.212:
        token += random.choice([" —", " –", " -", "—", ".—", ",—", "--", " --", "...", " . . .", ".,", " &", "*", "’s"])
    elif chance < 0.218:
        raised = random.choice([str(random.randint(1, 9)), str(random.randint(1, 99)), "e", "er", "me", "th", "r", "o"])
        token += random.choice(["", "", ".", ","]) + _marked(RAISED, raised)
    elif chance < 0.225:
        token += " " + LEADER
    elif chance < 0.23:
        token += " " + random.choice(["I", "I", "II", "III", "Il", "If", "It", "I've", "I'd", "I'm", "VII", "XI"])
    elif chance < 0.27 and code == "grc":
        token += "·"
    elif chance < 0.245 and code == "spa":
        token = random.choice("¿¡") + token
    if random.random() < 0.08:
        opening, closing = tuple(random.choice(_QUOTES if code == "eng" else _FOREIGN_QUOTES))
        gap = random.choice(["", " ", THIN] if opening == "«" else ["", "", "", THIN])
        token = random.choice([opening + gap + token, token + gap + closing, opening + token + closing])
        token += random.choice(",.;") if token[-1] == closing and random.random() < 0.25 else ""
    return token


def _marked(mark: str, text: str) -> str:
    return "".join(mark + character for character in text)


def _off_the_line(random: Random, vocabulary: Vocabulary) -> str:
    """Return a formula, a power, a fraction or a word with the number of a footnote."""
    if (chance := random.random()) < 0.3:
        return re.sub(r"\d", lambda digit: LOWERED + digit[0], random.choice(_FORMULAE.split()))
    if chance < 0.4:
        return random.choice(string.ascii_letters) + _marked(LOWERED, str(random.randint(0, 19)))
    if chance < 0.65:
        power = random.choice(["", "", "-", "-", "+"]) + str(random.randint(0, 12))
        return random.choice(["10", "10", "×10", "2", "m", "s", "cm", "x", "kg"]) + _marked(RAISED, power)
    if chance < 0.8:
        return vocabulary.word(random) + random.choice(["", ".", ","]) + _marked(RAISED, str(random.randint(1, 99)))
    return random.choice(["", str(random.randint(1, 30))]) + random.choice("½½¼¾⅓⅔⅛⅜⅝⅞")


def _figure(random: Random, vocabulary: Vocabulary) -> str:
    if random.random() < 0.035:
        return _off_the_line(random, vocabulary)
    if (chance := random.random()) < 0.035:
        return random.choice(["", "", _amount(random, bare=True) + " "]) + random.choice(_MEASURES.split())
    if chance < 0.06:
        return random.choice("≤≥≤≥<><>±=≠≈") + random.choice(["", " "]) + _amount(random, bare=True)
    if chance < 0.09:
        return random.choice("☐☐☒☒☒✓✓✗✗")
    chance = random.random()
    if chance < 0.41:
        return _amount(random)
    if chance < 0.44:  # A round quantity, whose zeros stand next to capitals.
        unit = random.choice(_UNITS.split()).upper()
        quantity = f"{random.randint(1, 25)}{'0' * random.randint(1, 2)}{unit}"
        return quantity + random.choice(["", "", "/" + _amount(random)])
    if chance < 0.84:
        pieces = re.findall("DD|NN|.", random.choice(_PATTERNS.split()))
        return "".join(_filled(random, piece, vocabulary) for piece in pieces)
    if chance < 0.86:
        joint = random.choice("-/ ")
        return joint.join([f"{random.randint(1, 31):02}", random.choice(_MONTHS.split()), _digits(random, 2)])
    if chance < 0.885:
        numeral = random.choice(["", "", "X", "XX", "L", "XL", "MDCC"])
        numeral += random.choice(["I", "II", "III", "IV", "V", "VI", "VII", "IX", "X"])
        return numeral.lower() if random.random() < 0.25 else numeral
    if chance < 0.93:
        return random.choice("-:*&=@#$/•–—+x%.|·")
    if chance < 0.97:
        return random.choice(["{}", "{}{}", "{1}{0}"]).format(random.choice(_SYMBOLS), vocabulary.word(random))
    return "".join(random.choices(CHARACTERS[1:95], k=random.randint(1, 7)))


def _amount(random: Random, bare: bool = False) -> str:
    whole = int(10 ** random.uniform(-0.5, random.choice([1, 2, 2, 3, 4, 7])))
    thousands, point = random.choice([",."] * 6 + [("", "."), ("", ","), ".,", " ,", "'."])
    text = f"{whole:,}".replace(",", thousands)
    decimals = random.choice([0, 0, 0, 1, 1, 2, 2, 2, 2, 3])
    if decimals:
        text += point + ("0" * decimals if random.random() < 0.25 else _digits(random, decimals))
    if bare:
        return text
    chance = random.random()
    if chance < 0.2:
        text = random.choice(_CURRENCIES) + random.choice(["", "", " "]) + text
    elif chance < 0.3:
        text += "%"
    elif chance < 0.48:
        text += random.choice(["", "", "", " "]) + random.choice(_UNITS.split())
    return random.choice(["({})", "({})", "-{}", "-{}", "+{}", "{}-"]).format(text) if random.random() < 0.14 else text


def _digits(random: Random, count: int) -> str:
    return "".join(random.choices("0" + string.digits, k=count))


def _filled(random: Random, symbol: str, vocabulary: Vocabulary) -> str:
    if symbol in "WV":
        return vocabulary.word(random) if symbol == "W" else vocabulary.language.capitalise(vocabulary.word(random))
    if symbol in ("DD", "NN"):
        return 2 * _filled(random, "A" if symbol == "DD" else "N", vocabulary)
    choices = {
        "T": "~",
        "K": _TWINS,
        "N": "IIJJJ1L",
        "9": "00" + string.digits,
        "1": "1" + string.digits[1:],
        "A": string.ascii_uppercase,
        "a": string.ascii_lowercase,
        "Z": string.ascii_uppercase + 2 * string.digits,
        "~": " ",
    }
    return random.choice(choices.get(symbol, symbol))

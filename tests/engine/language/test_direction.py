from random import Random

import bidi.algorithm
import pytest
from bidi import get_display

from scanwright.engine.language.direction import other_order, runs_right_to_left
from scanwright.engine.language.folding import entry, searchable

LINES = [
    "وصلت الشحنة (الأولى) إلى «الميناء»، في عام ١٩٦٤.",
    "انظر ص ١٩-٢٤ من ج ٤/١ [٣]",
    "المبلغ 1,250.50 دينار من شركة Acme Trading Co.",
    "برنامج Windows 11 (Home) والبريد info@example.com، شكرا",
    "در تاریخ ۱۳۹۹/۰۲/۱۵ ساعت ۱۰:۳۰ می‌آید",
    'התשלום 250 ש"ח, הנחה 15% בטלפון 03-1234567',
    "The word שלום עולם means peace, as every visitor to the city knows.",
    "No other script (at all), 12.50",
]


@pytest.mark.parametrize("line", LINES)
def test_a_line_is_printed_as_unicode_says_and_found_again_from_its_print(line):
    printed, unmirrored = other_order(line, runs_right_to_left(line)), str.maketrans(")]»", "([«")
    assert printed.translate(unmirrored) == get_display(line).translate(unmirrored)
    assert other_order(printed, runs_right_to_left(printed)) == line


WORDS = {"ara": "وصلت الشحنة إلى الميناء رقم المبلغ", "heb": "הודעה חיוב מספר במשרד שקל עבור"}
NUMBERS = ["7", "1964", "12.50", "1,250.50", "14/03/2024", "10:30", "15%", "19-24", "1999-2004"]
EASTERN = ["٧", "١٩٦٤", "١٢٫٥٠", "٣٬٤٥٠٫٧٥", "١٨٬٢٠٠", "٢٠٢٤/٠٣/١٤", "١٩-٢٤", "١٥٪", "۱۲٫۵", "۱۸٬۲۰۰"]
LATIN = ["Acme", "Acme Trading", "INV-2024-0087", "IL62 0108", "info@example.com", "Windows 11", "A4"]
MARKED = ["+972 3 555 0142", "1 800 555 019", "(03) 555 0142", "050-1234567", "+971-4-5550142", "12 000", "1 250,00"]
"""What typists mark as running from the left."""


def generated(random, code):
    """A line as it is stored, and with the marks that its typist set."""
    pieces = [random.choice(WORDS[code].split())]
    for _ in range(random.randint(1, 4)):
        piece = random.choice(random.choice([NUMBERS, LATIN, MARKED, EASTERN if code == "ara" else NUMBERS]))
        piece = f"\u202a{piece}\u202c" if piece in MARKED else random.choice(["{}", "{}", "({})", "{}:"]).format(piece)
        pieces += [piece, " ".join(random.choices(WORDS[code].split(), k=2))]
    typed = " ".join(pieces) + random.choice(["", "."])
    return typed.translate(dict.fromkeys([0x202A, 0x202C])), typed


@pytest.mark.parametrize("code", WORDS)
def test_generated_lines_are_found_again_from_the_print_that_unicode_gives_them(code):
    random = Random(0)
    for _ in range(600):
        stored, typed = generated(random, code)
        printed = bidi.algorithm.get_display(typed, base_dir="R")
        assert other_order(printed, True) == stored


def test_a_telephone_number_that_was_not_marked_is_found_again_too():
    line = "מספר הטלפון +972 3 555 0142 במשרד"
    assert other_order(bidi.algorithm.get_display(line), True) == line


def test_brackets_are_mirrored_where_the_text_runs_backwards():
    assert other_order("אב (גד) e(f)", True) == "e(f) (דג) בא"


def test_a_search_passes_over_vowel_marks_keyboards_and_kinds_of_digit():
    assert searchable("كِتَـــاب ١٩٦٤") == searchable("کتاب ۱۹۶۴") == searchable("كتاب 1964")
    assert searchable("می‌شود") == searchable("ميشود")
    assert searchable("शालोम Straße") == "शालोम strasse"
    assert entry("שָׁלוֹם") == "שלום"

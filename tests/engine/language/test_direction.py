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


def test_brackets_are_mirrored_where_the_text_runs_backwards():
    assert other_order("אב (גד) e(f)", True) == "e(f) (דג) בא"


def test_a_search_passes_over_vowel_marks_keyboards_and_kinds_of_digit():
    assert searchable("كِتَـــاب ١٩٦٤") == searchable("کتاب ۱۹۶۴") == searchable("كتاب 1964")
    assert searchable("می‌شود") == searchable("ميشود")
    assert searchable("शालोम Straße") == "शालोम strasse"
    assert entry("שָׁלוֹם") == "שלום"

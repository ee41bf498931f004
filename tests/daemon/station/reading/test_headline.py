from dataclasses import replace
from datetime import date

import pytest
from babel.dates import format_date

from scanwright.daemon.station.reading.headline.dating import date_of
from scanwright.daemon.station.reading.headline.sender import sender_of
from scanwright.daemon.station.reading.headline.titling import title_of
from scanwright.engine import Reader
from scanwright.engine.language.catalogue import LANGUAGES
from tests.documents import worded
from tests.pages import PROSE, Sheet, scanned

TODAY, DAY = date(2026, 3, 4), date(2021, 3, 17)


def date_in(text, language="eng"):
    return date_of(worded(text), (language,), TODAY)


@pytest.mark.parametrize(
    "text",
    [
        "2021-03-17",
        "17.3.2021",
        "3/17/2021",
        "17/03/2021",
        "March 17th, 2021",
        "17. März 2021",
        "le 17 mars 2021",
        "17 de marzo de 2021",
        "17-Mar-2021",
        "17.03.21",
        "55120733/17.03.2021",
        "17MAR21",
        "Mar17'21",
        "17. III. 2021",
        "17th day of March, 2021",
    ],
)
def test_dates_as_people_write_them(text):
    assert date_in(f"Ref. 31.02.2020 and 12-2021-04-01, 4 items 2020\nDate: {text}.") == DAY


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_month_is_known_in_every_language_and_so_is_its_order_of_figures(code):
    locale = "el" if code == "grc" else LANGUAGES[code].bcp47.split("-Latf")[0].replace("-", "_")
    for day in (DAY.replace(month=month) for month in range(1, 13)):
        for length in ("long", "medium", *["short"] * (code != "lat")):
            assert date_in(format_date(day, length, locale).replace("\u200f", ""), code) == day


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("rus", "г. Москва «14» марта 2024 г.", date(2024, 3, 14)),
        ("vie", "Hà Nội, ngày 14 tháng 3 năm 2024", date(2024, 3, 14)),
        ("hrv", "14. listopada 2024.", date(2024, 10, 14)),
        ("pol", "Gdańsk, 14 listopada 2024 r.", date(2024, 11, 14)),
        ("swe", "24-03-14", date(2024, 3, 14)),
        ("deu", "14.03.98", date(1998, 3, 14)),
        ("chi_sim", "出生日期：1961年5月12日\n填表日期：2024年3月14日", date(2024, 3, 14)),
        ("chi_tra", "中華民國113年3月14日", date(2024, 3, 14)),
        ("jpn", "令和元年５月７日", date(2019, 5, 7)),
        ("tha", "วันที่ ๑๔ มีนาคม พ.ศ. ๒๕๖๗", date(2024, 3, 14)),
        ("ara", "التاريخ: ١٤/٣/٢٠٢٤", date(2024, 3, 14)),
    ],
)
def test_the_page_s_language_settles_what_a_date_means(language, text, expected):
    assert date_in(text, language) == expected


def test_an_ambiguous_date_is_taken_only_where_the_day_comes_first():
    assert (date_in("3/4/2021"), date_in("3/4/2021", "deu")) == (None, date(2021, 4, 3))


@pytest.mark.parametrize(
    ("sign", "month"), [("Portland, ME 04101", 3), ("Due 4/30/2021", 3), ("Total £4.20", 4), ("Due 30/4/2021", 4)]
)
def test_the_rest_of_an_english_page_tells_whether_the_month_comes_first(sign, month):
    assert date_in(f"3/4/2021\n{sign}").month == month


@pytest.mark.parametrize(
    ("language", "other"),
    [
        ("eng", "Date of birth 12 May 1961"),
        ("eng", "Due 30 June 2024"),
        ("eng", "Hurry! Offer expires\n30 June 2024"),
        ("eng", "We were sorry to hear on 2 March 2021 that the boat was late"),
        ("eng", "1 Feb 2021 Rope 12.40\n2 Feb 2021 Oil 3.95\n2 Feb 2021 Paint 7.25\n9 Feb 2021 Book 21.10"),
        ("deu", "Zahlbar bis zum 30.06.2024"),
        ("deu", "Ihr Schreiben vom 02.03.2021"),
        ("fra", "Date de naissance : 12 mai 1961"),
        ("rus", "Дата рождения: 12.05.1961"),
    ],
)
def test_the_date_of_something_else_is_not_the_document_s(language, other):
    assert date_in(f"{other}\nHull, 17.03.2021", language) == DAY
    assert date_in(other, language) is None


@pytest.mark.parametrize(
    "text",
    [
        "Order date 2 March 2021\nInvoice date 17 March 2021",
        "Order date 17 March 2021",
        "Order 4711 17/03/21 12:05",
        "Served by: Ann 17/03/2021",
        "30 June 2031\n17 March 2021",
        "17 March 2021\nWe are glad to ask you to the opening of our quay.\nDate: 2 May 2021 at 10:00",
        "17 March 2021\nDate of the accident: 2 March 2021",
    ],
)
def test_the_likeliest_date_wins(text):
    assert date_in(text) == DAY


def test_a_label_counts_for_the_date_under_it():
    sheet = Sheet(1200, 260).text(60, 90, "Due date\n30 June 2021").text(700, 90, "Invoice date\n17 March 2021")
    assert date_of(Reader(compression=None).read(scanned(sheet.pixels)), ("eng",), TODAY) == DAY


def with_sizes(text, sizes):
    (block,) = (page := worded(text)).blocks
    lines = tuple(replace(line, ascent=sizes.get(row, line.ascent)) for row, line in enumerate(block.lines))
    return replace(page, blocks=(replace(block, lines=lines),))


@pytest.mark.parametrize(
    ("text", "sizes", "title"),
    [
        (f"Harbour Office\nAnnual dues\n{PROSE}", {1: 45}, "Annual dues"),
        (f"Harbour Office\nSubject: Dues for the Gull\n{PROSE}", {0: 45}, "Dues for the Gull"),
        (f"March 17, 2021\nHarbour Office (104455-H)\nDear Ann,\n{PROSE}", {0: 36}, "Harbour Office"),
        ("Quay Stores\nRope 12.40 1.00\nTOTAL 12.40 1.00", {2: 50}, "Quay Stores"),
        ("12 7", {}, ""),
    ],
)
def test_the_title_is_the_subject_or_the_tallest_name(text, sizes, title):
    assert title_of(with_sizes(text, sizes)) == title


@pytest.mark.parametrize(
    ("prose", "title"),
    [
        ("وصلت رسالتكم إلى المكتب وسوف نرسل الجواب في الأسبوع القادم", "شركة النور للتجارة"),
        ("हमें आपका पत्र मिल गया है और हम अगले सप्ताह उत्तर देंगे", "स्त्री शिक्षा समिति"),
        ("我们¦已经¦收到¦您¦的¦来信，¦将¦在¦下个¦星期¦答复", "发票"),
    ],
)
def test_a_title_in_a_script_without_capitals_is_in_reading_order_and_no_prose(prose, title):
    assert title_of(worded(f"{prose}\n{title}")) == title


@pytest.mark.parametrize(
    ("text", "sender"),
    [
        ("Harbour Supplies Ltd\n12 Quay Street", "Harbour Supplies Ltd"),
        ("Rechnung\nMüller & Söhne GmbH · Kai 3 · Hamburg", "Müller & Söhne GmbH"),
        ("Invoice\nBill to\nCustomer Trading Inc.", ""),
        ("Harbour Office\n12 Quay Street", ""),
        ("one\ntwo\nthree\nfour\nAddressee Ltd", ""),
    ],
)
def test_the_sender_is_a_firm_at_the_top_or_nobody(text, sender):
    assert sender_of(worded(text)) == sender
